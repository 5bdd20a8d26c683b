#pragma once

#include <ampotis/models/shallow_water/setup/domain.hpp>

namespace ampotis::detail::shallow_water {

/// The west or the south face of a cell.
struct CrossedFace {
  CellIndex holder;
  bool along_x;
  int sign;  ///< 1 if the face's velocity goes from the section's left to its right, or else -1.
};

/// The faces that water can cross on the staircase along a section, with those of rivers. Throws
/// InputError if there are none, and warns of an end that water can go round.
std::vector<CrossedFace> faces_along(const SectionLine& section, const Domain& domain, Log& log);

}  // namespace ampotis::detail::shallow_water
