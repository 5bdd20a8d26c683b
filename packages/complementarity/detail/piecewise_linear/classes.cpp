#include <ampotis/complementarity/detail/m_matrix/checks.hpp>
#include <ampotis/complementarity/detail/piecewise_linear/classes.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>

namespace ampotis::detail::piecewise_linear {
namespace {

/// With sums that only rounding keeps from zero set to zero.
Values row_sums(const Matrix& matrix) {
  const DeviceRows<const double> rows = read_rows(matrix);
  Values sums = uninitialised<double>("row sums", rows.rows);
  for_each(
      "sum rows", rows.rows, KOKKOS_LAMBDA(Index i) {
        double sum = 0, size = 0;
        for (std::size_t k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          sum += rows.values(k);
          size += fabs(rows.values(k));
        }
        sums(i) = fabs(sum) <= 8 * DBL_EPSILON * size ? 0 : sum;
      });
  return sums;
}

/// Positive in the pools that are not diagonally dominant, whose class the row sums do not tell.
Values find_undecided(const Pools& pools, const ConstValues& sums) {
  Values undecided = uninitialised<double>("undecided pools", static_cast<Index>(sums.size()));
  for_each(
      "mark negative row sums", static_cast<Index>(sums.size()),
      KOKKOS_LAMBDA(Index i) { undecided(i) = sums(i) < 0 ? 1 : 0; });
  pools.sum(undecided);
  return undecided;
}

/// T with the first diagonal entry of each undecided pool doubled. For both classes that is a
/// Stieltjes matrix.
class PinnedMatrix {
 public:
  PinnedMatrix(const Teuchos::RCP<const Matrix>& matrix, const ConstValues& diagonal)
      : matrix_(matrix), diagonal_(diagonal), solver_(matrix, true, {}) {
    solver_.update(diagonal);
  }

  /// Solves to rounding, if it can.
  Teuchos::RCP<Vector> solve(const ConstValues& b) {
    Teuchos::RCP<Vector> solution = make_vector(map_of(*matrix_));
    const Teuchos::RCP<Vector> defect = make_vector(map_of(*matrix_));
    const Teuchos::RCP<Vector> change = make_vector(map_of(*matrix_));
    const DeviceRows<const double> rows = read_rows(*matrix_);
    const ConstValues diagonal = diagonal_;
    ColumnImport import(matrix_);
    for (int pass = 0; pass < 3; ++pass) {
      const ConstValues x = import(*solution);
      const Values r = write_values(*defect);
      for_each(
          "pinned defect", rows.rows, KOKKOS_LAMBDA(Index i) {
            const double pin = diagonal(i) - rows.values(rows.find(i, i));
            r(i) = diagonal(i) == HUGE_VAL ? 0 : b(i) - rows.times(i, x) - pin * x(i);
          });
      if (!solver_.solve(*defect, *change, 1e-7)) break;
      combine(write_values(*solution), 1, read_values(*solution), 1, read_values(*change));
    }
    return solution;
  }

 private:
  Teuchos::RCP<const Matrix> matrix_;
  ConstValues diagonal_;
  m_matrix::JacobianSolver solver_;
};

/// Finds the class of each undecided pool and its null vector, and marks the pools of neither
/// class. With M the pinned matrix, w > 0 and M w > 0 prove that M is an M-matrix. Then v = M^-1
/// (the pin) is positive, T v vanishes but for the first row, and v . T v has the sign of T's least
/// eigenvalue.
Values classify(const Teuchos::RCP<const Matrix>& matrix, const ConstValues& undecided,
                Balances& balances) {
  const DeviceRows<const double> rows = read_rows(*matrix);
  const ConstValues diagonal = m_matrix::diagonal_of(*matrix);
  const Values pin = balances.pools.leaders();
  const Values pinned = uninitialised<double>("pinned diagonal", rows.rows);
  for_each(
      "pin pools", rows.rows, KOKKOS_LAMBDA(Index i) {
        pin(i) *= diagonal(i);
        pinned(i) = undecided(i) > 0 ? diagonal(i) + pin(i) : HUGE_VAL;
      });
  PinnedMatrix solver(matrix, pinned);
  const Teuchos::RCP<Vector> witness = solver.solve(diagonal);
  const Teuchos::RCP<Vector> candidate = solver.solve(pin);
  ColumnImport import_w(matrix), import_v(matrix);
  const ConstValues w = import_w(*witness), v = import_v(*candidate);

  Values refused = zeros<double>("refused rows", rows.rows);
  const Values energy = zeros<double>("v.Tv", rows.rows), size = zeros<double>("v.Dv", rows.rows);
  for_each(
      "test pinned solutions", rows.rows, KOKKOS_LAMBDA(Index i) {
        if (undecided(i) == 0) return;
        refused(i) = w(i) > 0 && rows.times(i, w) + pin(i) * w(i) > 0 ? 0 : 1;
        energy(i) = v(i) * rows.times(i, v);
        size(i) = v(i) * diagonal(i) * v(i);
      });
  for (const Values& values : {refused, energy, size}) balances.pools.sum(values);
  const Values weight = balances.weight;
  const Array<bool> closed = balances.closed;
  for_each(
      "classify pools", rows.rows, KOKKOS_LAMBDA(Index i) {
        if (undecided(i) == 0) return;
        closed(i) = fabs(energy(i)) <= 16 * DBL_EPSILON * size(i);
        weight(i) = closed(i) ? v(i) : 0;
        if (!closed(i) && energy(i) < 0) refused(i) = 1;
      });
  return refused;
}

}  // namespace

Solver checked_solver(const Teuchos::RCP<const Matrix>& matrix,
                      const PiecewiseLinearOptions& options, const std::string& name) {
  m_matrix::require_signs(*matrix, name);
  if (const auto asymmetry = m_matrix::find_asymmetry(*matrix)) {
    throw InputError(name, "must be symmetric: " + *asymmetry);
  }
  const Map& map = *map_of(*matrix);
  const Values ones = uninitialised<double>("capacity", local_count(map));
  Kokkos::deep_copy(ones, 1.0);
  const Values sums = row_sums(*matrix);
  Solver solver({matrix, sums, ones, zeros<double>("datum", local_count(*column_map_of(*matrix))),
                 0.5 * options.tolerance},
                options);
  const Values undecided = find_undecided(solver.balances().pools, sums);
  if (!m_matrix::first_marked_row(map, undecided)) return solver;
  if (const auto row =
          m_matrix::first_marked_row(map, classify(matrix, undecided, solver.balances()))) {
    throw InputError(name, concat("must be positive semidefinite, but its block of connected rows "
                                  "from row ",
                                  *row, " has a negative eigenvalue"));
  }
  return solver;
}

}  // namespace ampotis::detail::piecewise_linear
