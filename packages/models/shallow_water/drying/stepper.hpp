#pragma once

#include <ampotis/models/shallow_water/drying/free_surface.hpp>

namespace ampotis::detail::shallow_water::drying {

/// What acts on the water at one time.
struct Load {
  std::vector<double> openings;  ///< As from Forcing::values.
  Values ground;                 ///< A row of slots; empty if the ground does not move.
};

/// The load at the end of the step from `time - dt`. Rivers are taken at its middle. Collective.
Load load_at(const Basin& basin, double time, double dt);

/// Semi-implicit steps of one length. Every call is collective.
class Stepper {
 public:
  Stepper(const Basin& basin, double dt);

  /// Rows of slots, as in `state_row`. After changing it, call `start`.
  [[nodiscard]] const Values& state() const { return state_; }
  /// Takes up the state under the load of its time. Without a past, only its depths and velocities
  /// count, and the first step is of first order.
  void start(const Load& load, bool has_past);
  /// Makes the state's depths non-negative without changing the volume.
  void repay_debts() const { surface_.repay_debts(rows_); }

  /// `tolerance` is on the water left unbalanced in a cell, in m. `surprise` is empty, or has
  /// `cells()` values that speed up this step if it is repeated from a similar state.
  SolveReport step(const Load& load, double tolerance, const Values& surprise = {});

  [[nodiscard]] Index cells() const { return surface_.cells(); }
  [[nodiscard]] double volume() const { return surface_.volume(rows_.depth); }
  /// The m3 that the last step took in through each boundary.
  [[nodiscard]] std::vector<double> inflows() const;

 private:
  void apply(const Load& load);
  void expect_the_water();
  void predict_velocities();
  void fill_halo(double* rows, Index count) const;

  const Basin& basin_;
  FreeSurface surface_;
  Values state_, work_;
  Values resting_bed_, bed_;
  Values openings_, inflows_;
  StepRows rows_{};
  double *spare_depth_, *spare_velocity_;
  int spills_, sweeps_;
};

}  // namespace ampotis::detail::shallow_water::drying
