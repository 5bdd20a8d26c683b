#include <algorithm>
#include <ampotis/complementarity/detail/jacobi_newton/solver.hpp>
#include <ampotis/complementarity/detail/m_matrix/checks.hpp>
#include <ampotis/core/detail/text.hpp>

namespace ampotis::detail::jacobi_newton {
namespace {

using Rows = DeviceRows<const double>;
using Form = JacobiNewtonOptions::Formulation;

GraphPoints make_points(const Values& u) {
  const auto count = static_cast<Index>(u.size());
  return {u, zeros<double>("f(u)", count), zeros<double>("du/dv", count)};
}

/// Row i of B x, where B is A without its diagonal.
KOKKOS_INLINE_FUNCTION double coupling(const Rows& rows, Index i, const ConstValues& x) {
  double sum = 0;
  for (std::size_t k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
    if (rows.columns(k) != i) sum += rows.values(k) * x(rows.columns(k));
  }
  return sum;
}

/// result = weight b - B x.
void subtract_coupling(double weight, const ConstValues& b, const Rows& rows, const ConstValues& x,
                       const Values& result) {
  for_each(
      "subtract coupling", rows.rows,
      KOKKOS_LAMBDA(Index i) { result(i) = weight * b(i) - coupling(rows, i, x); });
}

/// f = b - v - A u.
m_matrix::Imbalance find_defect(const Rows& rows, const ConstValues& d, const ConstValues& u,
                                const ConstValues& v, const ConstValues& b, double row_tolerance,
                                const Values& f) {
  return local_sum<m_matrix::Imbalance>(
      "Jacobi-Newton defect", rows.rows, KOKKOS_LAMBDA(Index i, m_matrix::Imbalance & sums) {
        const double inflow = -coupling(rows, i, u);
        const double amount = fabs(v(i)) + fabs(b(i));
        f(i) = b(i) - v(i) - (d(i) * u(i) - inflow);
        const double weight =
            m_matrix::penalty_weight(fabs(d(i) * u(i)), fabs(v(i)) + fabs(inflow));
        // Twice the terms, as u comes from a scalar solve that rounds too.
        sums.add(weight * f(i), 2 * weight * (amount + fabs(d(i) * u(i)) + fabs(inflow)),
                 weight * amount, row_tolerance);
      });
}

void to_unknown(Form form, const ConstValues& u, const ConstValues& v, const ConstValues& d,
                const GraphPoints& knees, const Values& x) {
  for_each(
      "start Jacobi-Newton", static_cast<Index>(x.size()), KOKKOS_LAMBDA(Index i) {
        x(i) = u(i);
        if (form == Form::right) x(i) = v(i) + d(i) * u(i);
        if (form == Form::v) x(i) = v(i);
        if (form == Form::tau) x(i) = u(i) > knees.u(i) ? knees.v(i) + (u(i) - knees.u(i)) : v(i);
      });
}

/// f' + d, with f' at least `least_slope` d. Where f' dwarfs d, u cannot move its neighbours, and
/// the row is left out of the solve.
void fill_diagonal(const GraphPoints& points, const ConstValues& d, double least_slope,
                   const Values& diagonal) {
  for_each(
      "Jacobi-Newton diagonal", static_cast<Index>(d.size()), KOKKOS_LAMBDA(Index i) {
        const double du_dv = points.du_dv(i);
        const bool held = du_dv < 1e-290 || (d(i) > 0 && d(i) * du_dv < 1e-15);
        diagonal(i) = held ? HUGE_VAL : fmax(1 / du_dv, least_slope * d(i)) + d(i);
      });
}

/// Turns the linearised change of xi, given in `step`, into one of the formulation's unknown.
void change_coordinate(Form form, const GraphPoints& points, const ConstValues& d,
                       const GraphPoints& knees, const ConstValues& f, const Values& step) {
  for_each(
      "Jacobi-Newton step", static_cast<Index>(step.size()), KOKKOS_LAMBDA(Index i) {
        const GraphPoint point = points.get(i);
        const bool along_v = form == Form::v || (form == Form::tau && point.u <= knees.u(i));
        step(i) *= along_v ? 1 / (1 + d(i) * point.du_dv) : point.du_dxi(d(i));
        if (form == Form::left || form == Form::inexact_left) step(i) += f(i);
      });
}

/// f is defined for u >= 0 only, and an infinite slope would never let u leave 0.
void step_within_domain(const ConstValues& u, const ConstValues& step, const Values& next) {
  for_each(
      "step within u > 0", static_cast<Index>(u.size()), KOKKOS_LAMBDA(Index i) {
        const double moved = u(i) + step(i);
        next(i) = moved > 0 ? moved : 1e-3 * u(i);
      });
}

double largest_magnitude(const ConstValues& values) {
  return local_max(
      "largest residual", static_cast<Index>(values.size()),
      KOKKOS_LAMBDA(Index i, double& largest) { largest = fmax(largest, fabs(values(i))); });
}

/// What the extension of f below zero has had to supply.
double overdraft(const GraphPoints& points, const ConstValues& d) {
  return local_sum(
      "sum negative content", static_cast<Index>(d.size()),
      KOKKOS_LAMBDA(Index i, double& sum) { sum -= fmin(0.0, points.v(i) + d(i) * points.u(i)); });
}

}  // namespace

Solver::Solver(const Curve& f, const Teuchos::RCP<const Matrix>& matrix, bool symmetric,
               const JacobiNewtonOptions& options)
    : f_(f),
      matrix_(matrix),
      options_(options),
      comm_(communicator_of(*map_of(*matrix))),
      import_(matrix),
      linear_(matrix, symmetric, options.linear),
      d_(m_matrix::diagonal_of(*matrix)),
      diagonal_(uninitialised<double>("diagonal", static_cast<Index>(d_.size()))),
      x_(make_vector(map_of(*matrix))),
      u_(make_vector(map_of(*matrix))),
      rhs_(make_vector(map_of(*matrix))),
      change_(make_vector(map_of(*matrix))),
      points_(make_points(write_values(*u_))) {
  // The inexact form's own residual can vanish far from the solution.
  if (options.formulation == Formulation::inexact_left) {
    options_.stopping = JacobiNewtonOptions::Stopping::balance;
  }
  if (options.formulation != Formulation::tau) return;
  knees_ = make_points(zeros<double>("knees", static_cast<Index>(d_.size())));
  f_.at_unit_slope(knees_);
}

bool Solver::is_left() const {
  return options_.formulation == Formulation::left ||
         options_.formulation == Formulation::inexact_left;
}

void Solver::locate(const Vector& x) {
  const ConstValues unknown = read_values(x);
  const Values xi = write_values(*rhs_);
  if (is_left()) subtract_coupling(1, read_values(*b_), read_rows(*matrix_), import_(x), xi);
  switch (options_.formulation) {
    case Formulation::right:
      return f_.at_xi(unknown, d_, points_);
    case Formulation::left:
      return f_.at_xi(xi, d_, points_);
    case Formulation::inexact_left:
      return f_.below_xi(xi, d_, unknown, std::pow(0.1, steps_), points_);
    case Formulation::u:
      return f_.at_u(unknown, points_);
    case Formulation::v:
      return f_.at_xi(unknown, {}, points_);
    case Formulation::tau:
      return f_.at_tau(unknown, knees_, points_);
  }
}

// `f` is the formulation's residual with its sign turned.
void Solver::residual(const Vector& x, Vector& f) {
  locate(x);
  imbalance_ = find_defect(read_rows(*matrix_), d_, import_(*u_), points_.v, read_values(*b_),
                           row_tolerance_, write_values(f))
                   .over(comm_);
  if (is_left()) combine(write_values(f), 1, points_.u, -1, read_values(x));
  error_ = error(f);
}

double Solver::error(const Vector& f) const {
  if (options_.stopping == JacobiNewtonOptions::Stopping::balance) return imbalance_.relative();
  return comm_.max(largest_magnitude(read_values(f)));
}

// With W = g', the left forms' (I + W B) step = f is solved as step = f + W y, (I + B W) y = -B f,
// which is the right form's system. Solving that for W y keeps a symmetric A symmetric.
bool Solver::direction(const Vector& /*x*/, const Vector& f, Vector& step) {
  const Rows rows = read_rows(*matrix_);
  if (is_left()) subtract_coupling(0, read_values(f), rows, import_(f), write_values(*rhs_));
  const Vector& rhs = *(is_left() ? rhs_.get() : &f);
  const double quadratic = std::min(imbalance_.relative(), 1e-3);
  const double reduction = std::max(imbalance_.reduction_for(options_.tolerance), quadratic);
  const auto solve_with = [&](double least_slope) {
    fill_diagonal(points_, d_, least_slope, diagonal_);
    linear_.update(diagonal_);
    return linear_.solve(rhs, *change_, reduction);
  };
  // A convex f may have no slope at the start, which makes a closed system singular.
  if (!solve_with(0) && !solve_with(1e-6)) return false;
  subtract_coupling(1, read_values(rhs), rows, import_(*change_), write_values(step));
  if (options_.formulation != Formulation::right) {
    change_coordinate(options_.formulation, points_, d_, knees_, read_values(f),
                      write_values(step));
  }
  ++steps_;
  return true;
}

void Solver::advance(const Vector& x, const Vector& step, double length, Vector& next) {
  if (options_.formulation != Formulation::u) return NewtonProblem::advance(x, step, length, next);
  step_within_domain(read_values(x), read_values(step), write_values(next));
}

Verdict Solver::judge(const NewtonIterate& /*iterate*/) {
  if (!(error_ <= options_.tolerance)) return Verdict::go_on;
  const bool balances = options_.stopping == JacobiNewtonOptions::Stopping::balance;
  if (balances && !imbalance_.meets(options_.tolerance)) return Verdict::go_on;
  // The iterates all err to one side, so a loss near the tolerance would pile up over time steps.
  const bool loses =
      balances && std::abs(imbalance_.net) > 0.01 * options_.tolerance * imbalance_.amount;
  const bool may_polish = !polished_ && steps_ < options_.maximum_iterations;
  polished_ = true;
  return loses && may_polish ? Verdict::go_on : Verdict::converged;
}

SolveReport Solver::solve(const Vector& b, Vector& u, Vector& v) {
  b_ = &b;
  steps_ = 0;
  polished_ = false;
  Kokkos::deep_copy(points_.u, read_values(u));
  to_unknown(options_.formulation, read_values(u), read_values(v), d_, knees_, write_values(*x_));
  const NewtonResult result =
      solve_newton(*this, *x_, {options_.maximum_iterations, LineSearch::full_step});
  Kokkos::deep_copy(write_values(u), points_.u);
  Kokkos::deep_copy(write_values(v), points_.v);

  SolveReport report{result.stop == NewtonStop::converged, error_, steps_,
                     linear_.take_iterations(), ""};
  if (!report.converged) {
    report.failure = concat(describe(result.stop), "; try ",
                            options_.formulation == Formulation::right
                                ? "more iterations or the direct solver"
                                : "right Jacobi-Newton, which converges from any start");
  } else if (comm_.sum(overdraft(points_, d_)) > 10 * options_.tolerance * imbalance_.amount) {
    report.converged = false;
    report.failure = "there is no solution with u >= 0: more is taken out than there is";
  }
  return report;
}

SolveReport solve_checked(const Curve& f, const Matrix& A, const Vector& b, Vector& u,
                          const JacobiNewtonOptions& options, Vector* f_of_u) {
  m_matrix::require_limits(options.tolerance, options.maximum_iterations);
  const Teuchos::RCP<const Matrix> matrix = standard_copy(A, "A");
  m_matrix::require_signs(*matrix, "A");
  m_matrix::require_finite(*matrix, b, "b");
  m_matrix::require_finite(*matrix, u, "u");
  if (f_of_u != nullptr) require_same_map(*matrix, *f_of_u, "f_of_u");
  const Teuchos::RCP<Vector> v =
      f_of_u != nullptr ? Teuchos::rcpFromRef(*f_of_u) : make_vector(map_of(u));
  const Values start = write_values(u);
  f.at_u(start, {start, write_values(*v),
                 uninitialised<double>("du/dv", static_cast<Index>(start.size()))});
  Solver solver(f, matrix, !m_matrix::find_asymmetry(*matrix), options);
  solver.judge_each_row();
  return solver.solve(b, u, *v);
}

}  // namespace ampotis::detail::jacobi_newton
