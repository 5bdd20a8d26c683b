// Active-set Newton moves the edge of the contact set by one layer of the matrix graph a step. With
// the bounds softened by a penalty p D it moves by p^(-1/2) layers. So a penalty that grows from
// step to step does for a matrix what a sequence of grids does for a grid, and leaves only a few
// steps to the active-set method.
#include <algorithm>
#include <ampotis/complementarity/detail/bounds/linearisation.hpp>
#include <ampotis/complementarity/detail/bounds/penalty_newton.hpp>
#include <ampotis/complementarity/detail/m_matrix/jacobian_solver.hpp>
#include <ampotis/complementarity/detail/m_matrix/settling.hpp>
#include <ampotis/core/detail/newton.hpp>
#include <ampotis/core/detail/text.hpp>

namespace ampotis::detail::bounds {
namespace {

constexpr double penalty_growth = 4;  // Halves the width of the layer, like a finer grid.
constexpr double least_penalty = 1e-13;
constexpr double first_target = 1;
constexpr double last_target = 1e12;
constexpr double rough_reduction = 0.03;
constexpr int patience = 12;  // Active-set steps without progress, before the path resumes.

class PenaltyNewton final : public NewtonProblem {
 public:
  PenaltyNewton(const System& system, const BoundsOptions& options, bool has_guess)
      : system_(system),
        tolerance_(options.tolerance),
        size_of_data_(system.size_of_data()),
        linearisation_(system),
        solver_(system.matrix(), system.is_symmetric(), options.linear),
        path_end_(make_vector(map_of(*system.matrix()))),
        phase_(has_guess ? Phase::exact : Phase::unconstrained) {}

  void residual(const Vector& x, Vector& f) override { system_.residual(x, f); }

  Verdict judge(const NewtonIterate& iterate) override {
    const double before = std::exchange(misfit_, system_.largest(iterate.f));
    worst_row_ = system_.worst_row(iterate.x, iterate.f);
    if (misfit_ == 0 || (phase_ == Phase::exact && is_solved())) return Verdict::converged;
    if (iterate.iteration == 0) return Verdict::go_on;
    if (phase_ != Phase::exact) {
      follow_path(iterate);
      return Verdict::go_on;
    }
    if (misfit_ < 0.1 * milestone_) {
      milestone_ = misfit_;
      exact_steps_ = 0;
    }
    stalls_ =
        changes_ == 0 && misfit_ > 0.5 * before && !settling_.is_shrinking() ? stalls_ + 1 : 0;
    return stalls_ < 3 ? Verdict::go_on : Verdict::failed;
  }

  bool direction(const Vector& x, const Vector& /*f*/, Vector& step) override {
    if (phase_ == Phase::exact) {
      if (active_set_step(x, step)) return true;
      return target_ < last_target && return_to_path(x, step);
    }
    changes_ = linearisation_.penalise(x, penalty_);
    return solve_linear(step, rough_reduction);
  }

  std::optional<double> step_length(const Vector& x, const Vector& /*f*/,
                                    const Vector& step) override {
    if (phase_ != Phase::penalised || !system_.is_symmetric()) return 1.0;
    return linearisation_.best_length(x, step, penalty_);
  }

  long long linear_iterations() { return linear_iterations_ += solver_.take_iterations(); }
  [[nodiscard]] bool was_direct() const { return solver_.was_direct(); }

 private:
  enum class Phase { unconstrained, penalised, exact, returning };

  /// With room for the final snap to the bounds.
  [[nodiscard]] double goal() const { return tolerance_ / 4; }

  // An x that runs off along a null vector makes any residual look small, so the data have a say.
  [[nodiscard]] bool is_solved() const {
    if (worst_row_ > goal() || misfit_ > m_matrix::most_lost_to_rounding * size_of_data_)
      return false;
    if (settling_.has_settled(tolerance_)) return true;
    const bool only_rounding_is_left = worst_row_ == 0 && !settling_.is_shrinking();
    return only_rounding_is_left && (settling_.is_small() || misfit_ <= 1e-6 * size_of_data_);
  }

  bool solve_linear(Vector& step, double reduction) {
    solver_.update(linearisation_.diagonal());
    return solver_.solve(linearisation_.right_side(), step, reduction);
  }

  // False if the sets keep changing, as they may cycle unless A is an M-matrix.
  bool active_set_step(const Vector& x, Vector& step) {
    changes_ = linearisation_.hold(x);
    if (changes_ > 0 && ++exact_steps_ > patience && target_ < last_target) return false;
    const double final_reduction = std::clamp(0.1 * goal() / worst_row_, 1e-8, rough_reduction);
    if (!solve_linear(step, changes_ > 0 ? rough_reduction : final_reduction)) return false;
    const Values values = write_values(step);
    combine(values, 1, values, 1, read_values(linearisation_.jump()));
    const double size = system_.largest(step);
    settling_.record_step(size > 0 ? size / std::max(system_.largest(x), size) : 0, changes_ > 0);
    return true;
  }

