#pragma once

#include <ampotis/models/common/probes.hpp>
#include <map>

namespace ampotis::detail {

/// As `declare_output`, but a probe may have a third number: its layer, from 1.
void declare_layered_output(Schema& deck, OutputOptions& options,
                            std::map<std::string, int>& layers, const Schema::Declare& more);

}  // namespace ampotis::detail
