#pragma once

#include <ampotis/core/detail/newton.hpp>
#include <ampotis/core/report.hpp>
#include <ampotis/spacetime/detail/circulant_preconditioner.hpp>
#include <ampotis/spacetime/detail/flexible_gmres.hpp>
#include <ampotis/spacetime/detail/periodic_settings.hpp>
#include <ampotis/spacetime/detail/periodic_system.hpp>
#include <ampotis/spacetime/detail/time_derivative.hpp>
#include <ampotis/spacetime/detail/time_sweep.hpp>

namespace ampotis::detail {

/// Newton's method on all levels at once, with continuation where it does not converge directly.
class PeriodicSolver : private NewtonProblem {
 public:
  PeriodicSolver(PeriodicSystem& system, PeriodicSettings settings, const Log& log, Timers& timers);

  /// Goes on from a solver of the same problem on fewer levels: with its count of iterations and,
  /// where they fit, its mode solvers.
  void take_over(PeriodicSolver& coarser);
  /// `pause` gets the latest iterate at each GMRES iteration, on all ranks; it may throw.
  using Pause = std::function<void(const ConstValues& state, const SolveReport& so_far)>;
  void on_pause(Pause pause) { pause_ = std::move(pause); }
  /// Starts from the system's own guess, or from `guess` if that is not empty.
  SolveReport solve(std::optional<ConstValues> guess = std::nullopt);
  /// The last iterate.
  [[nodiscard]] Values state() const;
  [[nodiscard]] std::vector<ModeRecord> mode_records() const { return preconditioner_.records(); }

  /// The operators of the Newton system.
  void evaluate(const ConstValues& x, const Values& f);
  void apply_jacobian(const ConstValues& direction, const Values& y);

 private:
  void residual(const Vector& x, Vector& f) override;
  bool direction(const Vector& x, const Vector& f, Vector& step) override;
  Verdict judge(const NewtonIterate& iterate) override;

  [[nodiscard]] double residual_norm();
  [[nodiscard]] bool average_is_stale() const;
  [[nodiscard]] bool sweep_is_stale() const;
  void strengthen_if_slow(const KrylovResult& stretch);
  void renew_preconditioner();
  void precondition(const ConstValues& x, const Values& y);
  [[nodiscard]] double forcing_term() const;
  NewtonStop run_stage(const std::string& name, double tolerance, int limit);
  NewtonStop solve_from_rest();
  NewtonStop continue_from_rest();

  PeriodicSystem& system_;
  PeriodicSettings settings_;
  const Log& log_;
  Timers& timers_;
  const Communicator& comm_;
  Teuchos::RCP<Vector> x_;
  TimeTransform transform_;
  TimeDerivative derivative_;
  CirculantPreconditioner preconditioner_;
  std::optional<TimeSweep> sweep_;
  Values swept_;
  FlexibleGmres gmres_;

  Pause pause_;
  SolveReport report_;
  double reference_norm_ = 1;
  std::string stage_;  ///< Empty for the true problem.
  double stage_tolerance_ = 0;
  std::vector<double> stage_residuals_;
  double strength_reached_ = 0;
  KrylovResult last_linear_;
  double fresh_rate_ = 0;  ///< Iterations a digit just after the preconditioner was renewed.
  /// The relative change of the state since it was averaged, and since the sweep was factored.
  /// Infinite if that must be done again.
  double drift_ = HUGE_VAL, sweep_drift_ = HUGE_VAL;
};

}  // namespace ampotis::detail
