#pragma once

#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/spacetime/detail/modes/sparse_matrix.hpp>

namespace ampotis::detail {

/// A real sparse matrix on the device, for products with complex vectors.
struct ModeRows {
  ModeRows() = default;
  explicit ModeRows(const SparseMatrix& matrix)
      : starts(to_device("row starts", matrix.starts)),
        columns(to_device("columns", matrix.columns)),
        values(to_device("values", matrix.values)) {}

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex times(Index row, const Complex* x) const {
    Complex sum = 0;
    for (int k = starts(row); k < starts(row + 1); ++k) sum += values(k) * x[columns(k)];
    return sum;
  }

  Array<int> starts, columns;
  Values values;
};

/// shift M + J for any shift, with M diagonal.
struct ModeMatrix {
  ModeRows jacobian;
  Values mass;

  void apply(Complex shift, const Array<Complex>& x, const Array<Complex>& y) const;
};

/// The real and imaginary parts in turn, in the same storage.
inline Values as_real(const Array<Complex>& x) {
  return Values(reinterpret_cast<double*>(x.data()), 2 * x.size());
}

/// Of the entries on this rank.
double mode_norm(const Array<Complex>& x);

}  // namespace ampotis::detail
