#pragma once

#include <ampotis/models/shallow_water/semi_implicit/free_surface.hpp>
#include <ampotis/models/shallow_water/semi_implicit/states.hpp>
#include <ampotis/models/shallow_water/stepper.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {

/// Semi-implicit steps of one length. Every call is collective.
class ImplicitStepper final : public Stepper {
 public:
  ImplicitStepper(const Basin& basin, double dt, const Onset& onset = {});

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

  void begin(const StoredRun* other) override;
  void resume(const StoredRun& stored, double time) override;
  /// In one step, which must have the stepper's length.
  SolveReport advance_to(double time, const Pause& pause) override;
  [[nodiscard]] ConstValues level() const override;
  [[nodiscard]] Load load() const override { return load_; }
  void store(StateWriter& writer) const override { store_state(basin_, state_, load_, writer); }
  [[nodiscard]] double inflow() const override;
  [[nodiscard]] double time() const override { return time_; }
  [[nodiscard]] long long work() const override { return iterations_; }

  [[nodiscard]] Index cells() const { return surface_.cells(); }
  [[nodiscard]] double volume() const override { return basin_.volume_of(rows_.depth); }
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
  double tolerance_;  ///< Of a transient run's steps.
  Onset onset_;
  Load load_;
  double time_ = 0;
  long long iterations_ = 0;
};

}  // namespace ampotis::detail::shallow_water::semi_implicit
