#pragma once

#include <ampotis/models/shallow_water/basin/block.hpp>
#include <unordered_map>

namespace ampotis::detail::shallow_water {

/// The physics' fields in each slot of a block; 0 outside the water.
struct CellFields {
  using BySlot = std::vector<double>;

  CellFields(const PhysicsOptions& physics, const Domain& domain, const Block& block);

  BySlot drag, manning, coriolis, viscosity;
  BySlot advection;                             ///< The share of it that acts.
  std::unordered_map<Index, double> radiation;  ///< By twice the slot, plus one for its u.
};

}  // namespace ampotis::detail::shallow_water
