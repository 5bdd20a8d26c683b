#pragma once

#include <ampotis/models/shallow_water/basin/basin.hpp>

namespace ampotis::detail::shallow_water {

/// How a run leads from water at rest into its forcing. An abrupt start would send a bore through
/// the basin, and leave it ringing.
struct Onset {
  double level = 0;  ///< To which the water joined to the sea is raised at the start.
  double ramp = 0;   ///< The seconds over which the sea goes over from the level within to its own.
  bool ramps_all = false;  ///< Also the rivers and the ground's motion.

  /// For a transient run from the deck's initial level. It says what it chose. Collective.
  static Onset choose(const Basin& basin, Log& log);

  [[nodiscard]] double strength(double time) const {
    return time >= ramp ? 1 : std::pow(std::sin(pi / 2 * time / ramp), 2);
  }
  [[nodiscard]] double other_strength(double time) const { return ramps_all ? strength(time) : 1; }
  /// Basin::initial_level, as raised. Collective.
  [[nodiscard]] std::vector<double> initial_level(const Basin& basin) const;
  /// Of the values for the end of a step, with the rivers at its middle.
  void soften(const Basin& basin, std::vector<double>& openings, double time, double dt) const;
  /// Basin::load_at, as softened. Collective.
  [[nodiscard]] Load load_at(const Basin& basin, double time, double dt = 0) const;
};

}  // namespace ampotis::detail::shallow_water
