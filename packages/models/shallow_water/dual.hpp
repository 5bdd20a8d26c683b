// A pack of numbers with one derivative each. Sacado's types do not hold packs.
#pragma once

#include <ampotis/core/detail/pack.hpp>

namespace ampotis::detail::shallow_water {

using pack::Doubles;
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

KOKKOS_FORCEINLINE_FUNCTION Dual square_root(Dual a) {
  const Doubles root = square_root(a.value);
  return {root, 0.5 * a.slope / root};
}

KOKKOS_FORCEINLINE_FUNCTION Doubles no_less_than(double least, Doubles a) {
  return a > least ? a : least + Doubles{};
}
KOKKOS_FORCEINLINE_FUNCTION Dual no_less_than(double least, Dual a) {
  return {no_less_than(least, a.value), a.value > least ? a.slope : Doubles{}};
}

template <class Real, class Reals>
KOKKOS_FORCEINLINE_FUNCTION Reals refine_inverse_cube_root(Reals a, Reals root) {
  const Reals error = Real(1) - (a * root) * (root * root);
  return root + root * error * (Real(1.0 / 3) + error * (Real(2.0 / 9) + error * Real(14.0 / 81)));
}

/// To 2e-5. Dividing the bits of a float by -3 divides its exponent, which is right to 4%, and the
/// refinement is of fourth order.
template <class Floats = pack::Floats, class Integers = pack::Integers>
KOKKOS_FORCEINLINE_FUNCTION Floats rough_inverse_cube_root(Floats a) {
  using pack::convert;
  const Integers bits =
      0x54a23000 - convert<Integers>(convert<Floats>(pack::bytes_as<Integers>(&a)) * (1.0F / 3));
  return refine_inverse_cube_root<float>(a, pack::bytes_as<Floats>(&bits));
}

/// To rounding, without a library call for each lane.
KOKKOS_FORCEINLINE_FUNCTION Doubles inverse_cube_root(Doubles a) {
  return refine_inverse_cube_root<double>(
      a, pack::widen(rough_inverse_cube_root(pack::convert<pack::Floats>(a))));
}

/// For the two faces of each cell.
struct ByFace {
  Doubles x, y;
};

/// sqrt(square) a^(-4/3) to 1e-4, for a positive `square`.
KOKKOS_FORCEINLINE_FUNCTION ByFace rough_manning_rates(ByFace square, ByFace a) {
  using pack::convert, pack::Floats;
#if AMPOTIS_PACK_LANES == 8 && defined(__AVX512DQ__)
  // As floats, both faces fit in one register.
  using Both = float __attribute__((vector_size(64)));
  using BothIntegers = std::int32_t __attribute__((vector_size(64)));
  const auto join = [](ByFace values) -> Both {
    return _mm512_insertf32x8(_mm512_castps256_ps512(convert<Floats>(values.x)),
                              convert<Floats>(values.y), 1);
  };
  const Both squares = join(square);
  const Both root = rough_inverse_cube_root<Both, BothIntegers>(join(a));
  const Both rate = _mm512_maskz_sqrt_ps(0xFFFF, squares) * ((root * root) * (root * root));
  return {pack::widen(_mm512_extractf32x8_ps(rate, 0)),
          pack::widen(_mm512_extractf32x8_ps(rate, 1))};
#else
  const Doubles x_root = pack::widen(rough_inverse_cube_root(convert<Floats>(a.x)));
  const Doubles y_root = pack::widen(rough_inverse_cube_root(convert<Floats>(a.y)));
  return {square_root(square.x) * ((x_root * x_root) * (x_root * x_root)),
          square_root(square.y) * ((y_root * y_root) * (y_root * y_root))};
#endif
}

/// a^(-4/3).
KOKKOS_FORCEINLINE_FUNCTION Doubles manning_power(Doubles a) {
  const Doubles root = inverse_cube_root(a);
  return (root * root) * (root * root);
}
KOKKOS_FORCEINLINE_FUNCTION Dual manning_power(Dual a) {
  const Doubles root = inverse_cube_root(a.value);
  const Doubles power = (root * root) * (root * root);
  return {power, (-4.0 / 3) * a.slope * power * (root * root) * root};
}

}  // namespace ampotis::detail::shallow_water
