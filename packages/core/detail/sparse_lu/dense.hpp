// The dense algebra of a front, on the host, in column order. T is float, double or complex.
#pragma once

#include <vector>

namespace ampotis::detail {

/// The distance between a front's columns.
constexpr int padded_rows(int rows) { return (rows + 7) / 8 * 8; }

/// Eliminates the first p unknowns, which turns the square matrix [A B; C D] into
/// [inv(A), -inv(A) B; C inv(A), D - C inv(A) B]. It pivots within A, and replaces a zero pivot by
/// a small one. The padding must be zero.
template <class T>
void sweep(int size, int p, T* a, std::vector<T>& scratch);

}  // namespace ampotis::detail
