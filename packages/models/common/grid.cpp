#include <algorithm>
#include <ampotis/core/detail/coordinate_system.hpp>
#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/common/grid.hpp>
#include <climits>
#include <cmath>

namespace ampotis::detail {
namespace {

void check_range(const std::vector<double>& range, const std::string& entry) {
  if (range.empty()) throw InputError(entry, "is missing; give {low, high} in metres");
  if (range.size() != 2 || !(range[0] < range[1])) {
    throw InputError(entry, "must be {low, high}, with low < high");
  }
}

int cells_across(const std::vector<double>& range, double spacing) {
  return static_cast<int>(std::clamp(std::round((range[1] - range[0]) / spacing), 1.0, 1e9));
}

std::string hint_of_degrees(const Grid& grid, bool could_be) {
  if (!could_be || (grid.system && grid.system->from_degrees())) return "";
  return ". If these are degrees: this grid is in metres, so give metres";
}

// Ranges may be in degrees where the bed is. One that is left out is that of the raster.
void project_ranges(GridOptions& options, const std::optional<Lattice>& native) {
  const CoordinateSystem* const system = options.system.get();
  const auto in_degrees = [&](const std::vector<double>& range, double Point::*axis) {
    return range.size() == 2 && std::all_of(range.begin(), range.end(), [&](double end) {
             Point point;
             point.*axis = end;
             return is_in_degrees(point, system);
           });
  };
  const bool x_is = in_degrees(options.x_range, &Point::x);
  const bool y_is = in_degrees(options.y_range, &Point::y);
  if (!x_is && !y_is) return;
  const std::string other = x_is ? "Grid/Y Range" : "Grid/X Range";
  if (x_is != y_is && (!native || !(x_is ? options.y_range : options.x_range).empty())) {
    throw InputError(other, "must be in degrees, like the other range");
  }
  Extent degrees;
  if (native)
    degrees = inscribed(extent_of(*native), [&](Point at) { return system->to_degrees(at); });
  if (x_is) {
    check_range(options.x_range = over_date_line(options.x_range), "Grid/X Range");
    degrees = {options.x_range[0], options.x_range[1], degrees.south, degrees.north};
  }
  if (y_is) {
    check_range(options.y_range, "Grid/Y Range");
    degrees = {degrees.west, degrees.east, options.y_range[0], options.y_range[1]};
  }
  const Extent metres = inscribed(degrees, [&](Point at) { return system->to_metres(at); });
  if (x_is) options.x_range = {metres.west, metres.east};
  if (y_is) options.y_range = {metres.south, metres.north};
}

}  // namespace

void declare_grid(Schema& deck, GridOptions& options) {
  deck.list("Grid", "What is left out is taken from the bed's raster, if any.", [&](Schema& grid) {
    grid.add("X Range", options.x_range, any_number, "m",
             "The west and east edges; also in degrees, if the bed is.");
    grid.add("Y Range", options.y_range, any_number, "m", "The south and north edges, likewise.");
    grid.add("Cells", options.cells, at_least(1), "", "Along x and y; one entry means 1D.");
    grid.add("Periodic X", options.periodic_x, "Joins the west and east edges.");
    grid.add("Coordinate System", options.system_name,
             "Such as EPSG:32610: that of the grid, and of files that name none. None means plain "
             "metres. By default that of the first raster.");
    grid.then([&](const DeckFiles& files) {
      files.plan_grid({options.system_name, options.x_range, options.y_range});
    });
  });
  deck.then([&](const DeckFiles& files) { options.system = files.coordinate_system(); });
}

Lattice Grid::cells() const { return {west + dx() / 2, south + dy() / 2, dx(), dy(), nx, ny}; }

Lattice Grid::nodes() const {
  const int columns = periodic_x ? nx : nx + 1;
  if (dimension == 1) return {west, 0, dx(), dy(), columns, 1};
  return {west, south, dx(), dy(), columns, ny + 1};
}

std::string Grid::outside(Point point) const {
  const auto spans = [](Point low, Point high) {
    return concat(" lies outside the grid, which spans ", place(low), " to ", place(high));
  };
  if (!system || !system->from_degrees()) {
    return place(point) + spans({west, south}, {east, north}) +
           hint_of_degrees(*this, could_be_degrees(point));
  }
  const Point degrees = system->to_degrees(point);
  return concat(std::isnan(degrees.x) ? "it" : place(degrees),
                spans(system->to_degrees({west, south}), system->to_degrees({east, north})),
                " in longitude and latitude, in that order, and ", place({west, south}), " to ",
                place({east, north}), " in metres");
}

Point in_metres(const NamedPoint& point, const CoordinateSystem* system, const std::string& entry) {
  const bool prefers_degrees = system != nullptr && system->from_degrees();
  if (!point.degrees || (point.dimension > 0 && !prefers_degrees)) {
    const bool project = point.dimension == 2 && is_in_degrees(point.position, system);
    return project ? system->to_metres(point.position) : point.position;
  }
  if (system == nullptr) {
    throw InputError(
        entry, concat(place(*point.degrees),
                      " is in degrees, but the grid is in metres and its "
                      "place on Earth is unknown. Give x and y, or set Grid/Coordinate System"));
  }
  return system->to_metres(*point.degrees);
}

Grid make_grid(const GridOptions& options, const Field& raster) {
  GridOptions full = options;
  const bool line = options.cells.size() == 1;
  if (line && !options.y_range.empty()) {
    throw InputError("Grid/Y Range", "is given, but Cells has one entry, which means 1D");
  }
  if (line) full.y_range = {-0.5, 0.5};
  const std::optional<Lattice> native = raster.native_cells();
  if (!line) project_ranges(full, native);
  if (native) {
    const Extent extent = extent_of(*native);
    if (full.x_range.empty()) full.x_range = {extent.west, extent.east};
    if (full.y_range.empty()) full.y_range = {extent.south, extent.north};
  }
  check_range(full.x_range, "Grid/X Range");
  check_range(full.y_range, "Grid/Y Range");
  if (native && full.cells.empty()) {
    full.cells = {cells_across(full.x_range, native->dx), cells_across(full.y_range, native->dy)};
  }
  if (full.cells.empty() || full.cells.size() > 2) {
    throw InputError("Grid/Cells", "must be {nx, ny}, or {nx} in 1D");
  }
  const int nx = full.cells[0];
  const int ny = line ? 1 : full.cells[1];
  if ((nx + 2.0) * (ny + 2.0) > INT_MAX / 4.0) {
    throw InputError("Grid/Cells", concat("the limit is ", INT_MAX / 4, " cells"));
  }
  require_memory(40.0 * nx * ny, "Grid/Cells");
  return {full.x_range[0], full.x_range[1], full.y_range[0], full.y_range[1], nx, ny,
          line ? 1 : 2,    full.periodic_x, full.system};
}

void declare_place(Schema& boundary, BoundaryPlace& place) {
  boundary
      .choose<Side>("Side", place.side,
                    {{"West", Side::west},
                     {"East", Side::east},
                     {"South", Side::south},
                     {"North", Side::north},
                     {"All", Side::all}},
                    "The edge of the grid.")
      .required();
  boundary.add("Range", place.range, any_number, "m",
               "The stretch {from, to} along the edge; all of it by default.");
}

void BoundaryPlace::project_range(const Grid& grid) {
  if (range.size() != 2 || side == Side::all || !grid.system) return;
  const bool along_y = side == Side::west || side == Side::east;
  const Point middle = grid.system->to_degrees(
      along_y ? Point{side == Side::west ? grid.west : grid.east, (grid.south + grid.north) / 2}
              : Point{(grid.west + grid.east) / 2, side == Side::south ? grid.south : grid.north});
  for (double& end : range) {
    const Point degrees = along_y ? Point{middle.x, end} : Point{end, middle.y};
    if (!is_in_degrees(degrees, grid.system.get())) continue;
    const Point metres = grid.system->to_metres(degrees);
    end = along_y ? metres.y : metres.x;
  }
}

void BoundaryPlace::check(const Grid& grid) const {
  const bool along_y = side == Side::west || side == Side::east;
  if (grid.periodic_x && along_y) {
    throw InputError(entry() + "/Side", "with Periodic X there is no west or east edge");
  }
  if (grid.dimension == 1 && !along_y && side != Side::all) {
    throw InputError(entry() + "/Side", "a 1D grid has only a west and an east end");
  }
  if (range.empty()) return;
  check_range(range, entry() + "/Range");
  if (side == Side::all) throw InputError(entry() + "/Range", "needs a single Side, not All");
  const double low = along_y ? grid.south : grid.west;
  const double high = along_y ? grid.north : grid.east;
  if (range[1] < low || range[0] > high) {
    throw InputError(entry() + "/Range",
                     concat("lies off the edge, which runs from ", low, " to ", high, " m",
                            hint_of_degrees(grid, could_be_degrees({range[0], 0}))));
  }
}

bool BoundaryPlace::covers(Side edge, double along) const {
  if (side != edge && side != Side::all) return false;
  if (range.empty()) return true;
  const double rounding = 1e-12 * (std::abs(range[0]) + std::abs(range[1]));
  return range[0] - rounding <= along && along <= range[1] + rounding;
}

}  // namespace ampotis::detail
