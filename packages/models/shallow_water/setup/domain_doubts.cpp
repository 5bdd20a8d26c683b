#include <ampotis/core/detail/coordinate_system.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/setup/domain_doubts.hpp>
#include <ampotis/models/shallow_water/setup/forcing_range.hpp>

namespace ampotis::detail::shallow_water {
namespace {

void doubt_datum(const Options& options, const Grid& grid, Log& log) {
  constexpr double least_offset = 1;
  const LevelRange sea = range_of_sea(options, grid);
  const double offset = std::max(sea.lowest, -sea.highest);
  if (sea.lowest > sea.highest || offset <= std::max(least_offset, sea.highest - sea.lowest) ||
      (options.physics.drying && options.physics.initial_level.given()))
    return;
  const double still = options.physics.still_level, mean = still + (sea.lowest + sea.highest) / 2;
  log.warn(
      format("the sea stays near %.4g m, but depths and land count from still water at %.4g m. If "
             "the water rests there, set Physics/Still Level = %.4g",
             mean, still, mean));
}

/// That lies under still water, but is not joined to a boundary at that level.
double cut_off_area(const Domain& domain) {
  const Grid& grid = domain.grid();
  const Box box = grid.cells().box();
  const auto is_flooded = [&](CellIndex at) {
    return box.contains(at.i, at.j) && domain.is_water(at.i, at.j) && domain.depth(at.i, at.j) > 0;
  };
  std::vector<bool> reached(box.size(), false);
  std::vector<CellIndex> open;
  const auto reach = [&](CellIndex at) {
    if (!is_flooded(at) || reached[box.offset(at.i, at.j)]) return;
    reached[box.offset(at.i, at.j)] = true;
    open.push_back(at);
  };
  for (const OpenFace& face : domain.open_faces()) reach(face.inner);
  while (!open.empty()) {
    const CellIndex at = open.back();
    open.pop_back();
    for (const CellIndex step : four_steps) {
      const CellIndex next{domain.wrap(at.i + step.i), at.j + step.j};
      const FaceCut face = domain.face_towards(at, step);
      if (face.open > 0 && is_flooded(next) &&
          face.ridge < std::min(domain.depth(at.i, at.j), domain.depth(next.i, next.j)))
        reach(next);
    }
  }
  double shares = 0;
  for (int j = 0; j < grid.ny; ++j) {
    for (int i = 0; i < grid.nx; ++i)
      shares += is_flooded({i, j}) && !reached[box.offset(i, j)] ? domain.share(i, j) : 0;
  }
  return shares * grid.dx() * grid.dy();
}

void doubt_polders(const Options& options, const Domain& domain, Log& log) {
  if (!options.physics.drying || options.physics.initial_level.given() ||
      domain.open_faces().empty())
    return;
  if (const double area = cut_off_area(domain); area > 0) {
    log.warn(format(
        "%.3g km2 of ground lie below still water but cut off from the boundaries, and "
        "start flooded. If that is a polder, set Physics/Initial Level below its ground there",
        area / 1e6));
  }
}

// To fill and empty the basin, the level inside must differ from that outside by this share.
void doubt_radiation(const Options& options, const Domain& domain, Log& log) {
  constexpr double notable_share = 0.02, lunar_period = 44714;
  double conductance = 0;
  const Boundary* doubted = nullptr;
  for (const OpenFace& face : domain.open_faces()) {
    const Boundary& boundary = options.boundaries[face.boundary];
    const bool has_tide = boundary.elevation.varies_in_time() || !boundary.constants.empty();
    if (!boundary.radiating || boundary.velocity.given() || !has_tide) continue;
    doubted = &boundary;
    conductance +=
        face.width * face.cut.open * std::sqrt(gravity * std::max<double>(face.cut.depth, 0));
  }
  const double area =
      static_cast<double>(domain.water_cells()) * domain.grid().dx() * domain.grid().dy();
  const double lag = 2 * M_PI / options.time.period.value_or(lunar_period) * area / conductance;
  if (doubted == nullptr || lag < notable_share) return;
  log.warn(format(
      "%s is Radiating with no Velocity, so the tide there can miss its level by about %.0f%%. "
      "Give the current outside, or leave Radiating out to hold the level",
      doubted->entry().c_str(), 100 / std::hypot(1 / lag, 1.0)));
}

void doubt_rotation(const Options& options, const Grid& grid, Log& log) {
  if (!grid.system || !options.physics.lacks_coriolis || grid.dimension == 1) return;
  const Point middle = grid.system->to_degrees(extent_of(grid.cells()).centre());
  log.warn(
      format("the grid lies at %.1f degrees of latitude, but has no Coriolis force. Set "
             "Physics/Coriolis From Latitude = true, or Physics/Coriolis = 0 to confirm",
             middle.y));
}

bool has_water_within(const Domain& domain, Point at, double distance) {
  const Lattice cells = domain.grid().cells();
  const auto span = [distance](double offset, double step, int count) {
    return std::pair{static_cast<int>(std::max((offset - distance) / step, 0.0)),
                     static_cast<int>(std::min((offset + distance) / step + 1, count - 1.0))};
  };
  const auto [west, east] = span(at.x - cells.x0, cells.dx, cells.nx);
  const auto [south, north] = span(at.y - cells.y0, cells.dy, cells.ny);
  for (int j = south; j <= north; ++j) {
    for (int i = west; i <= east; ++i) {
      if (domain.is_water(i, j) && std::hypot(cells.x(i) - at.x, cells.y(j) - at.y) <= distance)
        return true;
    }
  }
  return false;
}

}  // namespace

void warn_of_doubts(const Options& options, const Domain& domain, Log& log) {
  doubt_datum(options, domain.grid(), log);
  doubt_polders(options, domain, log);
  doubt_radiation(options, domain, log);
  doubt_rotation(options, domain.grid(), log);
}

std::vector<std::string> find_inland_gauges(const Options& options, const Domain& domain,
                                            Log& log) {
  const Grid& grid = domain.grid();
  const double reach = std::max(1000.0, 3 * std::max(grid.dx(), grid.dy()));
  std::vector<std::string> names;
  const std::vector<NamedPoint>& probes = options.output.probes;
  for (std::size_t k = options.output.probes_in_deck; k < probes.size(); ++k) {
    const Point at{probes[k].position.x, grid.dimension == 1 ? 0 : probes[k].position.y};
    if (!has_water_within(domain, at, reach)) names.push_back(probes[k].name);
  }
  if (!names.empty())
    log.warn(concat("left out of the gauges' errors, being over ", reach,
                    " m from the water: ", join(names, ", ")));
  return names;
}

}  // namespace ampotis::detail::shallow_water
