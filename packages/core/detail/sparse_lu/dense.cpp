#include <algorithm>
#include <ampotis/core/detail/sparse_lu/dense.hpp>
#include <ampotis/core/detail/sparse_lu/front_pack.hpp>
#include <array>
#include <complex>
#include <utility>
#include <vector>

// Trilinos links BLAS and LAPACK, but wraps their complex routines only in builds that ask for it.
#define AMPOTIS_BIND_LAPACK(T, prefix)                                                       \
  extern "C" {                                                                               \
  void prefix##gemm_(const char*, const char*, const int*, const int*, const int*, const T*, \
                     const T*, const int*, const T*, const int*, const T*, T*, const int*);  \
  void prefix##getrf_(const int*, const int*, T*, const int*, int*, int*);                   \
  void prefix##getri_(const int*, T*, const int*, const int*, T*, const int*, int*);         \
  }                                                                                          \
  template <>                                                                                \
  struct Lapack<T> {                                                                         \
    static constexpr auto gemm = prefix##gemm_;                                              \
    static constexpr auto getrf = prefix##getrf_;                                            \
    static constexpr auto getri = prefix##getri_;                                            \
  };

namespace ampotis::detail {

template <class T>
struct Lapack;
// NOLINTBEGIN(bugprone-macro-parentheses): T is a type.
AMPOTIS_BIND_LAPACK(float, s)
AMPOTIS_BIND_LAPACK(double, d)
AMPOTIS_BIND_LAPACK(std::complex<float>, c)
AMPOTIS_BIND_LAPACK(std::complex<double>, z)
// NOLINTEND(bugprone-macro-parentheses)

namespace {

constexpr double least_pivot = 1e-15;
// Up to these sizes, BLAS and LAPACK lose more in calls and copies than their blocking gains.
constexpr int most_swept = 64;
constexpr int most_inverted = 128;

/// A column that has an entry in the pivot's row.
template <class Real>
struct Multiple {
  Real* column;
  Real re, im;
};

/// The pivot's column, and i times it: a complex multiple then takes real arithmetic alone.
template <class Real, bool is_complex>
struct PivotColumn {
  using Pack = FrontPack<Real>;

  const Real* values;
  const Real* turned;

