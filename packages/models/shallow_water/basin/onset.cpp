#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/shallow_water/basin/onset.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// Shares of the sea's whole swing. A given Initial Level may slope towards the boundary.
constexpr double negligible_jump = 0.02, negligible_jump_from_given = 0.1;

/// What the sea does at the start.
struct SeaAtStart {
  LevelRange level;
  double jump = 0;         ///< The largest from the water within.
  double swing = 0;        ///< The largest change in the run.
  double time = HUGE_VAL;  ///< That it takes for half of that.
  bool radiates = false;

  explicit SeaAtStart(const Basin& basin) {
    const std::vector<OpenFace>& faces = basin.forcing.faces();
    const Communicator& comm = basin.ranks.all;
    const std::vector<double> first = basin.load_at(0).openings;
    for (std::size_t k = 0; k < faces.size(); ++k) {
      if (faces[k].is_river) continue;
      level.include(first[k]);
      // A sea that stands below a dry bed does nothing.
      const double bed = basin.options.physics.drying
                             ? -basin.domain.depth(faces[k].inner.i, faces[k].inner.j)
                             : -HUGE_VAL;
      jump = std::max(jump, std::abs(std::max(first[k], bed) -
                                     std::max(basin.forcing.resting_levels()[k], bed)));
      radiates = radiates || faces[k].radiation > 0;
    }
    level = {comm.min(level.lowest), comm.max(level.highest)};
    jump = comm.max(jump);
    radiates = comm.any(radiates);
    std::vector<std::pair<double, double>> changes;
    constexpr int probes = 80;
    for (int probe = 0; probe < probes && jump > 0; ++probe) {
      const double at = *basin.options.time.end * std::pow(0.8, probe);
      const std::vector<double> later = basin.load_at(at).openings;
      double change = 0;
      for (std::size_t k = 0; k < faces.size(); ++k)
        change = std::max(change, faces[k].is_river ? 0 : std::abs(later[k] - first[k]));
      swing = std::max(swing, changes.emplace_back(at, comm.max(change)).second);
    }
    for (const auto& [at, change] : changes) time = change > std::max(swing, jump) / 2 ? at : time;
  }
};

}  // namespace

Onset Onset::choose(const Basin& basin, Log& log) {
  const Options& options = basin.options;
  if (options.time.ramp) return {0, *options.time.ramp, true};
  const SeaAtStart sea(basin);
  const bool is_given = options.physics.initial_level.given();
  const double size = std::max(sea.jump, sea.swing);
  if (sea.jump <= (is_given ? negligible_jump_from_given : negligible_jump) * size + 1e-12)
    return {};
  const double crossing = basin.crossing_time();
  const std::string fact =
      format("the sea starts %.3g m away from the water within, so ", sea.jump);
  // A basin that is short beside the tide stands level with it. Flats may hide hollows, which do
  // not.
  const bool is_level = sea.level.highest - sea.level.lowest <= negligible_jump * size;
  if (is_level && sea.time > 2 * crossing && !is_given && !sea.radiates &&
      !options.physics.drying) {
    const double level = (sea.level.lowest + sea.level.highest) / 2;
    log.warn(fact + format("the run starts from the sea's level of %.3g m. Give Time/Ramp to start "
                           "from still water",
                           level));
    return {level};
  }
  // Four times the basin's slowest seiche or two periods of the sea, as far as the run allows.
  const double settled = std::min(16 * crossing, 8 * sea.time);
  const double ramp = std::min(std::isinf(sea.time) ? settled : std::max(settled, 2 * sea.time),
                               *options.time.end / 2);
  log.warn(fact + format("it is ramped over the first %.4g s. Set Time/Ramp for another time, or "
                         "to 0 for an abrupt start",
                         ramp));
  return {0, ramp};
}

std::vector<double> Onset::initial_level(const Basin& basin) const {
  std::vector<double> row = basin.initial_level();
  for (int k = 0; k < basin.block.slots(); ++k) {
    const auto [i, j] = basin.block.cell(k);
    if (basin.domain.is_water(i, j) && basin.domain.closed_piece(i, j) < 0) row[k] += level;
  }
  return row;
}

void Onset::soften(const Basin& basin, std::vector<double>& openings, double time,
                   double dt) const {
  if (time - dt >= ramp) return;
  const double of_sea = strength(time), of_rivers = other_strength(time - dt / 2);
  for (std::size_t k = 0; k < openings.size(); ++k) {
    const double rest = basin.forcing.resting_levels()[k];
    openings[k] = basin.forcing.faces()[k].is_river ? of_rivers * openings[k]
                                                    : rest + of_sea * (openings[k] - rest);
  }
}

Load Onset::load_at(const Basin& basin, double time, double dt) const {
  Load load = basin.load_at(time, dt);
  soften(basin, load.openings, time, dt);
  if (other_strength(time) < 1)
    combine(load.ground, other_strength(time), load.ground, 0, load.ground);
  return load;
}

}  // namespace ampotis::detail::shallow_water
