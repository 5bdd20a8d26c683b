#include <algorithm>
#include <ampotis/complementarity/detail/m_matrix/jacobian_solver.hpp>

namespace ampotis::detail::m_matrix {
namespace {

constexpr double set_up_cost = 15;  // In multigrid iterations.
constexpr int multigrid_round = 30;
constexpr int most_rounds = 10;

/// Where KLU2 beats MueLu: on chains, on five-point grids of middling size, and on anything small.
bool factors_faster(double rows, double entries) {
  return entries <= 3 * rows || rows <= (entries <= 5 * rows ? 12000 : 4000);
}

/// Whether this rank's rows lie in a narrow band, as a beam's do. Its factors then have no more.
bool is_narrow_band(const Matrix& matrix) {
  constexpr Index widest = 8;
  const DeviceRows<const double> rows = read_rows(matrix);
  const double reach = local_max(
      "band width", rows.rows, KOKKOS_LAMBDA(Index i, double& largest) {
        for (std::size_t k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          if (rows.columns(k) < rows.rows)
            largest = fmax(largest, fabs(static_cast<double>(rows.columns(k) - i)));
        }
      });
  return reach <= widest && local_count(*column_map_of(matrix)) <= rows.rows + 2 * widest;
}

/// Sets `x` to r over the diagonal in the rows that their diagonal holds, as a penalty does, and to
/// zero elsewhere. Returns the sum of r^2 in those rows.
double solve_held_rows(const Matrix& matrix, const ConstValues& r, const Values& x) {
  constexpr double least_dominance = 1e4;
  const DeviceRows<const double> rows = read_rows(matrix);
  return local_sum(
      "solve held rows", rows.rows, KOKKOS_LAMBDA(Index i, double& sum) {
        double diagonal = 0, others = 0;
        for (std::size_t k = rows.offsets(i); k < rows.offsets(i + 1); ++k)
          (rows.columns(k) == i ? diagonal : others) += fabs(rows.values(k));
        const bool is_held = diagonal > least_dominance * others;
        x(i) = is_held ? r(i) / diagonal : 0;
        sum += is_held ? r(i) * r(i) : 0;
      });
}

/// Takes the result of `solve_held_rows`, laid out by columns, off `r`, with no rounding left over.
void subtract_held_rows(const Matrix& matrix, const ConstValues& x, const Values& r) {
  const DeviceRows<const double> rows = read_rows(matrix);
  for_each(
      "subtract held rows", rows.rows, KOKKOS_LAMBDA(Index i) {
        if (x(i) != 0) r(i) = 0;
        for (std::size_t k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          if (rows.columns(k) != i) r(i) -= rows.values(k) * x(rows.columns(k));
        }
      });
}

LinearSettings settings_for(Preconditioning kind, bool symmetric, const LinearOptions& options) {
  LinearSettings settings;
  settings.krylov = symmetric ? Krylov::cg : Krylov::gmres;
  settings.preconditioning = kind;
  settings.symmetric = symmetric;
  settings.maximum_iterations = kind == Preconditioning::multigrid ? multigrid_round : 20000;
  settings.belos = options.belos;
  settings.ifpack2 = options.ifpack2;
  settings.muelu = options.muelu;
  if (kind == Preconditioning::direct) {
    settings.krylov = Krylov::none;
    settings.belos = nullptr;
  }
  return settings;
}

}  // namespace

JacobianSolver::JacobianSolver(const Teuchos::RCP<const Matrix>& matrix, bool symmetric,
                               LinearOptions options)
    : part_(matrix), symmetric_(symmetric), options_(std::move(options)) {
  // Refuses a misspelt entry now, even if its package is never needed.
  if (options_.muelu || options_.belos) {
    solver_.emplace(settings_for(Preconditioning::multigrid, symmetric, options_));
  }
  if (options_.ifpack2) solver_.emplace(settings_for(Preconditioning::ilu, symmetric, options_));
  solver_.reset();
}

Preconditioning JacobianSolver::choose() const {
  using Choice = LinearOptions::Preconditioner;
  switch (options_.preconditioner) {
    case Choice::multigrid:
      return Preconditioning::multigrid;
    case Choice::ilu:
      return Preconditioning::ilu;
    case Choice::relaxation:
      return Preconditioning::relaxation;
    case Choice::diagonal:
      return Preconditioning::jacobi;
    case Choice::direct:
      return Preconditioning::direct;
    case Choice::automatic:
      break;
  }
  const Map& map = *map_of(*part_.matrix());
  const double entries =
      communicator_of(map).sum(static_cast<double>(read_rows(*part_.matrix()).values.size()));
  return factors_faster(static_cast<double>(global_count(map)), entries) ||
                 !communicator_of(map).any(!is_narrow_band(*part_.matrix()))
             ? Preconditioning::direct
             : Preconditioning::multigrid;
}

void JacobianSolver::update(const ConstValues& diagonal) {
  fresh_ = false;
  if (part_.update(diagonal)) {
    solver_.reset();
    r_ = make_vector(map_of(*part_.matrix()));
    x_ = make_vector(map_of(*part_.matrix()));
    held_ = make_vector(map_of(*part_.matrix()));
  }
  needs_set_up_ = needs_set_up_ || !solver_ || kind_ != Preconditioning::multigrid ||
                  iterations_lost_ > set_up_cost || updates_without_reuse_ > 0;
  updates_without_reuse_ = std::max(0, updates_without_reuse_ - 1);
}

void JacobianSolver::set_up(Preconditioning kind) {
  if (!solver_ || kind != kind_) solver_.emplace(settings_for(kind, symmetric_, options_));
  kind_ = kind;
  was_direct_ = was_direct_ && kind == Preconditioning::direct;
  solver_->set_matrix(part_.matrix());
  needs_set_up_ = false;
  fresh_ = true;
  iterations_lost_ = 0;
}

LinearResult JacobianSolver::attempt(double target) {
  const LinearResult result = solver_->solve(*r_, *x_, {0, target});
  iterations_ += result.iterations;
  if (result.iterations == 0) return result;
  const double digits =
      std::clamp(std::log10(result.initial_residual / result.residual), 0.1, 16.0);
  if (fresh_) {
    iterations_per_digit_ = result.iterations / digits;
  } else {
    iterations_lost_ += std::max(0.0, result.iterations - iterations_per_digit_ * digits);
  }
  return result;
}

LinearResult JacobianSolver::solve_part(double target) {
  if (needs_set_up_) set_up(choose());
  LinearResult result = attempt(target);
  if (kind_ != Preconditioning::multigrid) return result;
  const double initial = result.initial_residual;
  for (int round = 0; round < most_rounds && !result.converged; ++round) {
    const bool gaining = result.residual < 0.3 * result.initial_residual;
    if (fresh_ && (!gaining || result.iterations < multigrid_round)) break;
    if (!fresh_) {
      updates_without_reuse_ = 3;  // The matrix is changing too fast for a set-up to last.
      set_up(kind_);
    }
    result = attempt(target);
  }
  const bool automatic = options_.preconditioner == LinearOptions::Preconditioner::automatic;
  if (automatic && result.residual > std::max(target, 0.01 * initial)) {
    set_up(Preconditioning::direct);
    result = attempt(target);
  }
  return result;
}

bool JacobianSolver::solve(const Vector& r, Vector& x, double reduction) {
  part_.reduce(r, x, *r_, symmetric_);
  const Communicator comm = communicator_of(*map_of(r));
  const double given = norm(comm, read_values(*r_));
  if (given == 0) return true;
  // Where penalties make up most of the norm, reducing it would solve no other row.
  const double held =
      comm.sum(solve_held_rows(*part_.matrix(), read_values(*r_), write_values(*held_)));
  const bool hides = held > 0.99 * given * given;
  if (hides)
    subtract_held_rows(*part_.matrix(), ColumnImport(part_.matrix())(*held_), write_values(*r_));
  const double size = hides ? norm(comm, read_values(*r_)) : given;
  Kokkos::deep_copy(write_values(*x_), 0.0);
  const bool gained = size == 0 || solve_part(reduction * size).residual < 0.9 * size;
  if (hides) combine(write_values(*x_), 1, read_values(*x_), 1, read_values(*held_));
  part_.expand(*x_, x);
  return gained;
}

}  // namespace ampotis::detail::m_matrix
