// The powers in Manning's law, on packs. A library call for each lane would cost more than all
// other terms together.
#pragma once

#include <ampotis/models/shallow_water/dual.hpp>

namespace ampotis::detail::shallow_water {

/// For the west and the south face of each cell.
struct ByFace {
  Doubles x, y;
};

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

template <class Reals>
KOKKOS_FORCEINLINE_FUNCTION Reals fourth_power(Reals a) {
  return (a * a) * (a * a);
}

// As floats, both faces fit in one register.
#if AMPOTIS_PACK_LANES == 4 || (AMPOTIS_PACK_LANES == 8 && defined(__AVX512DQ__))
using BothFloats = float __attribute__((vector_size(8 * pack::lanes)));
using BothIntegers = std::int32_t __attribute__((vector_size(8 * pack::lanes)));

#if AMPOTIS_PACK_LANES == 4
KOKKOS_FORCEINLINE_FUNCTION BothFloats narrow_both(ByFace a) {
  return _mm256_set_m128(_mm256_cvtpd_ps(a.y), _mm256_cvtpd_ps(a.x));
}
KOKKOS_FORCEINLINE_FUNCTION ByFace widen_both(BothFloats a) {
  return {pack::widen(_mm256_castps256_ps128(a)), pack::widen(_mm256_extractf128_ps(a, 1))};
}
KOKKOS_FORCEINLINE_FUNCTION BothFloats both_roots(BothFloats a) { return _mm256_sqrt_ps(a); }
#else
KOKKOS_FORCEINLINE_FUNCTION BothFloats narrow_both(ByFace a) {
  return _mm512_insertf32x8(_mm512_castps256_ps512(pack::convert<pack::Floats>(a.x)),
                            pack::convert<pack::Floats>(a.y), 1);
}
KOKKOS_FORCEINLINE_FUNCTION ByFace widen_both(BothFloats a) {
  return {pack::widen(_mm512_extractf32x8_ps(a, 0)), pack::widen(_mm512_extractf32x8_ps(a, 1))};
}
KOKKOS_FORCEINLINE_FUNCTION BothFloats both_roots(BothFloats a) {
  return _mm512_maskz_sqrt_ps(0xFFFF, a);
}
#endif

KOKKOS_FORCEINLINE_FUNCTION ByFace rough_inverse_cube_roots(ByFace a) {
  return widen_both(rough_inverse_cube_root<BothFloats, BothIntegers>(narrow_both(a)));
}

/// sqrt(square) a^(-4/3) to 1e-4.
KOKKOS_FORCEINLINE_FUNCTION ByFace rough_manning_rates(ByFace square, ByFace a) {
  return widen_both(
      both_roots(narrow_both(square)) *
      fourth_power(rough_inverse_cube_root<BothFloats, BothIntegers>(narrow_both(a))));
}
#else
KOKKOS_FORCEINLINE_FUNCTION ByFace rough_inverse_cube_roots(ByFace a) {
  return {pack::widen(rough_inverse_cube_root(pack::convert<pack::Floats>(a.x))),
          pack::widen(rough_inverse_cube_root(pack::convert<pack::Floats>(a.y)))};
}

KOKKOS_FORCEINLINE_FUNCTION ByFace rough_manning_rates(ByFace square, ByFace a) {
  const ByFace root = rough_inverse_cube_roots(a);
  return {square_root(square.x) * fourth_power(root.x),
          square_root(square.y) * fourth_power(root.y)};
}
#endif

/// a^(-4/3) to rounding, from a rough inverse cube root: the series of (1 - error)^(-4/3).
KOKKOS_FORCEINLINE_FUNCTION Doubles manning_power(Doubles a, Doubles root) {
  const Doubles square = root * root;
  const Doubles error = 1.0 - (a * root) * square;
  return (square * square) * (1.0 + error * (4.0 / 3 + error * (14.0 / 9 + error * (140.0 / 81))));
}

KOKKOS_FORCEINLINE_FUNCTION Doubles manning_power(Doubles a) {
  return manning_power(a, pack::widen(rough_inverse_cube_root(pack::convert<pack::Floats>(a))));
}

/// sqrt(square) a^(-4/3), for a positive `square`.
KOKKOS_FORCEINLINE_FUNCTION ByFace manning_rates(ByFace square, ByFace a) {
  const ByFace root = rough_inverse_cube_roots(a);
  return {square_root(square.x) * manning_power(a.x, root.x),
          square_root(square.y) * manning_power(a.y, root.y)};
}

}  // namespace ampotis::detail::shallow_water
