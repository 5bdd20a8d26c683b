#pragma once

#include <ampotis/models/model.hpp>
#include <ampotis/models/shallow_water/basin/basin.hpp>

namespace ampotis::detail::shallow_water {

/// A periodic or steady flow, as any method finds it.
struct PeriodicState {
  SpaceTimeLayout layout;
  Values levels;            ///< The rise and the velocities of the local ones.
  std::vector<Load> loads;  ///< Of the same.
  SolveReport report;
  /// In m3/s, by boundary and level, if the method has counted them along with the volume's error.
  std::optional<std::vector<std::vector<double>>> inflows = {};
  double volume_error = 0;
  /// With drying, the same by section and level.
  std::vector<std::vector<double>> discharges = {};
};

/// The fields at every level with their mean, amplitudes and phases; the probes; the water budget;
/// and a warning if the levels do not resolve the solution. It overwrites the levels.
void write_periodic(const Basin& basin, PeriodicState state, Context& context, FieldWriter& fields);

}  // namespace ampotis::detail::shallow_water
