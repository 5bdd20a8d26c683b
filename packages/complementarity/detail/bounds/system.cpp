#include <ampotis/complementarity/detail/bounds/system.hpp>
#include <ampotis/complementarity/detail/m_matrix/checks.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <cfloat>

namespace ampotis::detail::bounds {
namespace {

// Without a vector, all entries are `absent`.
Values own_copy(const Matrix& matrix, const Vector* vector, const std::string& name,
                double absent) {
  Values copy = uninitialised<double>(name, local_count(*map_of(matrix)));
  if (vector == nullptr) {
    Kokkos::deep_copy(copy, absent);
  } else {
    require_same_map(matrix, *vector, name);
    Kokkos::deep_copy(copy, read_values(*vector));
  }
  return copy;
}

enum Fault { entry_not_finite, bad_diagonal, bad_lower, bad_upper, crossed };

std::optional<long long> first_row_with(Fault fault, const Matrix& matrix, const Limits& limits) {
  const DeviceRows<const double> rows = read_rows(matrix);
  const Values marks = uninitialised<double>("faults", rows.rows);
  for_each(
      "find faults", rows.rows, KOKKOS_LAMBDA(Index i) {
        bool is_sound = true;
        if (fault == entry_not_finite) {
          for (std::size_t k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
            is_sound = is_sound && fabs(rows.values(k)) < HUGE_VAL;
          }
        }
        if (fault == bad_diagonal) is_sound = rows.values(rows.find(i, i)) > 0;
        if (fault == bad_lower) is_sound = limits.lower(i) < HUGE_VAL;
        if (fault == bad_upper) is_sound = limits.upper(i) > -HUGE_VAL;
        if (fault == crossed) is_sound = limits.lower(i) <= limits.upper(i);
        marks(i) = is_sound ? 0 : 1;
      });
  return m_matrix::first_marked_row(*map_of(matrix), marks);
}

}  // namespace

System::System(Teuchos::RCP<const Matrix> matrix, const Vector& b, const Vector* lower,
               const Vector* upper, const Names& names)
    : matrix_(std::move(matrix)),
      comm_(communicator_of(*map_of(*matrix_))),
      b_(own_copy(*matrix_, &b, names.right_side, 0)),
      diagonal_(m_matrix::diagonal_of(*matrix_)),
      limits_{own_copy(*matrix_, lower, names.lower, -HUGE_VAL),
              own_copy(*matrix_, upper, names.upper, HUGE_VAL)} {
  m_matrix::require_finite(*matrix_, b, names.right_side);
  const auto refuse = [&](Fault fault, const std::string& name, const std::string& cause) {
    if (const auto row = first_row_with(fault, *matrix_, limits_)) {
      throw InputError(name, concat(cause, " in row ", *row));
    }
  };
  refuse(entry_not_finite, names.matrix, "has an entry that is not finite");
  refuse(bad_diagonal, names.matrix,
         "must be positive definite or an M-matrix, but its diagonal is not positive");
  refuse(bad_lower, names.lower, "must be a number or minus infinity, but is not");
  refuse(bad_upper, names.upper, "must be a number or plus infinity, but is not");
  refuse(crossed, names.lower, "lies above " + names.upper);
  is_symmetric_ = !m_matrix::find_asymmetry(*matrix_);
}

double System::size_of_data() const {
  const ConstValues b = b_;
  const ConstValues diagonal = diagonal_;
  const Limits limits = limits_;
  return comm_.max(local_max(
      "size of data", rows(), KOKKOS_LAMBDA(Index i, double& largest) {
        largest = fmax(largest, fmax(fabs(b(i) / diagonal(i)), fabs(limits.project(i, 0))));
      }));
}

void System::gradient(const Vector& x, Vector& result) const {
  multiply(*matrix_, x, result);
  const Values values = write_values(result);
  combine(values, 1, values, -1, b_);
}

void System::residual(const Vector& x, Vector& result) const {
  gradient(x, result);
  const ConstValues at = read_values(x);
  const Values values = write_values(result);
  const ConstValues diagonal = diagonal_;
  const Limits limits = limits_;
  for_each(
      "complementarity residual", rows(), KOKKOS_LAMBDA(Index i) {
        // Not x - project(x - step), in which a step that is small beside x would be lost.
        const double step = values(i) / diagonal(i);
        const double most = at(i) - limits.lower(i);
        const double least = at(i) - limits.upper(i);
        values(i) = step > most ? most : step < least ? least : step;
      });
}

double System::worst_row(const Vector& x, const Vector& residual) const {
  const double size = largest(x);
  if (std::isinf(size) || std::isinf(largest(residual))) return HUGE_VAL;
  ColumnImport import(matrix_);
  const DeviceRows<const double> rows = read_rows(*matrix_);
  const ConstValues at = import(x), misfit = read_values(residual), b = b_, diagonal = diagonal_;
  return fmax(0.0, comm_.max(local_max(
                       "worst row", rows.rows, KOKKOS_LAMBDA(Index i, double& worst) {
                         double terms = fabs(b(i));
                         for (std::size_t k = rows.offsets(i); k < rows.offsets(i + 1); ++k)
                           terms += fabs(rows.values(k) * at(rows.columns(k)));
                         terms /= diagonal(i);
                         const double beyond = fabs(misfit(i)) - DBL_EPSILON * (size + 2 * terms);
                         if (beyond > 0)
                           worst = fmax(worst, beyond / fmax(fmin(terms, size), beyond));
                       })));
}

void System::project(Vector& x) const {
  const Values values = write_values(x);
  const Limits limits = limits_;
  for_each(
      "project", rows(), KOKKOS_LAMBDA(Index i) { values(i) = limits.project(i, values(i)); });
}

void System::snap(Vector& x, Vector& workspace) const {
  gradient(x, workspace);
  const ConstValues slope = read_values(workspace);
  const Values values = write_values(x);
  const ConstValues diagonal = diagonal_;
  const Limits limits = limits_;
  for_each(
      "snap to bounds", rows(), KOKKOS_LAMBDA(Index i) {
        const double swept = values(i) - slope(i) / diagonal(i);
        values(i) = limits.project(i, limits.side(i, swept) != 0 ? swept : values(i));
      });
}

double System::largest(const Vector& x) const {
  const ConstValues values = read_values(x);
  return comm_.max(fmax(
      0.0, local_max(
               "largest entry", rows(), KOKKOS_LAMBDA(Index i, double& largest) {
                 largest = fmax(largest, fabs(values(i)) < HUGE_VAL ? fabs(values(i)) : HUGE_VAL);
               })));
}

}  // namespace ampotis::detail::bounds
