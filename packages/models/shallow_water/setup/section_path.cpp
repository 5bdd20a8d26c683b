#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/open_lines.hpp>
#include <ampotis/models/shallow_water/setup/section_path.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// Corners of cells have the indices of the cell to their north-east. Points here count cells from
/// the grid's south-west corner.
CellIndex nearest_corner(Point at) {
  return {static_cast<int>(std::lround(at.x)), static_cast<int>(std::lround(at.y))};
}

/// The least open share of the four faces that meet at a corner.
float narrowest_at(const Domain& domain, CellIndex at) {
  const Grid& grid = domain.grid();
  if (at.i < 0 || at.i > grid.nx) return 0;
  return std::min({domain.face(at.i, at.j, true).open, domain.face(at.i, at.j - 1, true).open,
                   domain.face(at.i, at.j, false).open, domain.face(at.i - 1, at.j, false).open});
}

/// A line that ends on the shore may end short of a cut cell's landward corner, and is then drawn
/// out to it. There is no such point if it ends in open water.
std::optional<Point> sealed_end(const Domain& domain, Point end, Point before) {
  const double length = std::hypot(end.x - before.x, end.y - before.y);
  const float narrowest = narrowest_at(domain, nearest_corner(end));
  if (narrowest == 0) return end;
  if (narrowest > 0.999 || length == 0) return std::nullopt;
  for (int halves = 1; halves <= 4; ++halves) {
    const double more = halves / (2 * length);
    const Point further{end.x + more * (end.x - before.x), end.y + more * (end.y - before.y)};
    if (narrowest_at(domain, nearest_corner(further)) == 0) return further;
  }
  return std::nullopt;
}

/// Each step goes to the corner that is nearer to the straight line.
void walk_corners(Point from, Point to, std::vector<CrossedFace>& faces) {
  const CellIndex goal = nearest_corner(to);
  const auto offside = [&](int i, int j) {
    return std::abs((i - from.x) * (to.y - from.y) - (j - from.y) * (to.x - from.x));
  };
  for (CellIndex at = nearest_corner(from); at.i != goal.i || at.j != goal.j;) {
    const int east = goal.i > at.i ? 1 : -1, north = goal.j > at.j ? 1 : -1;
    if (at.j == goal.j ||
        (at.i != goal.i && offside(at.i + east, at.j) < offside(at.i, at.j + north))) {
      faces.push_back({{std::min(at.i, at.i + east), at.j}, false, -east});
      at.i += east;
    } else {
      faces.push_back({{at.i, std::min(at.j, at.j + north)}, true, north});
      at.j += north;
    }
  }
}

std::vector<Point> points_in_cells(const SectionLine& section, const Grid& grid) {
  std::vector<Point> points =
      section.line.size() == 1
          ? std::vector<Point>{{section.line[0], grid.south}, {section.line[0], grid.north}}
          : points_of(section.line);
  const double reach = 10.0 * (grid.nx + grid.ny) + 1e5;
  for (Point& at : points) {
    const Point cells{(at.x - grid.west) / grid.dx(), (at.y - grid.south) / grid.dy()};
    if (!(std::abs(cells.x) + std::abs(cells.y) < reach))
      throw InputError(section.entry(), grid.outside(at));
    at = cells;
  }
  return points;
}

bool can_be_crossed(const Domain& domain, const CrossedFace& face) {
  const auto [i, j] = face.holder;
  if (i < 0 || i > domain.grid().nx - (face.along_x ? 0 : 1)) return false;
  if (domain.face(i, j, face.along_x).open > 0) return true;
  return std::any_of(domain.open_faces().begin(), domain.open_faces().end(),
                     [&](const OpenFace& open) {
                       return open.holder().i == face.holder.i &&
                              open.holder().j == face.holder.j && open.is_along_x() == face.along_x;
                     });
}

}  // namespace

std::vector<CrossedFace> faces_along(const SectionLine& section, const Domain& domain, Log& log) {
  const Grid& grid = domain.grid();
  std::vector<Point> points = points_in_cells(section, grid);
  const bool is_loop = points.front().x == points.back().x && points.front().y == points.back().y;
  bool is_sealed = true;
  for (int end = 0; end < 2 && !is_loop; ++end) {
    const std::optional<Point> further = sealed_end(domain, points.back(), points.end()[-2]);
    if (further) points.push_back(*further);
    is_sealed = is_sealed && further;
    std::reverse(points.begin(), points.end());
  }
  std::vector<CrossedFace> path, faces;
  for (std::size_t k = 1; k < points.size(); ++k) walk_corners(points[k - 1], points[k], path);
  for (const CrossedFace& face : path) {
    if (can_be_crossed(domain, face))
      faces.push_back({{domain.wrap(face.holder.i), face.holder.j}, face.along_x, face.sign});
  }
  if (faces.empty()) {
    const Point first{section.line[0], section.line.size() > 1 ? section.line[1] : 0};
    const bool on_grid = first.x >= grid.west && first.x <= grid.east && first.y >= grid.south &&
                         first.y <= grid.north;
    throw InputError(section.entry(), "crosses no water, or is shorter than a cell" +
                                          (on_grid ? std::string() : "; " + grid.outside(first)));
  }
  if (!is_sealed) {
    log.warn(concat("the section \"", section.name,
                    "\" ends in open water, so part of the flow may pass it by"));
  }
  return faces;
}

}  // namespace ampotis::detail::shallow_water
