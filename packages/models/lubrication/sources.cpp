#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/lubrication/sources.hpp>

namespace ampotis::detail::lubrication {
namespace {

using Rectangle = Source::Rectangle;

Source edge_source(const Boundary& boundary, const Grid& grid) {
  boundary.check(grid);
  Source source{boundary.name, boundary.entry(), boundary.pressure, true, {}};
  const auto add = [&](Side side, Rectangle edge) {
    if (boundary.side != side && boundary.side != Side::all) return;
    if (!boundary.range.empty()) {
      const bool along_y = side == Side::west || side == Side::east;
      double &low = along_y ? edge.south : edge.west, &high = along_y ? edge.north : edge.east;
      low = std::max(low, boundary.range[0]);
      high = std::min(high, boundary.range[1]);
    }
    source.rectangles.push_back(edge);
  };
  if (!grid.periodic_x) {
    add(Side::west, {grid.west, grid.west, grid.south, grid.north});
    add(Side::east, {grid.east, grid.east, grid.south, grid.north});
  }
  if (grid.dimension == 2) {
    add(Side::south, {grid.west, grid.east, grid.south, grid.south});
    add(Side::north, {grid.west, grid.east, grid.north, grid.north});
  }
  if (source.rectangles.empty()) throw InputError(source.entry, "a periodic line has no edges");
  return source;
}

Rectangle around_hole(const Supply& supply, const std::string& entry, const Grid& grid) {
  if (!supply.x_range.empty() || !supply.y_range.empty()) {
    throw InputError(entry, "is either a groove with ranges, or a hole with Position and Radius");
  }
  if (grid.dimension == 1) throw InputError(entry, "a 1D grid has only grooves; give X Range");
  if (supply.position.size() != 2) throw InputError(entry + "/Position", "must be {x, y}");
  if (!supply.radius) throw InputError(entry + "/Radius", "is needed with Position");
  const double x = supply.position[0], y = supply.position[1], radius = *supply.radius;
  if (x < grid.west || x > grid.east || y < grid.south || y > grid.north) {
    throw InputError(entry + "/Position", place({x, y}) + " lies outside the grid");
  }
  if (radius > grid.east - grid.west) throw InputError(entry + "/Radius", "exceeds the grid");
  return {x - radius, x + radius, y - radius, y + radius};
}

std::pair<double, double> groove_range(const std::vector<double>& range, const std::string& entry,
                                       double low, double high, bool periodic) {
  if (range.empty()) return {low, high};
  if (range.size() != 2 || range[0] > range[1]) throw InputError(entry, "must be {low, high}");
  if (range[1] < low || range[0] > high) {
    throw InputError(entry, concat("lies off the grid, which runs from ", low, " to ", high));
  }
  if (!periodic) return {std::max(range[0], low), std::min(range[1], high)};
  if (range[1] - range[0] >= high - low) return {low, high};
  return {range[0], range[1]};
}

Source supply_source(const Supply& supply, const Grid& grid) {
  const bool machined = !supply.bearing_entry.empty();
  const std::string entry = machined ? supply.bearing_entry : "Supplies/" + supply.name;
  if (!supply.position.empty() || supply.radius) {
    return {supply.name, entry, supply.pressure, false, {around_hole(supply, entry, grid)}, true};
  }
  if (supply.x_range.empty() && supply.y_range.empty()) {
    throw InputError(entry, "needs X Range or Y Range for a groove, or Position and Radius");
  }
  if (grid.dimension == 1 && !supply.y_range.empty()) {
    throw InputError(entry + "/Y Range", "is given, but the grid is 1D");
  }
  const auto [west, east] =
      groove_range(supply.x_range, entry + "/X Range", grid.west, grid.east, grid.periodic_x);
  const auto [south, north] =
      groove_range(supply.y_range, entry + "/Y Range", grid.south, grid.north, false);
  return {supply.name, entry,   supply.pressure, false, {{west, east, south, north}},
          false,       machined};
}

/// The whole numbers low <= k <= high as a half-open range, or else the nearest one.
std::pair<int, int> indices_between(double low, double high) {
  constexpr double rounding = 1e-6, far = 1e9;
  const auto first = static_cast<int>(std::ceil(std::max(low, -far) - rounding));
  const auto last = static_cast<int>(std::floor(std::min(high, far) + rounding));
  if (first <= last) return {first, last + 1};
  const auto nearest = static_cast<int>(std::lround((low + high) / 2));
  return {nearest, nearest + 1};
}

/// Calls `visit(i, j)` for the nodes of `box` in the rectangle, or in the circle inside it.
template <class Visit>
void for_nodes_in(const Rectangle& area, bool round, const Grid& grid, const Box& box,
                  const Visit& visit) {
  const Lattice nodes = grid.nodes();
  const double west = (area.west - nodes.x0) / nodes.dx, east = (area.east - nodes.x0) / nodes.dx;
  const double south = (area.south - nodes.y0) / nodes.dy;
  const double north = (area.north - nodes.y0) / nodes.dy;
  const auto [i0, i1] = indices_between(west, east);
  const auto [j0, j1] = indices_between(south, north);
  for (int j = std::max(j0, box.j0); j < std::min(j1, box.j1); ++j) {
    for (int i = i0; i < i1; ++i) {
      if (!grid.periodic_x && (i < 0 || i >= nodes.nx)) continue;
      if (round) {
        const double di = i - (west + east) / 2, dj = j - (south + north) / 2;
        const bool nearest = std::max(std::abs(di), std::abs(dj)) <= 0.5;
        if (!nearest && std::hypot(di / (east - west), dj / (north - south)) > 0.5 + 1e-9) continue;
      }
      visit((i % nodes.nx + nodes.nx) % nodes.nx, j);
    }
  }
}

}  // namespace

std::vector<Source> list_sources(const Options& options, const Grid& grid) {
  std::vector<Source> sources;
  for (const Boundary& boundary : options.boundaries) {
    sources.push_back(edge_source(boundary, grid));
  }
  for (const Supply& supply : options.supplies) sources.push_back(supply_source(supply, grid));
  if (sources.empty()) {
    throw InputError("Boundaries",
                     "no pressure is given anywhere, so the amount of lubricant is undetermined; "
                     "add a boundary or a supply");
  }
  return sources;
}

std::vector<int> mark_sources(const std::vector<Source>& sources, const Grid& grid,
                              const Box& box) {
  std::vector<int> marks(box.size(), -1);
  for (std::size_t k = 0; k < sources.size(); ++k) {
    for (const Rectangle& area : sources[k].rectangles) {
      for_nodes_in(area, sources[k].round, grid, box,
                   [&](int i, int j) { marks[box.offset(i, j)] = static_cast<int>(k); });
    }
  }
  return marks;
}

double land_between(const std::vector<Source>& sources, const Grid& grid, std::array<int, 2> marks,
                    Point first, bool northwards) {
  constexpr double least = 0.02, most = 1.5;  // A sliver would make one face outweigh all others.
  const auto is_groove = [&](int mark) { return mark >= 0 && sources[mark].machined; };
  const bool leaves = is_groove(marks[0]), enters = is_groove(marks[1]);
  if (leaves == enters) return leaves ? 0 : 1;
  const Rectangle& groove = sources[marks[leaves ? 0 : 1]].rectangles.front();
  if (northwards) {
    const double way = leaves ? first.y + grid.dy() - groove.north : groove.south - first.y;
    return std::clamp(way / grid.dy(), least, most);
  }
  const double way = leaves ? first.x + grid.dx() - groove.east : groove.west - first.x;
  return std::clamp(std::remainder(way, grid.east - grid.west) / grid.dx(), least, most);
}

std::vector<double> line_widths(const std::vector<Source>& sources, const Grid& grid) {
  if (grid.dimension == 1) return {grid.dy()};
  std::vector<double> borders{0};  // In cells from the south edge; line j begins at border j.
  for (int j = 0; j < grid.ny; ++j) borders.push_back(j + 0.5);
  borders.push_back(grid.ny);
  for (const Source& source : sources) {
    const double south = (source.rectangles.front().south - grid.south) / grid.dy();
    const double north = (source.rectangles.front().north - grid.south) / grid.dy();
    const auto [first, beyond] = indices_between(south, north);
    if (!source.machined || first == 0 || beyond > grid.ny) continue;
    if (south <= borders[first - 1] || north >= borders[beyond + 1]) continue;
    if (south >= borders[first + 1] || north <= borders[beyond - 1]) continue;
    borders[first] = south;
    borders[beyond] = north;
  }
  std::vector<double> widths(grid.ny + 1);
  for (int j = 0; j <= grid.ny; ++j) widths[j] = (borders[j + 1] - borders[j]) * grid.dy();
  return widths;
}

std::vector<double> face_places(const std::vector<Source>& sources, const Grid& grid) {
  std::vector<double> places(grid.nx);
  for (int i = 0; i < grid.nx; ++i) places[i] = i + 0.5;
  for (const Source& source : sources) {
    const double west = (source.rectangles.front().west - grid.west) / grid.dx();
    const double east = (source.rectangles.front().east - grid.west) / grid.dx();
    const auto [first, beyond] = indices_between(west, east);
    if (!source.machined || beyond - first >= grid.nx) continue;
    for (const auto& [face, place] : {std::pair{first - 1, west}, {beyond - 1, east}}) {
      const int wrapped = (face + grid.nx) % grid.nx;
      places[wrapped] = place + wrapped - face;
    }
  }
  return places;
}

bool is_unresolved(const Source& source, const Grid& grid) {
  if (source.on_edge || source.machined) return false;
  const Rectangle& area = source.rectangles.front();
  const auto narrow = [](double width, double spacing) {
    return width > 0 && width < 0.999 * spacing;
  };
  return narrow(area.east - area.west, grid.dx()) || narrow(area.north - area.south, grid.dy());
}

}  // namespace ampotis::detail::lubrication
