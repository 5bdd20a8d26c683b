#pragma once

#include <ampotis/core/detail/casts.hpp>
#include <ampotis/core/detail/sparse_lu/sparse_matrix.hpp>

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

/// Of the entries on this rank.
double mode_norm(const Array<Complex>& x);

}  // namespace ampotis::detail
