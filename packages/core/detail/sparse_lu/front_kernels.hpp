// The two sweeps of a multifrontal solve. The factors hold explicit inverses, so each front takes
// one matrix-vector product in each sweep, and a team of threads can share it.
#pragma once

#include <ampotis/core/detail/sparse_lu/front_pack.hpp>
#include <ampotis/core/detail/sparse_lu/front_tree.hpp>

namespace ampotis::detail {

/// A dense matrix stored in panels of a few rows, column by column. On the host a panel's column is
/// four packs, and the last panel's only as many as it needs.
template <class Real, bool is_complex>
struct Panels {
  using Pack = FrontPack<Real>;
  static constexpr int parts = is_complex ? 2 : 1;
  static constexpr int most_packs = Pack::lanes == 1 ? 8 : 4;
  static constexpr int width = most_packs * Pack::lanes;
  static constexpr int granule = Pack::lanes == 1 ? width : Pack::lanes;

  /// The real numbers in a whole column, with its padding.
  KOKKOS_INLINE_FUNCTION static int length(int rows) {
    return (parts * rows + granule - 1) / granule * granule;
  }
  KOKKOS_INLINE_FUNCTION static int count(int rows) { return (parts * rows + width - 1) / width; }
  KOKKOS_INLINE_FUNCTION static Index size(int rows, int columns) {
    return Index{length(rows)} * columns;
  }

  /// Sets the rows of panel `p` in y = matrix x, with their padding.
  template <int packs = most_packs>
  KOKKOS_FORCEINLINE_FUNCTION static void times(const Real* matrix, int rows, int columns, int p,
                                                const Real* x, Real* y) {
    constexpr int numbers = packs * Pack::lanes;
    if constexpr (numbers > granule) {
      if (length(rows) - p * width < numbers)
        return times<packs - 1>(matrix, rows, columns, p, x, y);
    }
    const Real* entries = matrix + Index{p} * columns * width;
    // GCC would clear `= {}` in memory, which takes longer than a small product.
    typename Pack::Type sum_by_re[packs], sum_by_im[packs];
    for (int k = 0; k < packs; ++k) sum_by_re[k] = sum_by_im[k] = typename Pack::Type{};
    for (Index j = 0; j < columns; ++j, entries += numbers) {
      for (Index k = 0; k < packs; ++k) {
        if (k % 2 == 0) pack::prefetch(entries + k * Pack::lanes + 4096 / sizeof(Real));
        const typename Pack::Type part = Pack::load(entries + k * Pack::lanes);
        sum_by_re[k] += part * x[parts * j];
        if (is_complex) sum_by_im[k] += part * x[parts * j + 1];
      }
    }
    y += Index{p} * width;
    Real by_re[numbers], by_im[numbers];
    for (Index k = 0; k < packs; ++k) {
      Pack::store((is_complex ? by_re : y) + k * Pack::lanes, sum_by_re[k]);
      Pack::store(by_im + k * Pack::lanes, sum_by_im[k]);
    }
    for (int i = 0; is_complex && i < numbers; i += 2) {
      y[i] = by_re[i] - by_im[i + 1];
      y[i + 1] = by_re[i + 1] + by_im[i];
    }
  }
};

/// The products with one right-hand side. Real factors work on real numbers.
template <class Real, bool is_complex>
struct SingleProducts {
  using Value = std::conditional_t<is_complex, Kokkos::complex<Real>, Real>;
  using Matrix = Panels<Real, is_complex>;

  /// How many independent pieces a product has.
  KOKKOS_FORCEINLINE_FUNCTION static int pieces(int rows) { return Matrix::count(rows); }
  KOKKOS_FORCEINLINE_FUNCTION static void times(const Real* matrix, int rows, int columns,
                                                int piece, const Value* x, Value* y) {
    Matrix::times(matrix, rows, columns, piece, reinterpret_cast<const Real*>(x),
                  reinterpret_cast<Real*>(y));
  }
};

/// They work in the precision of the factors.
template <class Real, class Products>
struct FrontSweeps {
  using Value = typename Products::Value;
  using Team = Kokkos::TeamPolicy<ExecutionSpace>::member_type;
  struct Up {};
  struct Down {};

  const Front* fronts;
  const int* children;
  const int* borders;
  const int* places;
  const int* batch;
  const Index* offsets;  ///< Of each front's lower and upper factor.
  const Real* factors;
  Value* work;      ///< For each front, a vector and then its product.
  Value* solution;  ///< In elimination order; at first, the right-hand side.

  // On the host a team is one thread, and dividing the range would cost more than a small front.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION static void share(const Team& team, int count, const Body& body) {
    for (int i = runs_on_host ? 0 : team.team_rank(); i < count;
         i += runs_on_host ? 1 : team.team_size())
      body(i);
  }

  KOKKOS_FORCEINLINE_FUNCTION void multiply(const Team& team, Index offset, int rows, int columns,
                                            const Value* x, Value* y) const {
    team.team_barrier();
    share(team, Products::pieces(rows),
          [&](int p) { Products::times(factors + offset, rows, columns, p, x, y); });
    team.team_barrier();
  }

  /// Solves for the pivots as if the borders were zero, and leaves the borders' share in `work`.
  KOKKOS_INLINE_FUNCTION void operator()(Up /*tag*/, const Team& team) const {
    const int f = batch[team.league_rank()];
    const Front front = fronts[f];
    Value* const own = work + front.work;
    Value* const product = own + front.size();
    share(team, front.pivots, [&](int i) { own[i] = solution[front.first + i]; });
    share(team, front.borders, [&](int i) { own[front.pivots + i] = Value(); });
    for (int c = 0; c < front.children; ++c) {
      team.team_barrier();
      const Front child = fronts[children[front.first_child + c]];
      const Value* const passed = work + child.work + child.pivots;
      share(team, child.borders, [&](int i) {
        own[places[child.first_border + i]] += passed[i] - passed[child.size() + i];
      });
    }
    multiply(team, offsets[2 * f], front.size(), front.pivots, own, product);
    share(team, front.pivots, [&](int i) { solution[front.first + i] = product[i]; });
  }

  /// Corrects the pivots for the borders, which are known by now.
  KOKKOS_INLINE_FUNCTION void operator()(Down /*tag*/, const Team& team) const {
    const int f = batch[team.league_size() - 1 - team.league_rank()];
    const Front front = fronts[f];
    Value* const known = work + front.work;
    Value* const product = known + front.size();
    share(team, front.borders,
          [&](int i) { known[i] = solution[borders[front.first_border + i]]; });
    multiply(team, offsets[2 * f + 1], front.pivots, front.borders, known, product);
    share(team, front.pivots, [&](int i) { solution[front.first + i] += product[i]; });
  }
};

}  // namespace ampotis::detail
