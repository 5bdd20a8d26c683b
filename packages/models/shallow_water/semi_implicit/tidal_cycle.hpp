#pragma once

#include <ampotis/models/shallow_water/semi_implicit/implicit_stepper.hpp>
#include <ampotis/spacetime/period_map.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {

/// One period of steps, as a map of states. Those are scaled to metres and counted from rest, so
/// that their norm is an energy. Every call is collective.
class TidalCycle final : public PeriodMap {
 public:
  TidalCycle(const Basin& basin, int levels);

  /// Why there can be no periodic state; empty if there can.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }
  [[nodiscard]] const ImplicitStepper& stepper() const { return stepper_; }
  /// At the end of each step; the first is that of the last step.
  [[nodiscard]] const std::vector<Load>& loads() const { return loads_; }

  /// Takes the stepper through a period from rest, with the forcing raised gently.
  SolveReport spin_up();
  /// Takes the stepper through a period from its own state, which has no past.
  SolveReport run_in();
  /// The stepper's state, scaled.
  void get(Vector& state) const;

  /// Improves `state` until it repeats. `residual` is how nearly it does so already.
  PeriodMapReport find_periodic(Vector& state, PeriodMapOptions options, double residual = 1);

  /// That of the steps, in m.
  void set_tolerance(double tolerance) { tolerance_ = tolerance; }
  SolveReport advance(const Vector& start, Vector& end) override;
  /// The largest change in the state, over the largest value in it.
  std::optional<double> residual(const Vector& start, const Vector& end) override;
  void project(const Vector& reached, Vector& state) override;

  /// What the last period went through.
  struct Record {
    Values flows;  ///< The rise and the velocities at each level, from the period's start.
    std::vector<std::vector<double>> inflows;  ///< For each step, as from ImplicitStepper::inflows.
    double volume_error = 0;
  };
  [[nodiscard]] const Record& record() const { return record_; }

  /// The iterations of all periods so far.
  [[nodiscard]] const SolveReport& work() const { return work_; }

 private:
  void set(const Vector& state) const;
  SolveReport march(const std::function<Load(int step)>& load_of);
  void balance_rivers();
  [[nodiscard]] double size_of(const Vector& state) const;

  const Basin& basin_;
  int levels_;
  ImplicitStepper stepper_;
  std::vector<Load> loads_;
  Values rest_, scale_;
  Values surprises_;
  double least_size_, tolerance_;
  std::string obstacle_;
  Record record_;
  SolveReport work_;
};

}  // namespace ampotis::detail::shallow_water::semi_implicit
