#include <ampotis/core/detail/coordinate_system.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/bed_checks.hpp>

namespace ampotis::detail::shallow_water {
namespace {

bool could_span_degrees(const Grid& grid) {
  return !(grid.system && grid.system->from_degrees()) && grid.dimension == 2 &&
         could_be_degrees({grid.west, grid.south}) && could_be_degrees({grid.east, grid.north});
}

// With drying, a bed above still water is sound if something can flood it.
bool can_be_flooded(const Options& options, const Grid& grid, double lowest) {
  if (options.physics.initial_level.given() || !options.physics.ground_motion.is_zero())
    return true;
  const double span = options.time.period.value_or(options.time.end.value_or(0));
  const Point middle{(grid.west + grid.east) / 2, (grid.south + grid.north) / 2};
  for (const Boundary& boundary : options.boundaries) {
    if (boundary.discharge.given() || boundary.elevation.native_cells()) return true;
    const Lattice points{grid.west, grid.south, middle.x - grid.west, middle.y - grid.south, 3, 3};
    for (int k = 0; k <= 256; ++k) {
      for (const double level : boundary.elevation.sample(points, span * k / 256)) {
        if (level > lowest) return true;
      }
    }
  }
  return false;
}

struct Hole {
  long long cells = 0;
  Point centre;
  double least_depth_around = HUGE_VAL;
  bool is_enclosed = true, touches_water = false;
};

// Follows the cells without data from `start`, also across corners, as a coast runs.
Hole trace_hole(const Domain& domain, const std::vector<double>& bed, CellIndex start,
                std::vector<bool>& seen) {
  const Lattice cells = domain.grid().cells();
  const Box box = cells.box();
  const int reach = domain.grid().dimension == 2 ? 1 : 0;
  Hole hole;
  seen[box.offset(start.i, start.j)] = true;
  for (std::vector<CellIndex> open{start}; !open.empty(); ++hole.cells) {
    const CellIndex at = open.back();
    open.pop_back();
    hole.centre = {hole.centre.x + cells.x(at.i), hole.centre.y + cells.y(at.j)};
    for (int j = at.j - reach; j <= at.j + reach; ++j) {
      for (const int i : {domain.wrap(at.i - 1), at.i, domain.wrap(at.i + 1)}) {
        if (!box.contains(i, j)) {
          hole.is_enclosed = false;
        } else if (const std::int64_t k = box.offset(i, j); !std::isnan(bed[k])) {
          hole.least_depth_around = std::min(hole.least_depth_around, -bed[k]);
          hole.touches_water = hole.touches_water || domain.is_water(i, j);
        } else if (!seen[k]) {
          seen[k] = true;
          open.push_back({i, j});
        }
      }
    }
  }
  const auto count = static_cast<double>(hole.cells);
  hole.centre = {hole.centre.x / count, hole.centre.y / count};
  return hole;
}

}  // namespace

void check_bed(const Options& options, const Domain& domain, const std::vector<double>& bed,
               Log& log) {
  const PhysicsOptions& physics = options.physics;
  const Grid& grid = domain.grid();
  double lowest = HUGE_VAL, with_data = 0, submerged = 0;
  for (const double level : bed) {
    lowest = std::fmin(lowest, level);
    with_data += std::isnan(level) ? 0 : 1;
    submerged += level < 0 ? 1 : 0;
  }
  if (with_data == 0) {
    throw InputError(physics.bed.entry(),
                     concat("has no data on the grid; check X Range and Y Range",
                            could_span_degrees(grid)
                                ? ", which must be in metres, like the raster, not in degrees"
                                : ""));
  }
  if (domain.water_cells() == 0 ||
      (physics.drying && lowest >= 0 && !can_be_flooded(options, grid, lowest))) {
    throw InputError(physics.bed.entry(),
                     concat("nothing is under water: the lowest point is at ", lowest, " m",
                            domain.water_cells() == 0
                                ? concat(", and land begins at ", physics.land_level(), " m")
                                : "",
                            ". ", advice_on_sign));
  }
  if (physics.bed.native_cells() && submerged < 0.05 * with_data &&
      !physics.initial_level.given()) {
    log.warn(format("only %.2g%% of the bed lies under still water. %s",
                    100 * submerged / with_data, advice_on_sign));
  }
  const double size = std::max(grid.east - grid.west, grid.north - grid.south);
  if (could_span_degrees(grid) && -lowest > size) {
    log.warn(
        format("the grid is %.3g m across and up to %.3g m deep. If its ranges are in degrees, "
               "set Grid/Coordinate System to EPSG:4326",
               size, -lowest));
  }
}

int report_data_holes(const Domain& domain, const std::vector<double>& bed, Log& log) {
  constexpr std::size_t most_listed = 3;
  const Grid& grid = domain.grid();
  const Box box = grid.cells().box();
  std::vector<bool> seen(bed.size(), false);
  std::vector<Hole> holes;
  for (int j = 0; j < grid.ny; ++j) {
    for (int i = 0; i < grid.nx; ++i) {
      if (!std::isnan(bed[box.offset(i, j)]) || seen[box.offset(i, j)]) continue;
      const Hole hole = trace_hole(domain, bed, {i, j}, seen);
      if (hole.is_enclosed && hole.touches_water && hole.least_depth_around > 0)
        holes.push_back(hole);
    }
  }
  if (holes.empty()) return 0;
  std::stable_sort(holes.begin(), holes.end(), [](const Hole& a, const Hole& b) {
    return a.least_depth_around > b.least_depth_around;
  });
  std::vector<std::string> listed;
  for (const Hole& hole : holes) {
    const bool in_degrees = grid.system && grid.system->from_degrees();
    listed.push_back(concat(hole.cells, hole.cells == 1 ? " cell at " : " cells at ",
                            place(in_degrees ? grid.system->to_degrees(hole.centre) : hole.centre),
                            format(" in %.3g m of water", hole.least_depth_around)));
    if (listed.size() == most_listed) break;
  }
  log.warn(concat("Physics/Bed has no data in ", holes.size(),
                  holes.size() == 1 ? " hole" : " holes", " in open water, taken as land: ",
                  join(listed, "; "), holes.size() > most_listed ? "; and others in less" : "",
                  ". Fill any that is not an island"));
  return static_cast<int>(holes.size());
}

}  // namespace ampotis::detail::shallow_water
