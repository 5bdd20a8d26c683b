// The lubricant that each edge and supply gives and takes.
#pragma once

#include <ampotis/core/detail/summary.hpp>
#include <ampotis/models/lubrication/reynolds.hpp>

namespace ampotis::detail::lubrication {

/// `padded` is the state with its ghosts, and `filling` the growth of the film's liquid. The
/// imbalance of flows far below `reference` is measured against that. Collective.
void summarise_flows(const Mesh& mesh, const Film& film, const Pair& padded, const Storage& storage,
                     double filling, double reference, Summary& results);

/// What leaves through the edges, according to those results.
double side_flow(const Mesh& mesh, Summary& results);

}  // namespace ampotis::detail::lubrication
