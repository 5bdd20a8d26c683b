#pragma once

#include <ampotis/spacetime/detail/periodic_system.hpp>

namespace ampotis::detail {

/// Backward Euler steps through this rank's levels, from zero, each with the Jacobian of its own
/// time. They follow what a current carries to and fro, which an average over time cannot.
class TimeSweep {
 public:
  /// Factors the Jacobians at the state where `system` was last linearised. Collective.
  explicit TimeSweep(PeriodicSystem& system);

  /// A generous guess at the memory of one, for `unknowns` in a level of a 2D grid.
  static double bytes(int levels, double unknowns);

  void apply(const ConstValues& x, const Values& y) const;

 private:
  const SpaceTimeLayout& layout_;
  double rate_;  ///< One over the time step.
  int levels_per_solver_;
  ConstValues mass_;
  Array<int> slots_;  ///< Of the unknowns.
  Array<Complex> level_;
  std::vector<std::unique_ptr<ModeSolver>> solvers_;
};

}  // namespace ampotis::detail
