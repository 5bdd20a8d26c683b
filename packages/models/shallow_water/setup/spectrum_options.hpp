#pragma once

#include <ampotis/models/shallow_water/setup/options.hpp>

namespace ampotis::detail::shallow_water {

/// The names in Time/Constituents, in their usual spelling; none if it is All or is not given.
/// Throws InputError for one that is not known.
std::vector<std::string> listed_constituents(const TimeOptions& time);
/// Whether a boundary's constituent of this name takes part in the run.
bool takes_constituent(const TimeOptions& time, const std::string& name);

/// Throws InputError for entries that need Time/Constituents, or do not go with it.
void check_spectrum_options(const Options& options);

}  // namespace ampotis::detail::shallow_water
