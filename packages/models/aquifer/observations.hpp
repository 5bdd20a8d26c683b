// Observed heads. Their places become probes, so a run of any kind is compared through its summary.
#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/detail/summary.hpp>
#include <ampotis/models/aquifer/options.hpp>

namespace ampotis::detail::aquifer {

/// Takes in the table of observed heads, and the layers of the Probe File. Throws InputError.
void read_observations(Options& options, const AquiferFiles& files);
/// Adds the residuals to the summary, from its probes and their series.
void compare_observations(const Options& options, Summary& summary, Log& log);

/// The title of a probe's column in the table `series`.
inline std::string series_title(const std::string& probe) {
  return probe == "time" ? "time_level" : probe;
}
/// Linear between the `times`, and constant beyond them.
double level_at(const std::vector<double>& times, const std::vector<double>& levels, double time);

}  // namespace ampotis::detail::aquifer
