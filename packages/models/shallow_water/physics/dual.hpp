// A pack of numbers with one derivative each. Sacado's types do not hold packs.
#pragma once

#include <ampotis/core/detail/pack.hpp>

namespace ampotis::detail::shallow_water {

using pack::Doubles;
using pack::greater;
using pack::load;
using pack::square_root;
using pack::store;

struct Dual {
  Doubles value;
  Doubles slope;
};

KOKKOS_FORCEINLINE_FUNCTION Dual operator+(Dual a, Dual b) {
  return {a.value + b.value, a.slope + b.slope};
}
KOKKOS_FORCEINLINE_FUNCTION Dual operator-(Dual a, Dual b) {
  return {a.value - b.value, a.slope - b.slope};
}
KOKKOS_FORCEINLINE_FUNCTION Dual operator*(Dual a, Dual b) {
  return {a.value * b.value, a.slope * b.value + a.value * b.slope};
}
template <class Constant>
KOKKOS_FORCEINLINE_FUNCTION Dual operator+(Constant a, Dual b) {
  return {a + b.value, b.slope};
}
template <class Constant>
KOKKOS_FORCEINLINE_FUNCTION Dual operator*(Constant a, Dual b) {
  return {a * b.value, a * b.slope};
}

/// a b + c, in the order that makes each product one fused instruction.
KOKKOS_FORCEINLINE_FUNCTION Doubles multiply_add(Doubles a, Doubles b, Doubles c) {
  return a * b + c;
}
KOKKOS_FORCEINLINE_FUNCTION Dual multiply_add(Doubles a, Dual b, Dual c) { return a * b + c; }
KOKKOS_FORCEINLINE_FUNCTION Dual multiply_add(Dual a, Dual b, Dual c) {
  return {a.value * b.value + c.value, a.slope * b.value + (a.value * b.slope + c.slope)};
}

}  // namespace ampotis::detail::shallow_water
