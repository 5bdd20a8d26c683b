#include <ampotis/complementarity/detail/piecewise_linear/grid_solver.hpp>
#include <ampotis/core/detail/flush_to_zero.hpp>
#include <ampotis/core/detail/vectors.hpp>

namespace ampotis::detail::piecewise_linear {
namespace {

constexpr double dry_storage = 1e-8;
constexpr int most_cycles = 30;
/// Factors serve later sign patterns too, for as long as this many iterations are enough.
constexpr int most_with_factors = 6;
constexpr int solves_between_tries = 40;
constexpr int most_grid_iterations = 100;
// While signs still change, a linear solve need only get them right. Later iterations solve fully,
// as the proof of finite termination asks.
constexpr int rough_iterations = 8;
constexpr double rough_reduction = 3e-3;

void apply_rows(const GridMultigrid& matrix, const double* x, double* y) {
  const GridRows rows = matrix.rows();
  const double* const storage = matrix.storage().data();
  for_each(
      "grid solver: apply", matrix.cells().own,
      KOKKOS_LAMBDA(Index k) { y[k] = (storage[k] + rows.outflow[k]) * x[k] - rows.gained(x, k); });
}

// What is within the rounding of a row's terms counts as zero.
void find_grid_defect(const GridMultigrid& matrix, const double* area, const double* floor,
                      const double* b, const double* x, double* f) {
  const GridRows rows = matrix.rows();
  for_each(
      "grid solver: defect", matrix.cells().own, KOKKOS_LAMBDA(Index k) {
        const double above = x[k] - floor[k];
        const double lost = rows.outflow[k] * x[k];
        const double defect =
            b[k] - (above > 0 ? area[k] : dry_storage) * above - lost + rows.gained(x, k);
        f[k] = fabs(defect) <= 4e-15 * (fabs(lost) + fabs(b[k]) + fabs(x[k])) ? 0 : defect;
      });
}

void choose_storage(const Values& storage, const Values& area, const Values& floor,
                    const ConstValues& x) {
  for_each(
      "grid solver: signs", static_cast<Index>(x.size()),
      KOKKOS_LAMBDA(Index k) { storage(k) = x(k) > floor(k) ? area(k) : dry_storage; });
}

}  // namespace

GridSolver::GridSolver(const MaskedGrid& grid, const Communicator& comm,
                       std::unique_ptr<GridFactors> factors)
    : comm_(comm),
      multigrid_(grid, comm),
      factors_(std::move(factors)),
      area_(zeros<double>("area", cells().own)),
      floor_(zeros<double>("floor", cells().own)),
      b_(zeros<double>("right side", cells().own)),
      x_(zeros<double>("solution", cells().own)),
      with_halo_(zeros<double>("solution with halo", cells().size)),
      krylov_(comm_, most_cycles, cells().size - cells().own),
      iterate_(make_vector(make_map(comm_, cells().own))),
      root_count_(std::sqrt(comm_.sum(cells().own))) {}

void GridSolver::residual(const Vector& x, Vector& f) {
  Kokkos::deep_copy(slice(with_halo_, 0, cells().own), read_values(x));
  cells().halo.fill(comm_, with_halo_);
  find_grid_defect(multigrid_, area_.data(), floor_.data(), b_.data(), with_halo_.data(),
                   write_values(f).data());
}

bool GridSolver::solve_linear(const Vector& f, Vector& step, double goal) {
  const auto search = [&](const Values& defect, const Values& direction, const Values& image) {
    has_factors_ ? factors_->solve(defect, direction) : multigrid_.cycle(defect, direction);
    cells().halo.fill(comm_, direction);
    apply_rows(multigrid_, direction.data(), image.data());
  };
  const LinearResult result = krylov_.solve(search, read_values(f), write_values(step), norm_, goal,
                                            has_factors_ ? most_with_factors : most_cycles);
  report_.linear_iterations += result.iterations;
  linear_norm_ = result.residual;
  return result.converged;
}

bool GridSolver::direction(const Vector& x, const Vector& f, Vector& step) {
  choose_storage(multigrid_.storage(), area_, floor_, read_values(x));
  multigrid_.take_storage();
  const bool signs_change = norm_ > 2 * linear_norm_;
  const bool rough = signs_change && report_.nonlinear_iterations < rough_iterations;
  const double goal = std::max(0.7 * goal_, (rough ? rough_reduction : 1e-7) * least_norm_);
  if (solves_to_factor_ == 0) {
    if (solve_linear(f, step, goal)) return true;
    solves_to_factor_ = solves_between_tries;
  }
  if (has_factors_ && solve_linear(f, step, goal)) return true;
  factors_->factor(multigrid_.finest());
  has_factors_ = true;
  solve_linear(f, step, goal);
  return true;
}

Verdict GridSolver::judge(const NewtonIterate& iterate) {
  norm_ = iterate.norm;

  // A cell that turns wet makes the residual leap, without the rest having got worse.
  least_norm_ = iterate.iteration == 0 ? norm_ : std::min(least_norm_, norm_);
  report_.nonlinear_iterations = iterate.iteration;
  if (iterate.iteration == 0) goal_ = std::min(goal_, std::max(0.1 * norm_, 1e-3 * goal_));
  return norm_ <= goal_ ? Verdict::converged : Verdict::go_on;
}

SolveReport GridSolver::solve(double tolerance) {
  const FlushToZero flush;  // Corrections die away into dry land.
  report_ = {};
  linear_norm_ = 0;
  has_factors_ = false;
  solves_to_factor_ = std::max(solves_to_factor_ - 1, 0);
  goal_ = tolerance * root_count_;
  multigrid_.take_faces();
  Kokkos::deep_copy(write_values(*iterate_), x_);
  const NewtonResult result =
      solve_newton(*this, *iterate_, {most_grid_iterations, LineSearch::full_step});
  Kokkos::deep_copy(x_, read_values(*iterate_));
  report_.residual = result.norm / root_count_;
  report_.converged = report_.residual <= tolerance;
  if (!report_.converged) report_.failure = describe(result.stop);
  return report_;
}

}  // namespace ampotis::detail::piecewise_linear
