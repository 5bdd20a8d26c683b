#include <ampotis/core/error.hpp>
#include <ampotis/io/raster_formats.hpp>

#ifdef AMPOTIS_WITH_GDAL
#include <cpl_error.h>
#include <gdal_alg.h>

#include <algorithm>

namespace ampotis::detail {
namespace {

struct Triangle {
  std::array<Point, 3> corners;
  std::array<double, 3> values;

  [[nodiscard]] double longest_side() const {
    const auto side = [&](int a, int b) {
      return std::hypot(corners[a].x - corners[b].x, corners[a].y - corners[b].y);
    };
    return std::max({side(0, 1), side(1, 2), side(2, 0)});
  }
};

double twice_area(Point a, Point b, Point c) {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

// In metres from the south-west corner, where rounding is least.
std::vector<Triangle> delaunay_triangles(const Soundings& soundings, Point unit) {
  std::vector<double> x, y;
  for (const Point at : soundings.points) {
    x.push_back((at.x - soundings.extent.west) * unit.x);
    y.push_back((at.y - soundings.extent.south) * unit.y);
  }
  // Qhull prints pages about points on one line.
  const Point first{x.front(), y.front()}, last{x.back(), y.back()};
  double spread = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    spread = std::max(spread, std::abs(twice_area(first, last, {x[k], y[k]})));
  }
  if (spread <= 1e-9 * std::pow(std::hypot(last.x - first.x, last.y - first.y), 2)) return {};
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const std::unique_ptr<GDALTriangulation, decltype(&GDALTriangulationFree)> mesh(
      GDALTriangulationCreateDelaunay(static_cast<int>(x.size()), x.data(), y.data()),
      GDALTriangulationFree);
  std::vector<Triangle> triangles(mesh ? mesh->nFacets : 0);
  for (std::size_t t = 0; t < triangles.size(); ++t) {
    for (int corner = 0; corner < 3; ++corner) {
      const int k = mesh->pasFacets[t].anVertexIdx[corner];
      triangles[t].corners[corner] = {x[k], y[k]};
      triangles[t].values[corner] = soundings.values[k];
    }
  }
  return triangles;
}

void paint(const Triangle& triangle, const Lattice& cells, std::vector<double>& values) {
  const auto& [a, b, c] = triangle.corners;
  const double area = twice_area(a, b, c);
  if (area == 0) return;
  const auto index = [](double at, double spacing, int count) {
    return std::clamp(static_cast<int>(at / spacing), 0, count - 1);
  };
  const auto [west, east] = std::minmax({a.x, b.x, c.x});
  const auto [south, north] = std::minmax({a.y, b.y, c.y});
  for (int j = index(south, cells.dy, cells.ny); j <= index(north, cells.dy, cells.ny); ++j) {
    for (int i = index(west, cells.dx, cells.nx); i <= index(east, cells.dx, cells.nx); ++i) {
      const Point at{cells.x(i), cells.y(j)};
      const double of_a = twice_area(at, b, c) / area, of_b = twice_area(a, at, c) / area;
      const double of_c = 1 - of_a - of_b;
      if (std::min({of_a, of_b, of_c}) < -1e-9) continue;
      values[cells.box().offset(i, j)] =
          of_a * triangle.values[0] + of_b * triangle.values[1] + of_c * triangle.values[2];
    }
  }
}

}  // namespace

RasterFile triangulate(const Soundings& soundings, Point unit, const RasterRequest& request) {
  constexpr double most_cells = 2e7;
  const std::vector<Triangle> triangles = delaunay_triangles(soundings, unit);
  if (triangles.empty()) {
    throw InputError("",
                     request.file + ": the points cannot be triangulated; are they on one line?");
  }
  std::vector<double> sides(triangles.size());
  std::transform(triangles.begin(), triangles.end(), sides.begin(),
                 std::mem_fn(&Triangle::longest_side));
  std::sort(sides.begin(), sides.end());
  // Longer sides than those between the survey's tracks bridge land.
  const double gap = request.largest_gap.value_or(2 * sides[sides.size() * 9 / 10]);
  const Extent& extent = soundings.extent;
  const double width = (extent.east - extent.west) * unit.x;
  const double height = (extent.north - extent.south) * unit.y;
  // A few points far apart still get a raster that is fine enough for their outline.
  const double spacing = std::max(
      std::min(sides[sides.size() / 2] / 2, std::sqrt(width * height) / 64),
      std::max(std::sqrt(width * height / most_cells), std::max(width, height) / most_cells));
  const int nx = static_cast<int>(std::ceil(width / spacing));
  const int ny = static_cast<int>(std::ceil(height / spacing));
  const Lattice metres{width / nx / 2, height / ny / 2, width / nx, height / ny, nx, ny};
  std::vector<double> values(metres.size(), NAN);
  for (const Triangle& triangle : triangles) {
    if (triangle.longest_side() <= gap) paint(triangle, metres, values);
  }
  return in_memory({extent.west + metres.x0 / unit.x, extent.south + metres.y0 / unit.y,
                    metres.dx / unit.x, metres.dy / unit.y, nx, ny},
                   std::move(values));
}

}  // namespace ampotis::detail
#else

ampotis::detail::RasterFile ampotis::detail::triangulate(const Soundings& /*soundings*/,
                                                         Point /*unit*/,
                                                         const RasterRequest& request) {
  throw InputError("", request.file + ": scattered points need a build with AMPOTIS_WITH_GDAL=ON");
}
#endif
