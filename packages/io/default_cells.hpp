// The grid that a raster in other coordinates gives by default.
#pragma once

#include <ampotis/io/raster.hpp>

namespace ampotis::detail {

struct DefaultCells {
  Lattice cells;
  double share_cut_off = 0;  ///< Of the water.
  Extent water;              ///< All of it.
};

/// Cells like the raster's own, in the grid's coordinates. Data reach all their edges, as an open
/// boundary needs, but a side where a bed ends in land moves out to take in all the water.
DefaultCells default_cells(const Raster& raster, const PointMap& to_grid, bool is_bed);

/// The extent along x and y of what `map` makes of a cell.
Point mapped_size(const PointMap& map, Point centre, double dx, double dy);

}  // namespace ampotis::detail
