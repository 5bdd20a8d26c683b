// Decks that can be solved, but may not say what their author meant.
#pragma once

#include <ampotis/models/shallow_water/setup/domain.hpp>

namespace ampotis::detail::shallow_water {

/// Warns of a sea far from still water, ground behind dikes that starts flooded, a radiating
/// boundary that will miss its level, and a known latitude without Coriolis.
void warn_of_doubts(const Options& options, const Domain& domain, Log& log);

/// The probes of the Probe File that are too far from any water to be compared with it.
std::vector<std::string> find_inland_gauges(const Options& options, const Domain& domain, Log& log);

}  // namespace ampotis::detail::shallow_water
