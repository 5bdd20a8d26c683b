#pragma once

#include <ampotis/models/shallow_water/setup/domain.hpp>

namespace ampotis::detail::shallow_water {

struct Decomposition {
  int x = 1, y = 1, t = 1;
};

/// The deck's choice, checked, or else the one with the shortest cuts. Time is divided only when
/// the blocks would otherwise be small, since that makes each time derivative a transpose.
Decomposition choose_decomposition(const Options& options, const Domain& domain, int ranks);

/// Strips along y, each cut along x, so that all blocks have about as much water.
std::vector<Box> cut_blocks(const Domain& domain, const Decomposition& parts);

}  // namespace ampotis::detail::shallow_water
