#pragma once

#include <ampotis/core/detail/newton.hpp>
#include <ampotis/core/report.hpp>
#include <ampotis/spacetime/detail/flexible_gmres.hpp>
#include <ampotis/spacetime/detail/lines/line_preconditioner.hpp>
#include <ampotis/spacetime/detail/lines/line_system.hpp>

namespace ampotis::detail {

struct BalanceSettings {
  int maximum_iterations = 100;  ///< Newton steps, over all sets of lines.
  std::optional<int> restart;    ///< GMRES iterations in a step; by default by memory.
};

/// GMRES iterations in a Newton step, for vectors of this many bytes over all ranks.
int balance_restart(double vector_bytes);
/// How many vectors a solve holds besides one for each of those iterations.
inline constexpr int balance_vectors = 4;

/// Newton's method on the amplitudes of lines, which are stored as Real.
///
/// The equations that it solves are already preconditioned, on the left. Their residual is thus an
/// estimate of the state's error, and is not swamped by rounding where single precision makes the
/// state rough. Products with the Jacobian are differences, so no sample needs to be kept.
template <class Real>
class HarmonicBalance : private NewtonProblem {
 public:
  HarmonicBalance(LineSystem<Real>& system, BalanceSettings settings, const Log& log,
                  Timers& timers);

  /// Lines that were there before keep their amplitudes, and others start from zero.
  void set_lines(LineSet lines);
  [[nodiscard]] const LineSet& lines() const { return lines_; }
  [[nodiscard]] Array<Real> state() const;
  [[nodiscard]] double state_norm() const;

  /// Called at each GMRES iteration, on all ranks; it may throw.
  void on_pause(std::function<void()> pause) { pause_ = std::move(pause); }
  /// Solves the problem as if its Jacobian were the mean one, which gives a first guess.
  void take_linear_step();
  /// Until the residual is `tolerance` times the state. The report counts all steps so far.
  const SolveReport& solve(double tolerance);
  [[nodiscard]] SolveReport& report() { return report_; }

 private:
  void residual(const Vector& x, Vector& f) override;
  bool direction(const Vector& x, const Vector& f, Vector& step) override;
  Verdict judge(const NewtonIterate& iterate) override;
  void advance(const Vector& x, const Vector& step, double length, Vector& next) override;
  [[nodiscard]] double norm_of(const Vector& f) const override;
  void lend(Vector& idle) override { gmres_->borrow(idle); }

  void renew_preconditioner();
  /// f = (the residual at x - `base`) times `scale`; without a base, the residual.
  void evaluate(const TrialState<Real>& x, Real* f, const Real* base = nullptr, double scale = 1);
  [[nodiscard]] double forcing_term() const;

  LineSystem<Real>& system_;
  BalanceSettings settings_;
  const Log& log_;
  Timers& timers_;
  const Communicator& comm_;
  LinePreconditioner preconditioner_;
  LineSet lines_;
  Values frequencies_;
  Teuchos::RCP<Vector> x_;  ///< Like NOX's other vectors, it only lends its bytes to the Reals.
  std::optional<FlexibleGmres> gmres_;
  int restart_ = 0;

  std::function<void()> pause_;
  SolveReport report_;
  double tolerance_ = 0;
  std::vector<double> residuals_;  ///< Since the preconditioner or the lines last changed.
  KrylovResult last_linear_;
  double step_size_ = 0;     ///< Relative to the state.
  double drift_ = HUGE_VAL;  ///< The same of all steps since the Jacobian was averaged.
};

}  // namespace ampotis::detail
