#pragma once

#include <ampotis/core/detail/summary.hpp>
#include <ampotis/models/shallow_water/setup/options.hpp>

namespace ampotis::detail::shallow_water {

/// If the Probe File has observed constants for harmonics of the period, compares the probes in
/// `summary` with them, there and in the log.
void compare_with_gauges(const Options& options, const std::vector<std::string>& left_out,
                         Summary& summary, Log& log);

}  // namespace ampotis::detail::shallow_water
