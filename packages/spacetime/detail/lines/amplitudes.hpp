// How the amplitudes of lines are stored: a row for each unknown, with the real and the imaginary
// part of each line in turn. They are multiplied by the unknown's mass, so that the plain norm is
// the problem's own.
#pragma once

#include <ampotis/core/detail/kokkos.hpp>

namespace ampotis::detail {

/// The state x + step change. It is never stored, since such vectors are what fills the memory.
template <class Real>
struct TrialState {
  const Real* x;
  const Real* change = x;
  double step = 0;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double operator[](Index k) const {
    return x[k] + step * change[k];
  }
};

template <class Body>
struct SpanLoop {
  Body body;
  int columns;

  KOKKOS_INLINE_FUNCTION void operator()(Index work) const {
    const Body local = body;
    if constexpr (runs_on_host) {
      local(work, 0, columns);
    } else {
      const auto column = static_cast<int>(work % columns);
      local(work / columns, column, column + 1);
    }
  }
};

/// Calls `body(row, first, end)`: on the host for whole rows, so that it can look up what a row
/// needs once, and on a device for single columns.
template <class Body>
void for_each_span(const char* label, int columns, Index rows, const Body& body) {
  for_each(label, runs_on_host ? rows : rows * columns, SpanLoop<Body>{body, columns});
}

}  // namespace ampotis::detail
