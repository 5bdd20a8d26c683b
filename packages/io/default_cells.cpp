#include <algorithm>
#include <ampotis/core/error.hpp>
#include <ampotis/io/default_cells.hpp>
#include <cmath>

namespace ampotis::detail {
namespace {

/// A rectangle within the image of `source`, whichever way its sides are turned.
Extent upright_within(const Extent& source, const PointMap& to_grid) {
  const double width = source.east - source.west, height = source.north - source.south;
  for (int turn = 0; turn < 8; ++turn) {
    const Extent inner = inscribed({0, 1, 0, 1}, [&](Point at) {
      if (turn % 2 == 1) at.x = 1 - at.x;
      if (turn / 2 % 2 == 1) at.y = 1 - at.y;
      if (turn / 4 == 1) std::swap(at.x, at.y);
      return to_grid({source.west + at.x * width, source.south + at.y * height});
    });
    if (inner.west < inner.east && inner.south < inner.north) return inner;
  }
  return circumscribed(source, to_grid);
}

Lattice cells_within(const Lattice& cells, const PointMap& to_grid) {
  const Extent source = extent_of(cells), extent = upright_within(source, to_grid);
  const Point size = mapped_size(to_grid, source.centre(), cells.dx, cells.dy);
  const double width = extent.east - extent.west, height = extent.north - extent.south;
  if (!(width > 0 && width / size.x < 1e9 && height / size.y < 1e9)) {
    throw InputError("", "the raster lies off the map of the grid's coordinate system");
  }
  const int nx = std::max(1, static_cast<int>(std::lround(width / size.x)));
  const int ny = std::max(1, static_cast<int>(std::lround(height / size.y)));
  const double dx = width / nx, dy = height / ny;
  return {extent.west + dx / 2, extent.south + dy / 2, dx, dy, nx, ny};
}

struct WaterPoint {
  Point at;
  bool is_on_edge;  ///< Of the raster.
};

/// Of at most a few hundred pixels each way.
std::vector<WaterPoint> sample_water(const Raster& raster, const PointMap& to_grid) {
  constexpr int most = 300;
  const Lattice& cells = raster.cells;
  const int columns = std::min(cells.nx, most), rows = std::min(cells.ny, most);
  const auto pick = [](int k, int count, int all) {
    return static_cast<int>(std::int64_t{k} * (all - 1) / std::max(count - 1, 1));
  };
  std::vector<WaterPoint> water;
  for (int k = 0; k < rows * columns; ++k) {
    const int i = pick(k % columns, columns, cells.nx), j = pick(k / columns, rows, cells.ny);
    if (!(raster.values[cells.box().offset(i, j)] < 0)) continue;
    const Point at = to_grid({cells.x(i), cells.y(j)});
    if (std::isfinite(at.x + at.y))
      water.push_back({at, i == 0 || j == 0 || i == cells.nx - 1 || j == cells.ny - 1});
  }
  return water;
}

/// How far a point lies beyond the west, east, south and north sides, in cells.
std::array<double, 4> beyond_sides(const Lattice& cells, Point at) {
  const Extent edge = extent_of(cells);
  return {(edge.west - at.x) / cells.dx, (at.x - edge.east) / cells.dx,
          (edge.south - at.y) / cells.dy, (at.y - edge.north) / cells.dy};
}

Lattice widened(const Lattice& cells, const std::vector<WaterPoint>& water) {
  std::array<double, 4> needed{};
  std::array<bool, 4> is_sea{};
  for (const WaterPoint& point : water) {
    const std::array<double, 4> beyond = beyond_sides(cells, point.at);
    for (int side = 0; side < 4; ++side) {
      if (beyond[side] > 0) needed[side] = std::max(needed[side], std::ceil(beyond[side]) + 1);
    }
    if (point.is_on_edge)
      is_sea[std::max_element(beyond.begin(), beyond.end()) - beyond.begin()] = true;
  }
  const auto added = [&](int side) {
    return is_sea[side] ? 0 : static_cast<int>(std::min(needed[side], 1e6));
  };
  return cells.part({-added(0), cells.nx + added(1), -added(2), cells.ny + added(3)});
}

}  // namespace

Point mapped_size(const PointMap& map, Point centre, double dx, double dy) {
  const Point at = map(centre);
  const Point east = map({centre.x + dx, centre.y}), north = map({centre.x, centre.y + dy});
  return {std::hypot(east.x - at.x, north.x - at.x), std::hypot(east.y - at.y, north.y - at.y)};
}

DefaultCells default_cells(const Raster& raster, const PointMap& to_grid, bool is_bed) {
  const std::vector<WaterPoint> water =
      is_bed ? sample_water(raster, to_grid) : std::vector<WaterPoint>{};
  DefaultCells chosen{widened(cells_within(raster.cells, to_grid), water),
                      0,
                      {HUGE_VAL, -HUGE_VAL, HUGE_VAL, -HUGE_VAL}};
  for (const auto& [at, is_on_edge] : water) {
    const std::array<double, 4> beyond = beyond_sides(chosen.cells, at);
    if (*std::max_element(beyond.begin(), beyond.end()) > 0)
      chosen.share_cut_off += 1.0 / static_cast<double>(water.size());
    const Extent& all = chosen.water;
    chosen.water = {std::min(all.west, at.x), std::max(all.east, at.x), std::min(all.south, at.y),
                    std::max(all.north, at.y)};
  }
  return chosen;
}

}  // namespace ampotis::detail
