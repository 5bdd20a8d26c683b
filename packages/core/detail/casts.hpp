// The same storage, seen as another type.
#pragma once

#include <ampotis/core/detail/kokkos.hpp>

namespace ampotis::detail {

/// The real and imaginary parts in turn.
inline Values as_real(const Array<Complex>& x) {
  return Values(reinterpret_cast<double*>(x.data()), 2 * x.size());
}

}  // namespace ampotis::detail
