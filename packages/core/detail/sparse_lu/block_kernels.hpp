// A multifrontal solve for several right-hand sides at once. One alone waits for the factors to
// arrive from memory; here each entry that arrives multiplies a whole pack.
#pragma once

#include <ampotis/core/detail/sparse_lu/front_kernels.hpp>
#include <ampotis/core/detail/sparse_lu/right_sides.hpp>

namespace ampotis::detail {

/// One entry of each right-hand side.
template <class Real>
struct BlockRow {
  using Pack = FrontPack<Real>;
  static constexpr int sides = Pack::lanes == 1 ? 8 : Pack::lanes;

  Real parts[2 * sides];  ///< The real ones, and then the imaginary ones.

  KOKKOS_FORCEINLINE_FUNCTION void operator+=(const BlockRow& other) {
    for (int k = 0; k < 2 * sides; k += Pack::lanes)
      Pack::store(parts + k, Pack::load(parts + k) + Pack::load(other.parts + k));
  }
  KOKKOS_FORCEINLINE_FUNCTION BlockRow operator-(const BlockRow& other) const {
    BlockRow difference;
    for (int k = 0; k < 2 * sides; k += Pack::lanes)
      Pack::store(difference.parts + k, Pack::load(parts + k) - Pack::load(other.parts + k));
    return difference;
  }
};

/// A piece is a few rows of a panel, for one pack of the right-hand sides.
template <class Real, bool is_complex>
struct BlockProducts {
  using Value = BlockRow<Real>;
  using Matrix = Panels<Real, is_complex>;
  using Pack = FrontPack<Real>;
  static constexpr int parts = Matrix::parts, packs = Value::sides / Pack::lanes;
  static constexpr int height = Matrix::granule < 4 * parts ? Matrix::granule / parts : 4;

  KOKKOS_FORCEINLINE_FUNCTION static int pieces(int rows) {
    return (rows + height - 1) / height * packs;
  }

  KOKKOS_FORCEINLINE_FUNCTION static void times(const Real* matrix, int rows, int columns,
                                                int piece, const Value* x, Value* y) {
    const int row = piece / packs * height, lane = piece % packs * Pack::lanes;
    const int panel_start = parts * row / Matrix::width * Matrix::width;
    const int left = Matrix::length(rows) - panel_start;
    const int numbers = left < Matrix::width ? left : Matrix::width;
    const Real* entries = matrix + Index{panel_start} * columns + (parts * row - panel_start);
    typename Pack::Type re[height], im[height];
    for (int i = 0; i < height; ++i) re[i] = im[i] = typename Pack::Type{};
    for (int j = 0; j < columns; ++j, entries += numbers) {
      pack::prefetch(entries + 4096 / sizeof(Real));
      const typename Pack::Type x_re = Pack::load(x[j].parts + lane),
                                x_im = Pack::load(x[j].parts + Value::sides + lane);
      for (Index i = 0; i < height; ++i) {
        re[i] += entries[parts * i] * x_re;
        im[i] += entries[parts * i] * x_im;
        if (!is_complex) continue;
        re[i] -= entries[parts * i + 1] * x_im;
        im[i] += entries[parts * i + 1] * x_re;
      }
    }
    for (int i = 0; i < height; ++i) {
      Pack::store(y[row + i].parts + lane, re[i]);
      Pack::store(y[row + i].parts + Value::sides + lane, im[i]);
    }
  }
};

/// Calls `body(entry, parts)` for each of the `unknowns`, with its place in `sides` or null.
template <class Stored, class Body>
void for_each_side_row(const char* label, const Array<int>& unknowns, RightSides<Stored> sides,
                       const Body& body) {
  constexpr Index ahead = 24, line = 64 / sizeof(Stored);
  const auto count = static_cast<Index>(unknowns.size());
  const int* const rows = unknowns.data();
  for_each(
      label, count, KOKKOS_LAMBDA(Index k) {
        if (k + ahead < count && rows[k + ahead] >= 0) {
          pack::prefetch(sides.data + rows[k + ahead] * sides.stride);
          pack::prefetch(sides.data + rows[k + ahead] * sides.stride + line - 1);
        }
        body(k, rows[k] < 0 ? nullptr : sides.data + rows[k] * sides.stride);
      });
}

/// Takes the first of the `sides` into elimination order.
template <class Stored, class Real>
void gather_block(const Array<int>& unknowns, RightSides<Stored> sides, BlockRow<Real>* rows) {
  constexpr Index most = BlockRow<Real>::sides;
  for_each_side_row(
      "multifrontal: gather block", unknowns, sides, KOKKOS_LAMBDA(Index k, const Stored* from) {
        const Index count = from == nullptr ? 0 : sides.count;
        BlockRow<Real> row{};
        if (count >= most) {
          for (Index i = 0; i < most; ++i) {
            row.parts[i] = static_cast<Real>(from[2 * i]);
            row.parts[most + i] = static_cast<Real>(from[2 * i + 1]);
          }
        } else {
          for (Index i = 0; i < count; ++i) {
            row.parts[i] = static_cast<Real>(from[2 * i]);
            row.parts[most + i] = static_cast<Real>(from[2 * i + 1]);
          }
        }
        rows[k] = row;
      });
}

template <class Stored, class Real>
void scatter_block(const Array<int>& unknowns, const BlockRow<Real>* rows,
                   RightSides<Stored> sides) {
  constexpr Index most = BlockRow<Real>::sides;
  const Index count = sides.count < most ? sides.count : most;
  for_each_side_row(
      "multifrontal: scatter block", unknowns, sides, KOKKOS_LAMBDA(Index k, Stored * to) {
        for (Index i = 0; to != nullptr && i < count; ++i) {
          to[2 * i] = static_cast<Stored>(rows[k].parts[i]);
          to[2 * i + 1] = static_cast<Stored>(rows[k].parts[most + i]);
        }
      });
}

}  // namespace ampotis::detail
