// The powers in Manning's law, on packs. A library call for each lane would cost more than all
// other terms together.
#pragma once

#include <ampotis/models/shallow_water/physics/dual.hpp>

namespace ampotis::detail::shallow_water {

/// For the west and the south face of each cell.
struct ByFace {
  Doubles x, y;
};

/// 2^(4/3). A face has the sum of two depths at hand, and a factor in a series costs nothing.
inline constexpr double power_of_half = 2.5198420997897463;

template <class Integers, class Floats>
KOKKOS_FORCEINLINE_FUNCTION Integers third_of_bits(Floats a) {
  using pack::convert;
  return convert<Integers>(convert<Floats>(pack::bytes_as<Integers>(&a)) * (1.0F / 3));
}

/// To 4e-6. Dividing the bits of a float by -3 divides its exponent, which is right to 4%. The
/// cubic is Chebyshev's fit to (1 - error)^(-1/3) between -0.125 and 0.11.
template <class Floats, class Integers>
KOKKOS_FORCEINLINE_FUNCTION Floats rough_inverse_cube_root(Floats a, Integers third) {
  const Integers bits = 0x54a23000 - third;
  const auto root = pack::bytes_as<Floats>(&bits);
  const Floats error = 1.0F - (a * root) * (root * root);
  return root * (0.99999673F + error * (0.33335963F + error * (0.22415529F + error * 0.1702599F)));
}

KOKKOS_FORCEINLINE_FUNCTION Doubles rough_inverse_cube_root(Doubles a) {
  const auto single = pack::convert<pack::Floats>(a);
  return pack::widen(rough_inverse_cube_root(single, third_of_bits<pack::Integers>(single)));
}

template <class Reals>
KOKKOS_FORCEINLINE_FUNCTION Reals fourth_power(Reals a) {
  return (a * a) * (a * a);
}

// As floats, both faces fit in one register.
#if (AMPOTIS_PACK_LANES == 4 && defined(__AVX2__)) || \
    (AMPOTIS_PACK_LANES == 8 && defined(__AVX512DQ__))
using BothFloats = float __attribute__((vector_size(8 * pack::lanes)));
using BothIntegers = std::int32_t __attribute__((vector_size(8 * pack::lanes)));

#if AMPOTIS_PACK_LANES == 4
// The upper half of a positive double is a float to 1e-6, but for the width and bias of its
// exponent. Moving those bits takes a third of the time of a conversion, on which all else waits.
inline constexpr std::int32_t extra_bias = (1023 - 127) << 20;

KOKKOS_FORCEINLINE_FUNCTION BothFloats narrow_both(ByFace a) {
  const __m256 upper = _mm256_shuffle_ps(_mm256_castpd_ps(a.x), _mm256_castpd_ps(a.y), 0xDD);
  return _mm256_castsi256_ps(_mm256_slli_epi32(
      _mm256_sub_epi32(_mm256_castps_si256(upper), _mm256_set1_epi32(extra_bias)), 3));
}
KOKKOS_FORCEINLINE_FUNCTION ByFace widen_both(BothFloats a) {
  const __m256i upper =
      _mm256_add_epi32(_mm256_srli_epi32(_mm256_castps_si256(a), 3), _mm256_set1_epi32(extra_bias));
  return {_mm256_castsi256_pd(_mm256_unpacklo_epi32(upper, upper)),
          _mm256_castsi256_pd(_mm256_unpackhi_epi32(upper, upper))};
}
/// Of the upper 16 only.
KOKKOS_FORCEINLINE_FUNCTION BothIntegers both_thirds(BothFloats a) {
  const __m256i third = _mm256_mulhi_epu16(_mm256_castps_si256(a), _mm256_set1_epi32(0x55560000));
  return pack::bytes_as<BothIntegers>(&third);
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
KOKKOS_FORCEINLINE_FUNCTION BothIntegers both_thirds(BothFloats a) {
  return third_of_bits<BothIntegers>(a);
}
KOKKOS_FORCEINLINE_FUNCTION BothFloats both_roots(BothFloats a) {
  return _mm512_maskz_sqrt_ps(0xFFFF, a);
}
#endif

KOKKOS_FORCEINLINE_FUNCTION BothFloats both_inverse_cube_roots(ByFace a) {
  const BothFloats both = narrow_both(a);
  return rough_inverse_cube_root(both, both_thirds(both));
}

KOKKOS_FORCEINLINE_FUNCTION ByFace rough_inverse_cube_roots(ByFace a) {
  return widen_both(both_inverse_cube_roots(a));
}

/// sqrt(square) depth^(-4/3) to 1e-4.
KOKKOS_FORCEINLINE_FUNCTION ByFace rough_manning_rates(ByFace square, ByFace twice_depth) {
  return widen_both((static_cast<float>(power_of_half) * both_roots(narrow_both(square))) *
                    fourth_power(both_inverse_cube_roots(twice_depth)));
}
#else
KOKKOS_FORCEINLINE_FUNCTION ByFace rough_inverse_cube_roots(ByFace a) {
  return {rough_inverse_cube_root(a.x), rough_inverse_cube_root(a.y)};
}

KOKKOS_FORCEINLINE_FUNCTION ByFace rough_manning_rates(ByFace square, ByFace twice_depth) {
  const ByFace root = rough_inverse_cube_roots(twice_depth);
  return {power_of_half * square_root(square.x) * fourth_power(root.x),
          power_of_half * square_root(square.y) * fourth_power(root.y)};
}
#endif

/// factor a^(-4/3) to 1e-14, from a rough inverse cube root: the series of (1 - error)^(-4/3).
KOKKOS_FORCEINLINE_FUNCTION Doubles refined_power(double factor, Doubles a, Doubles root) {
  const Doubles square = root * root;
  const Doubles error = 1.0 - (a * root) * square;
  return (square * square) * (factor + error * (factor * 4 / 3 + error * (factor * 14 / 9)));
}

KOKKOS_FORCEINLINE_FUNCTION Doubles manning_power(Doubles a) {
  return refined_power(1, a, rough_inverse_cube_root(a));
}

/// sqrt(square) depth^(-4/3), for a positive `square`.
KOKKOS_FORCEINLINE_FUNCTION ByFace manning_rates(ByFace square, ByFace twice_depth) {
  const ByFace root = rough_inverse_cube_roots(twice_depth);
  return {square_root(square.x) * refined_power(power_of_half, twice_depth.x, root.x),
          square_root(square.y) * refined_power(power_of_half, twice_depth.y, root.y)};
}

}  // namespace ampotis::detail::shallow_water
