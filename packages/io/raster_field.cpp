#include <algorithm>
#include <ampotis/io/default_cells.hpp>
#include <cmath>

namespace ampotis::detail {
namespace {

// Shifts smaller than this fraction of a pixel are rounding in the coordinates.
constexpr double rounding = 1e-4;

struct Share {
  int pixel;
  double weight;
  double cover;  ///< The fraction of the cell that lies over the pixel.
};

// The pixels that a cell draws on along one axis. `centre` and `width` are in pixels, from the
// raster's edge. A window one pixel wide is linear interpolation, so smaller cells get that one.
std::vector<Share> shares(double centre, double width, int pixels) {
  const auto overlap = [centre](int pixel, double span) {
    const double length =
        std::min(centre + span / 2, pixel + 1.0) - std::max(centre - span / 2, 1.0 * pixel);
    return length < rounding * std::min(span, 1.0) ? 0 : length / span;
  };
  const double window = std::max(width, 1.0);
  const auto clamped = [pixels](double p) {
    return static_cast<int>(std::clamp(p, 0.0, 1.0 * pixels));
  };
  std::vector<Share> found;
  for (int pixel = clamped(centre - window / 2); pixel < clamped(centre + window / 2 + 1);
       ++pixel) {
    const double weight = overlap(pixel, window);
    if (weight > 0) found.push_back({pixel, weight, overlap(pixel, std::max(width, 0.1))});
  }
  return found;
}

double average(const Raster& raster, const std::vector<Share>& columns,
               const std::vector<Share>& rows) {
  double sum = 0;
  double weight = 0;
  double cover = 0;
  for (const Share& row : rows) {
    for (const Share& column : columns) {
      const double value = raster.values[raster.cells.box().offset(column.pixel, row.pixel)];
      if (std::isnan(value)) continue;
      sum += row.weight * column.weight * value;
      weight += row.weight * column.weight;
      cover += row.cover * column.cover;
    }
  }
  return cover >= 0.5 - rounding ? sum / weight : NAN;
}

class RasterSource final : public FieldSource {
 public:
  explicit RasterSource(Raster raster) : raster_(std::move(raster)) {}

  void sample(const Lattice& points, double /*time*/, double* values) const override {
    const Lattice& cells = raster_.cells;
    std::vector<std::vector<Share>> columns(points.nx);
    for (int i = 0; i < points.nx; ++i) {
      columns[i] =
          shares((points.x(i) - cells.x0) / cells.dx + 0.5, points.dx / cells.dx, cells.nx);
    }
    for (int j = 0; j < points.ny; ++j) {
      const std::vector<Share> rows =
          shares((points.y(j) - cells.y0) / cells.dy + 0.5, points.dy / cells.dy, cells.ny);
      for (int i = 0; i < points.nx; ++i) *values++ = average(raster_, columns[i], rows);
    }
  }

  [[nodiscard]] std::optional<Lattice> native_cells() const override { return raster_.cells; }
  [[nodiscard]] std::optional<Pixels> pixels() const override {
    return Pixels{raster_.cells, raster_.values.data(), {}};
  }

 private:
  Raster raster_;
};

/// Averages the pixels themselves under each cell, so that they are interpolated only once.
class ProjectedSource final : public FieldSource {
 public:
  ProjectedSource(Raster raster, PointMap to_lattice, const Lattice& cells)
      : raster_(std::move(raster)), to_lattice_(std::move(to_lattice)), cells_(cells) {}

  void sample(const Lattice& points, double /*time*/, double* values) const override {
    const Lattice& pixels = raster_.cells;
    for (int j = 0; j < points.ny; ++j) {
      // From the raster's middle, so that ranks with different parts of a row agree.
      const Point size = mapped_size(to_lattice_, {extent_of(cells_).centre().x, points.y(j)},
                                     points.dx, points.dy);
      for (int i = 0; i < points.nx; ++i) {
        const Point at = to_lattice_({points.x(i), points.y(j)});
        *values++ =
            std::isnan(at.x + size.x)
                ? NAN
                : average(
                      raster_,
                      shares((at.x - pixels.x0) / pixels.dx + 0.5, size.x / pixels.dx, pixels.nx),
                      shares((at.y - pixels.y0) / pixels.dy + 0.5, size.y / pixels.dy, pixels.ny));
      }
    }
  }

  [[nodiscard]] std::optional<Lattice> native_cells() const override { return cells_; }
  [[nodiscard]] std::optional<Pixels> pixels() const override {
    return Pixels{raster_.cells, raster_.values.data(), to_lattice_};
  }

 private:
  Raster raster_;
  PointMap to_lattice_;
  Lattice cells_;
};

}  // namespace

Field raster_field(Raster raster, PointMap to_lattice, const Lattice& cells) {
  return Field(std::make_shared<ProjectedSource>(std::move(raster), std::move(to_lattice), cells));
}

Field raster_field(Raster raster) {
  return Field(std::make_shared<RasterSource>(std::move(raster)));
}

}  // namespace ampotis::detail