  template <int packs = 4>
  void subtract(const Multiple<Real>* begin, const Multiple<Real>* end, int first,
                int length) const {
    for (; length - first > (packs - 1) * Pack::lanes; first += packs * Pack::lanes) {
      typename Pack::Type by_re[packs], by_im[packs];
      for (int k = 0; k < packs; ++k) {
        by_re[k] = Pack::load(values + first + k * Pack::lanes);
        by_im[k] = Pack::load(turned + first + k * Pack::lanes);
      }
      for (const Multiple<Real>* next = begin; next != end; ++next) {
        const auto [column, re, im] = *next;
        for (int k = 0; k < packs; ++k) {
          Real* const part = column + first + k * Pack::lanes;
          const typename Pack::Type rest = Pack::load(part) - re * by_re[k];
          Pack::store(part, is_complex ? rest - im * by_im[k] : rest);
        }
      }
    }
    if constexpr (packs > 1) subtract<packs - 1>(begin, end, first, length);
  }
};

template <class T>
int find_pivot(int k, int p, const T* a, std::ptrdiff_t stride) {
  int best = k;
  decltype(std::abs(T())) largest = 0;
  for (int j = k; j < p; ++j) {
    const T entry = a[j * stride + k];
    const auto size = std::abs(std::real(entry)) + std::abs(std::imag(entry));
    best = size > largest ? j : best;
    largest = std::max(largest, size);
  }
  return best;
}

// Divides column k by its entry k, which becomes the reciprocal.
template <class Real, bool is_complex>
void scale_pivot_column(int k, int rows, Real* column, Real* turned) {
  constexpr int parts = is_complex ? 2 : 1;
  Real* const pivot = column + parts * k;
  const double im = is_complex ? pivot[1] : 0;
  const double re = pivot[0] == 0 && im == 0 ? least_pivot : pivot[0];
  const double per_square = 1 / (re * re + im * im);
  const auto a = static_cast<Real>(re * per_square), b = static_cast<Real>(-im * per_square);
  if constexpr (is_complex) {
    for (int i = 0; i < 2 * rows; i += 2) {
      const Real x = column[i] * a - column[i + 1] * b, y = column[i] * b + column[i + 1] * a;
      column[i] = turned[i + 1] = x;
      column[i + 1] = y;
      turned[i] = -y;
    }
    pivot[0] = turned[2 * k + 1] = a;
    pivot[1] = b;
    turned[parts * k] = -b;
  } else {
    for (int i = 0; i < rows; ++i) column[i] *= a;
    pivot[0] = a;
  }
}

/// c = alpha a b + beta c, where c is m by n and a is m by k.
template <class T>
void multiply_blocks(int m, int n, int k, T alpha, const T* a, int lda, const T* b, int ldb, T beta,
                     T* c, int ldc) {
  if (m > 0 && n > 0 && k > 0)
    Lapack<T>::gemm("N", "N", &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc);
}

// Gauss-Jordan elimination by column operations.
template <class T>
void sweep_by_columns(int size, int p, T* a) {
  using Real = decltype(std::abs(T()));
  constexpr bool is_complex = !std::is_same_v<T, Real>;
  const int stride = padded_rows(size);
  const auto column = [=](int j) { return a + std::ptrdiff_t{j} * stride; };
  std::array<int, most_inverted> swapped;
  std::array<Multiple<Real>, most_inverted> multiples;
  alignas(32) std::array<Real, 2 * most_inverted> turned;
  for (int k = 0; k < p; ++k) {
    swapped[k] = find_pivot(k, p, a, stride);
    if (swapped[k] != k) std::swap_ranges(column(k), column(k + 1), column(swapped[k]));
    Real* const pivot = reinterpret_cast<Real*>(column(k));
    scale_pivot_column<Real, is_complex>(k, stride, pivot, turned.data());
    // The smallest fronts are still sparse.
    Multiple<Real>* end = multiples.data();
    for (int j = 0; j < size; ++j) {
      if (j == k) continue;
      const T entry = std::exchange(column(j)[k], T());
      *end = {reinterpret_cast<Real*>(column(j)), std::real(entry), std::imag(entry)};
      end += std::abs(end->re) + std::abs(end->im) != 0 ? 1 : 0;
    }
    PivotColumn<Real, is_complex>{pivot, is_complex ? turned.data() : pivot}.subtract(
        multiples.data(), end, 0, size * (is_complex ? 2 : 1));
  }
  for (int k = p - 1; k >= 0; --k) {
    for (int j = 0; swapped[k] != k && j < size; ++j)
      std::swap(column(j)[k], column(j)[swapped[k]]);
  }
}

template <class T>
void invert(int size, T* a) {
  if (size <= most_inverted) return sweep_by_columns(size, size, a);
  const int stride = padded_rows(size);
  std::vector<int> pivots(size);
  int status = 0;
  Lapack<T>::getrf(&size, &size, a, &stride, pivots.data(), &status);
  for (std::ptrdiff_t k = 0; k < size; ++k) {
    if (a[k * stride + k] == T(0)) a[k * stride + k] = T(least_pivot);
  }
  const int room = 64 * size;
  std::vector<T> work(room);
  Lapack<T>::getri(&size, a, &stride, pivots.data(), work.data(), &room, &status);
}

template <class T>
void copy_block(int rows, int columns, const T* from, std::ptrdiff_t from_stride, T* to,
                std::ptrdiff_t to_stride) {
  for (int j = 0; j < columns; ++j) std::copy_n(from + j * from_stride, rows, to + j * to_stride);
}

}  // namespace

template <class T>
void sweep(int size, int p, T* a, std::vector<T>& scratch) {
  if (size <= most_swept) return sweep_by_columns(size, p, a);
  const int q = size - p, stride = padded_rows(size), short_stride = padded_rows(p);
  scratch.resize(std::max(scratch.size(), static_cast<std::size_t>(p) * std::max(q, short_stride)));
  T* const b = a + std::ptrdiff_t{p} * stride;
  T* const spare = scratch.data();
  std::fill_n(spare, std::ptrdiff_t{p} * short_stride, T());
  copy_block(p, p, a, stride, spare, short_stride);
  invert(p, spare);
  copy_block(p, p, spare, short_stride, a, stride);
  multiply_blocks<T>(p, q, p, -1, a, stride, b, stride, 0, spare, p);
  copy_block(p, q, spare, p, b, stride);
  multiply_blocks<T>(q, q, p, 1, a + p, stride, b, stride, 1, b + p, stride);
  multiply_blocks<T>(q, p, p, 1, a + p, stride, a, stride, 0, spare, q);
  copy_block(q, p, spare, q, a + p, stride);
}

template void sweep(int, int, float*, std::vector<float>&);
template void sweep(int, int, double*, std::vector<double>&);
template void sweep(int, int, std::complex<float>*, std::vector<std::complex<float>>&);
template void sweep(int, int, std::complex<double>*, std::vector<std::complex<double>>&);

}  // namespace ampotis::detail
