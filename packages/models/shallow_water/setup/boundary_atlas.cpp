#include <ampotis/core/detail/coordinate_system.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/constituents.hpp>
#include <ampotis/models/shallow_water/setup/open_lines.hpp>
#include <ampotis/models/shallow_water/setup/sea_sources.hpp>

namespace ampotis::detail::shallow_water {
namespace {

struct AtlasStation {
  Point at;
  bool is_wet;
};

std::vector<Point> corners_of(const Boundary& boundary, const Grid& grid) {
  if (!boundary.line.empty()) return points_of(boundary.line);
  const bool has_range = boundary.range.size() == 2;
  const bool along_y = boundary.side == Side::west || boundary.side == Side::east;
  const double first =
      std::max(along_y ? grid.south : grid.west, has_range ? boundary.range[0] : -HUGE_VAL);
  const double last =
      std::min(along_y ? grid.north : grid.east, has_range ? boundary.range[1] : HUGE_VAL);
  if (boundary.side == Side::all) {
    return {{grid.west, grid.south},
            {grid.east, grid.south},
            {grid.east, grid.north},
            {grid.west, grid.north},
            {grid.west, grid.south}};
  }
  const double x = boundary.side == Side::west ? grid.west : grid.east;
  const double y = boundary.side == Side::south ? grid.south : grid.north;
  return along_y ? std::vector<Point>{{x, first}, {x, last}}
                 : std::vector<Point>{{first, y}, {last, y}};
}

/// One for each face, but no closer than a tide needs.
std::vector<AtlasStation> stations_on(const Boundary& boundary, const Grid& grid,
                                      const Field& bed) {
  const std::vector<Point> corners = corners_of(boundary, grid);
  const Lattice cells = grid.cells();
  const double spacing = std::max(std::min(cells.dx, cells.dy),
                                  std::hypot(grid.east - grid.west, grid.north - grid.south) / 500);
  std::vector<AtlasStation> stations;
  for (std::size_t k = 1; k < corners.size(); ++k) {
    const Point from = corners[k - 1], way{corners[k].x - from.x, corners[k].y - from.y};
    const int count =
        static_cast<int>(std::min(std::ceil(std::hypot(way.x, way.y) / spacing - 1e-9), 1e5));
    for (int n = 0; n < count; ++n) {
      const Point at{from.x + way.x * (n + 0.5) / count, from.y + way.y * (n + 0.5) / count};
      const Point inside{std::clamp(at.x, cells.x0, cells.x(cells.nx - 1)),
                         std::clamp(at.y, cells.y0, cells.y(cells.ny - 1))};
      if (std::abs(at.x - inside.x) > cells.dx || std::abs(at.y - inside.y) > cells.dy) continue;
      stations.push_back(
          {at, bed.sample_with_gaps({inside.x, inside.y, cells.dx, cells.dy, 1, 1})[0] < 0});
    }
  }
  return stations;
}

std::string usual_name(const std::string& word) {
  const Constituent* const tide = find_constituent(constituent_name(word));
  return tide == nullptr ? "" : tide->name;
}

void add_atlas_row(Point at, std::size_t station, const std::vector<AtlasTide>& tides,
                   Table& table) {
  Table::Row row{static_cast<int>(station) + 1, {format("%.17g", at.x), format("%.17g", at.y)}};
  for (const AtlasTide& tide : tides) {
    // The argument of TPXO's S1 is a quarter of a turn behind Schureman's.
    const double shift = tide.is_from_otis && tide.name == "S1" ? 90 : 0;
    row.cells.push_back(format("%.17g", std::abs(tide.constants[station])));
    row.cells.push_back(format("%.17g", shift - std::arg(tide.constants[station]) * 180 / M_PI));
  }
  table.rows.push_back(row);
}

/// How well the atlas covers the boundary's water.
struct AtlasCover {
  int wet = 0, near = 0, missed = 0;
  double furthest = 0;

  void count(double distance) {
    ++wet;
    missed += std::isinf(distance) ? 1 : 0;
    if (distance == 0 || std::isinf(distance)) return;
    ++near;
    furthest = std::max(furthest, distance);
  }
  void report(const std::string& atlas, const TideFiles& files) const {
    if (near > 0) {
      files.warn(
          format("%s: %.0f%% of the boundary's water is land in the atlas, and takes the "
                 "tide of water up to %.3g km away",
                 atlas.c_str(), std::ceil(100.0 * near / wet), furthest / 1000));
    }
    if (missed > 0) {
      files.warn(
          format("%s: %.0f%% of the boundary's water is far from any in the atlas, and "
                 "takes the tide of the rest of the boundary",
                 atlas.c_str(), std::ceil(100.0 * missed / wet)));
    }
  }
};

Table read_atlas_table(const Boundary& boundary, const Grid& grid, const Field& bed,
                       const TideFiles& files) {
  if (!grid.system)
    throw InputError("", "the grid's place on Earth is unknown; set Grid/Coordinate System");
  boundary.check(grid);
  const std::vector<AtlasStation> stations = stations_on(boundary, grid, bed);
  if (stations.empty()) throw InputError("", "the boundary does not touch the grid");
  TideAtlasRequest request{boundary.sources.atlas, {}, usual_name, {}};
  for (const AtlasStation& station : stations)
    request.degrees.push_back(grid.system->to_degrees(station.at));
  if (!std::all_of(request.degrees.begin(), request.degrees.end(), could_be_degrees))
    throw InputError("", "the boundary is off the map of " + grid.system->name());
  const std::vector<std::string> chosen = chosen_constituents(boundary.constituents);
  for (const std::string& name : chosen)
    request.wanted.push_back(usual_name(name).empty() ? name : usual_name(name));
  const std::vector<AtlasTide> tides = files.tide_atlas(request);

  Table table{boundary.sources.atlas, {{"x", ""}, {"y", ""}}, {}};
  for (const AtlasTide& tide : tides) {
    const auto spelt = std::find(request.wanted.begin(), request.wanted.end(), tide.name);
    const std::string name =
        as_title(chosen.empty() ? tide.name : chosen.at(spelt - request.wanted.begin()));
    table.columns.insert(table.columns.end(), {{name + "amplitude", ""}, {name + "phase", ""}});
  }
  AtlasCover cover;
  for (std::size_t k = 0; k < stations.size(); ++k) {
    double distance = 0;
    for (const AtlasTide& tide : tides) distance = std::max(distance, tide.distances[k]);
    if (stations[k].is_wet) cover.count(distance);
    if (std::isfinite(distance)) add_atlas_row(stations[k].at, k, tides, table);
  }
  if (table.rows.empty() || (cover.wet > 0 && cover.missed == cover.wet)) {
    const Point middle = request.degrees[stations.size() / 2];
    throw InputError(
        "", format("%s has no water near the boundary, at longitude %.3f and latitude %.3f",
                   table.file.c_str(), middle.x, middle.y));
  }
  cover.report(table.file, files);
  return table;
}

}  // namespace

std::shared_ptr<const Table> tabulate_atlas(const Boundary& boundary, const Grid& grid,
                                            const Field& bed, const TideFiles& files) {
  try {
    return std::make_shared<Table>(read_atlas_table(boundary, grid, bed, files));
  } catch (const InputError& error) {
    throw InputError(error.entry().empty() ? boundary.entry() + "/Tide Atlas" : error.entry(),
                     error.cause());
  }
}

}  // namespace ampotis::detail::shallow_water
