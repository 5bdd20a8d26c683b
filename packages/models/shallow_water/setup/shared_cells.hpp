#pragma once

#include <ampotis/models/shallow_water/setup/waters.hpp>

namespace ampotis::detail::shallow_water {

/// The cells in which separate waters could not be kept apart without loss.
struct SharedCells {
  std::vector<CellIndex> joined;  ///< Each of the waters is a way through, and they meet elsewhere.
  std::vector<CellIndex>
      severed;  ///< They never meet, so that the lesser has lost its way through.
};

/// A cell has one level. So all its parts but one are dropped, and their areas and sections go to
/// the cells beside them.
SharedCells part_waters(Waters& waters);

}  // namespace ampotis::detail::shallow_water
