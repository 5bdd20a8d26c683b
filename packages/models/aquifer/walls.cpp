#include <ampotis/models/aquifer/walls.hpp>

namespace ampotis::detail::aquifer {
namespace {

constexpr double wall_contrast = 20;

/// Counts pixels from the raster's corner.
struct PixelRange {
  double low = HUGE_VAL, high = -HUGE_VAL;

  void include(double at) { low = std::min(low, at), high = std::max(high, at); }
  [[nodiscard]] int first(int count) const {
    return static_cast<int>(std::clamp(std::floor(low + 1e-6), 0.0, 1.0 * count));
  }
  [[nodiscard]] int end(int count) const {
    return static_cast<int>(std::clamp(std::ceil(high - 1e-6), 0.0, 1.0 * count));
  }
  [[nodiscard]] double overlap(int k) const {
    return std::min(high, k + 1.0) - std::max(low, 1.0 * k);
  }
  /// A wall that is wider than this fills some cell anyway.
  [[nodiscard]] int reach() const {
    return static_cast<int>(std::clamp(2 * (high - low), 3.0, 1e3));
  }
};

bool is_wall(const Pixels& pixels, int i, int j, int reach_x, int reach_y) {
  const Box box = pixels.cells.box();
  const double open = wall_contrast * pixels.values[box.offset(i, j)];
  const auto opens = [&](int di, int dj, int reach) {
    for (int k = 1; k <= reach && box.contains(i + k * di, j + k * dj); ++k) {
      if (pixels.values[box.offset(i + k * di, j + k * dj)] > open) return true;
    }
    return false;
  };
  return (opens(-1, 0, reach_x) && opens(1, 0, reach_x)) ||
         (opens(0, -1, reach_y) && opens(0, 1, reach_y));
}

void keep_wall(const Pixels& pixels, const PixelRange& x, const PixelRange& y, double& value) {
  const Lattice& raster = pixels.cells;
  const Box under{x.first(raster.nx), x.end(raster.nx), y.first(raster.ny), y.end(raster.ny)};
  double area = 0, resistance = 0;
  bool has_wall = false;
  for (int j = under.j0; j < under.j1; ++j) {
    for (int i = under.i0; i < under.i1; ++i) {
      const double pixel = pixels.values[raster.box().offset(i, j)];
      if (!(pixel >= 0)) continue;
      area += x.overlap(i) * y.overlap(j);
      resistance += x.overlap(i) * y.overlap(j) / pixel;
      has_wall = has_wall || (2 * pixel < value && is_wall(pixels, i, j, x.reach(), y.reach()));
    }
  }
  if (has_wall) value = area / resistance;
}

}  // namespace

void keep_walls(const Field& conductivity, const Lattice& cells, std::vector<double>& values) {
  const std::optional<Pixels> pixels = conductivity.pixels();
  if (!pixels) return;
  const Lattice& raster = pixels->cells;
  for (int j = 0; j < cells.ny; ++j) {
    for (int i = 0; i < cells.nx; ++i) {
      PixelRange x, y;
      for (int corner = 0; corner < 4; ++corner) {
        Point at{cells.x(i) + (corner % 2 == 0 ? -0.5 : 0.5) * cells.dx,
                 cells.y(j) + (corner < 2 ? -0.5 : 0.5) * cells.dy};
        if (pixels->locate) at = pixels->locate(at);
        x.include((at.x - raster.x0) / raster.dx + 0.5);
        y.include((at.y - raster.y0) / raster.dy + 0.5);
      }
      keep_wall(*pixels, x, y, values[cells.box().offset(i, j)]);
    }
  }
}

}  // namespace ampotis::detail::aquifer
