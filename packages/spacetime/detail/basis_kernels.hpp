// Products with many long vectors, in passes that take several vectors at once.
#pragma once

#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/core/detail/pack.hpp>

namespace ampotis::detail {

template <class Real, int count>
struct SeveralDots {
  static constexpr Index block = runs_on_host ? 2048 : 1;
  using value_type = double[];
  int value_count = count;

  Index size;
  const Real* x;
  const Real* columns[count];

  KOKKOS_INLINE_FUNCTION void operator()(Index item, double* sums) const {
    const Index end = (item + 1) * block < size ? (item + 1) * block : size;
    pack::Doubles parts[count] = {};
    Index i = item * block;
    for (; i + pack::lanes <= end; i += pack::lanes) {
      for (int c = 0; c < count; ++c) parts[c] += pack::load(columns[c] + i) * pack::load(x + i);
    }
    for (int c = 0; c < count; ++c) {
      for (Index rest = i; rest < end; ++rest) sums[c] += double{columns[c][rest]} * x[rest];
      sums[c] += pack::sum(parts[c]);
    }
  }
};

template <class Real, int count>
struct SeveralTerms {
  static constexpr Index block = runs_on_host ? 2048 : 1;

  Index size;
  Real* y;
  const Real* columns[count];
  Real factors[count];

  KOKKOS_INLINE_FUNCTION void operator()(Index item) const {
    const SeveralTerms local = *this;
    const Index end = (item + 1) * block < size ? (item + 1) * block : size;
    AMPOTIS_SIMD
    for (Index i = item * block; i < end; ++i) {
      Real sum = 0;
      for (int c = 0; c < count; ++c) sum += local.factors[c] * local.columns[c][i];
      local.y[i] = sum;
    }
  }
};

inline constexpr int columns_per_pass = 8;

/// dots[c] = columns[c] . x over this rank's `size` entries.
template <class Real, int count = columns_per_pass>
void dot_columns(const Real* const* columns, int remaining, const Real* x, Index size,
                 double* dots) {
  if constexpr (count > 0) {
    for (; remaining >= count; remaining -= count, columns += count, dots += count) {
      SeveralDots<Real, count> kernel{count, size, x, {}};
      std::copy_n(columns, count, kernel.columns);
      Kokkos::parallel_reduce("basis: dots", Range(0, (size + kernel.block - 1) / kernel.block),
                              kernel, HostSpan<double>(dots, count));
      ExecutionSpace().fence();
    }
    dot_columns<Real, count - 1>(columns, remaining, x, size, dots);
  }
}

/// y = the sum of factors[c] columns[c], for at most `count` terms; a column may be y.
template <class Real, int count = columns_per_pass>
void sum_columns(const Real* const* columns, const double* factors, int terms, Real* y,
                 Index size) {
  if constexpr (count > 0) {
    if (terms < count) return sum_columns<Real, count - 1>(columns, factors, terms, y, size);
    SeveralTerms<Real, count> kernel{size, y, {}, {}};
    std::copy_n(columns, count, kernel.columns);
    std::copy_n(factors, count, kernel.factors);
    for_each("basis: sum", (size + kernel.block - 1) / kernel.block, kernel);
  }
}

/// The same for any number of terms, of which only the first may be y.
template <class Real>
void sum_columns(std::vector<const Real*> columns, std::vector<double> factors, Real* y,
                 Index size) {
  for (std::size_t first = 0;; first += columns_per_pass - 1) {
    const int left = static_cast<int>(columns.size() - first);
    sum_columns(&columns[first], &factors[first], std::min(left, columns_per_pass), y, size);
    if (left <= columns_per_pass) return;
    columns[first + columns_per_pass - 1] = y;
    factors[first + columns_per_pass - 1] = 1;
  }
}

}  // namespace ampotis::detail
