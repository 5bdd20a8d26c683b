// Rasters whose rows do not run along an axis of their coordinate system.
#pragma once

#include <ampotis/core/detail/coordinate_system.hpp>
#include <array>
#include <functional>

namespace ampotis::detail {

using PointMap = std::function<Point(Point)>;

/// One map after the other. An empty one changes nothing.
PointMap chained(PointMap first, PointMap second);

/// Between a raster's own lattice and its coordinate system. Both are empty if those are the same.
struct Warp {
  PointMap to_world, to_lattice;
};

/// For a lattice of columns and rows, counted from a corner. `transform` is in GDAL's order.
Warp affine_warp(const std::array<double, 6>& transform);

/// For a lattice of indices, from the place of each of its points. It runs on straight beyond them.
Warp curvilinear_warp(int columns, std::vector<Point> places);

/// The least rectangle around the image of the edge of `extent`.
Extent circumscribed(const Extent& extent, const PointMap& map);

}  // namespace ampotis::detail
