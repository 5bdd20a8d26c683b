#pragma once

#include <ampotis/core/detail/summary.hpp>

namespace ampotis::detail {

/// Numbers that are not finite become null.
std::string to_json(const Summary& summary);
/// The reverse, in which null becomes NaN. Throws InputError.
Summary summary_from_json(const std::string& text);

}  // namespace ampotis::detail
