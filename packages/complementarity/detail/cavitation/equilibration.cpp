#include <ampotis/complementarity/detail/cavitation/equilibration.hpp>

namespace ampotis::detail::cavitation {
namespace {

/// The sum of the magnitudes in each row.
Values measure_rows(const Matrix& matrix) {
  const auto rows = read_rows(matrix);
  Values sizes = zeros<double>("row sizes", rows.rows);
  for_each(
      "row sizes", rows.rows, KOKKOS_LAMBDA(Index i) {
        for (auto k = rows.offsets(i); k < rows.offsets(i + 1); ++k)
          sizes(i) += fabs(rows.values(k));
      });
  return sizes;
}

/// The largest of `sign` times the logarithms of the sizes that are not zero.
double extreme_logarithm(const Communicator& comm, const ConstValues& sizes, double sign) {
  return comm.max(local_max(
      "extreme row", static_cast<Index>(sizes.size()), KOKKOS_LAMBDA(Index i, double& top) {
        if (sizes(i) > 0) top = fmax(top, sign * log10(sizes(i)));
      }));
}

/// Gives the rows that have no p a size from B, in the units that the other rows suggest.
void complete_sizes(const Communicator& comm, const Values& in_a, const ConstValues& in_b) {
  const auto count = static_cast<Index>(in_a.size());
  const double both = comm.sum(local_sum(
      "count mixed rows", count,
      KOKKOS_LAMBDA(Index i, double& sum) { sum += in_a(i) > 0 && in_b(i) > 0 ? 1 : 0; }));
  const double logarithms = comm.sum(local_sum(
      "compare units", count, KOKKOS_LAMBDA(Index i, double& sum) {
        if (in_a(i) > 0 && in_b(i) > 0) sum += log(in_a(i)) - log(in_b(i));
      }));
  const double unit = std::exp(logarithms / std::max(both, 1.0));
  for_each(
      "complete row sizes", count, KOKKOS_LAMBDA(Index i) {
        if (in_a(i) == 0) in_a(i) = unit * in_b(i);
      });
}

void divide_rows(Matrix& matrix, const ConstValues& sizes) {
  const auto rows = write_rows(matrix);
  for_each(
      "divide rows", rows.rows, KOKKOS_LAMBDA(Index i) {
        for (auto k = rows.offsets(i); k < rows.offsets(i + 1); ++k) rows.values(k) /= sizes(i);
      });
}

/// A power of two, so that dividing by it rounds nothing: a beam's rows must still sum to zero.
void round_sizes(const Values& sizes) {
  for_each(
      "round row sizes", static_cast<Index>(sizes.size()),
      KOKKOS_LAMBDA(Index i) { sizes(i) = sizes(i) > 0 ? exp2(floor(log2(sizes(i)))) : 1; });
}

void divide_columns(Matrix& matrix, const ConstValues& sizes) {
  const auto rows = write_rows(matrix);
  for_each(
      "divide columns", static_cast<Index>(rows.values.size()),
      KOKKOS_LAMBDA(Index k) { rows.values(k) /= sizes(rows.columns(k)); });
}

}  // namespace

Equilibration::Equilibration(const Teuchos::RCP<Matrix>& a, const Teuchos::RCP<Matrix>& b) {
  constexpr double ordinary_decades = 3;
  const Communicator comm = communicator_of(*map_of(*a));
  const Values sizes = measure_rows(*a);
  complete_sizes(comm, sizes, measure_rows(*b));
  if (extreme_logarithm(comm, sizes, 1) + extreme_logarithm(comm, sizes, -1) <= ordinary_decades)
    return;
  round_sizes(rows_ = sizes);
  divide_rows(*a, rows_);
  divide_rows(*b, rows_);

  round_sizes(columns_of_b_ = measure_rows(*transpose(*b)));
  const Teuchos::RCP<Vector> columns = make_vector(map_of(*b));
  Kokkos::deep_copy(write_values(*columns), columns_of_b_);
  divide_columns(*b, ColumnImport(b)(*columns));
}

void Equilibration::scale(const Values& c, const Values& r) const {
  const Values rows = rows_, columns = columns_of_b_;
  for_each(
      "equilibrate", static_cast<Index>(rows.size()), KOKKOS_LAMBDA(Index i) {
        c(i) /= rows(i);
        r(i) *= columns(i);
      });
}

void Equilibration::restore(const Values& r) const {
  const Values columns = columns_of_b_;
  for_each(
      "restore the unit of r", static_cast<Index>(columns.size()),
      KOKKOS_LAMBDA(Index i) { r(i) /= columns(i); });
}

}  // namespace ampotis::detail::cavitation
