#pragma once

#include <ampotis/core/detail/communicator.hpp>

namespace ampotis::detail {

/// Prints the message once for all ranks that fail. Returns if all ranks come here; otherwise it
/// ends the job with `status`, since the others would wait for ever. `meeting` has no other use.
void announce_failure(const std::string& message, int status, const Communicator& meeting);

}  // namespace ampotis::detail