  bool return_to_path(const Vector& x, Vector& step) {
    if (penalty_ == 0) {  // The guess was no good.
      phase_ = Phase::unconstrained;
      return direction(x, x, step);
    }
    phase_ = Phase::returning;
    target_ *= 100;
    combine(write_values(step), 1, read_values(*path_end_), -1, read_values(x));
    return true;
  }

  void follow_path(const NewtonIterate& iterate) {
    if (phase_ == Phase::unconstrained) {
      // A penalty as stiff as A is for the excess halves that. With no excess there is no path.
      const std::optional<double> stiffness = linearisation_.stiffness_of_excess(iterate.x);
      penalty_ = std::max(stiffness.value_or(1), least_penalty);
      if (!stiffness) return leave_path(iterate.x);
    } else if (phase_ == Phase::penalised) {
      // After a retreat each penalty is solved for almost to the end.
      const double lag = linearisation_.lag(iterate.x);
      const bool is_near =
          iterate.step_length >= 0.5 && lag <= (target_ == first_target ? 2 : 0.01);
      if (is_near && penalty_ >= target_) return leave_path(iterate.x);
      if (is_near) penalty_ *= penalty_growth;
    }
    phase_ = Phase::penalised;
  }

  void leave_path(const Vector& x) {
    Kokkos::deep_copy(write_values(*path_end_), read_values(x));
    phase_ = Phase::exact;
    milestone_ = HUGE_VAL;
    settling_ = {};
  }

  const System& system_;
  double tolerance_, size_of_data_;
  Linearisation linearisation_;
  m_matrix::JacobianSolver solver_;
  Teuchos::RCP<Vector> path_end_;
  Phase phase_;
  double penalty_ = 0;
  double target_ = first_target;  ///< The penalty at which the active-set method takes over.
  double changes_ = 0, misfit_ = 0, worst_row_ = 0;
  m_matrix::Settling settling_;
  double milestone_ = HUGE_VAL;  ///< The residual when it last fell tenfold.
  int exact_steps_ = 0;          ///< Since then.
  int stalls_ = 0;
  long long linear_iterations_ = 0;
};

std::string explain(NewtonStop stop, const System& system) {
  const char* const demand =
      system.is_symmetric()
          ? "the matrix is positive definite, or that bounds hold its null vectors"
          : "the matrix, which is not symmetric, is an M-matrix";
  return concat(
      stop == NewtonStop::converged ? "the residual rose at the bounds" : describe(stop),
      "; there may be no solution. Check that ", demand,
      "; if so, raise Maximum Iterations or the Tolerance, or try the Preconditioner Direct");
}

}  // namespace

SolveReport solve(const System& system, Vector& x, const BoundsOptions& options) {
  PenaltyNewton newton(system, options, system.largest(x) > 0);
  system.project(x);
  const NewtonResult result =
      solve_newton(newton, x, {options.maximum_iterations, LineSearch::own});
  if (std::isinf(system.largest(x))) Kokkos::deep_copy(write_values(x), 0.0);
  const Teuchos::RCP<Vector> residual = make_vector(map_of(x));
  system.snap(x, *residual);
  system.residual(x, *residual);
  const double misfit = system.largest(*residual);
  SolveReport report;
  report.converged = misfit == 0 || (result.stop == NewtonStop::converged &&
                                     system.worst_row(x, *residual) <= options.tolerance);
  report.residual = misfit == 0 ? 0 : misfit / std::max(system.largest(x), misfit);
  report.nonlinear_iterations = result.iterations;
  report.linear_iterations = newton.linear_iterations();
  if (report.converged) return report;
  report.failure = explain(result.stop, system);
  using Choice = LinearOptions::Preconditioner;
  if (options.linear.preconditioner != Choice::automatic || newton.was_direct() ||
      result.stop != NewtonStop::rejected)
    return report;

  // On an ill-conditioned matrix multigrid can reduce the residual and leave the error.
  BoundsOptions exact = options;
  exact.linear.preconditioner = Choice::direct;
  Kokkos::deep_copy(write_values(x), 0.0);
  SolveReport second = solve(system, x, exact);
  second.nonlinear_iterations += report.nonlinear_iterations;
  second.linear_iterations += report.linear_iterations;
  return second;
}

}  // namespace ampotis::detail::bounds
