#include <ampotis/models/shallow_water/setup/bed_survey.hpp>

namespace ampotis::detail::shallow_water {

CoastRule::CoastRule(const Options& options, const Grid& grid)
    : land_level(options.physics.land_level()),
      least_depth(options.physics.drying ? -HUGE_VAL : options.physics.minimum_depth) {
  if (!options.physics.drying) {
    if (least_depth == 0) land_level = std::min(land_level, 0.0);
    return;
  }
  // A basin may amplify its tide, and a river back up.
  constexpr double share_of_range = 0.25, least_margin = 0.5;
  const LevelRange forced = range_of_forcing(options, grid);
  high_water = forced.highest;
  out_of_reach =
      high_water + std::max(share_of_range * (forced.highest - forced.lowest), least_margin);
}

Ticks Ticks::between(const std::vector<double>& breaks, double step, double inset) {
  Ticks ticks{{inset}, {0, 0}};
  for (std::size_t k = 1; k < breaks.size(); ++k) {
    const double length = breaks[k] - breaks[k - 1];
    const int parts = std::max(static_cast<int>(std::ceil(length / step - 0.01)), 1);
    for (int part = 1; part <= parts; ++part) {
      ticks.at.push_back(breaks[k - 1] + length * (part - 0.5) / parts);
      ticks.edges.push_back(breaks[k - 1] + length * part / parts);
    }
  }
  ticks.at.push_back(1 - inset);
  ticks.edges.push_back(1);
  return ticks;
}

}  // namespace ampotis::detail::shallow_water
