// As many doubles as the processor takes in one instruction; on a device, one. For the few kernels
// that compilers vectorise badly on their own. Packs have the arithmetic of numbers, and ?: selects
// lane by lane.
#pragma once

#include <Kokkos_Macros.hpp>
#include <cmath>
#include <cstdint>
#include <cstring>

#if defined(__CUDACC__)
#define AMPOTIS_PACK_LANES 1
#elif defined(__AVX512F__)
#define AMPOTIS_PACK_LANES 8
#elif defined(__AVX__)
#define AMPOTIS_PACK_LANES 4
#else
#define AMPOTIS_PACK_LANES 2
#endif

#if AMPOTIS_PACK_LANES > 2
#include <immintrin.h>
#endif

namespace ampotis::detail::pack {

inline constexpr int lanes = AMPOTIS_PACK_LANES;

#if AMPOTIS_PACK_LANES == 1
using Doubles = double;
using Floats = float;
using Integers = std::int32_t;

template <class To, class From>
KOKKOS_FORCEINLINE_FUNCTION To convert(From value) {
  return static_cast<To>(value);
}
#else
using Doubles = double __attribute__((vector_size(8 * lanes)));
using Floats = float __attribute__((vector_size(4 * lanes)));
using Integers = std::int32_t __attribute__((vector_size(4 * lanes)));

template <class To, class From>
KOKKOS_FORCEINLINE_FUNCTION To convert(From value) {
  return __builtin_convertvector(value, To);
}
#endif

/// The bytes at `source`, which need no alignment.
template <class To>
KOKKOS_FORCEINLINE_FUNCTION To bytes_as(const void* source) {
  To value;
  memcpy(&value, source, sizeof value);
  return value;
}

#if AMPOTIS_PACK_LANES == 8
KOKKOS_FORCEINLINE_FUNCTION Doubles widen(Floats a) { return _mm512_maskz_cvtps_pd(0xFF, a); }
KOKKOS_FORCEINLINE_FUNCTION Doubles square_root(Doubles a) { return _mm512_maskz_sqrt_pd(0xFF, a); }
#elif AMPOTIS_PACK_LANES == 4
KOKKOS_FORCEINLINE_FUNCTION Doubles widen(Floats a) { return _mm256_cvtps_pd(a); }
KOKKOS_FORCEINLINE_FUNCTION Doubles square_root(Doubles a) { return _mm256_sqrt_pd(a); }
#elif AMPOTIS_PACK_LANES == 2
KOKKOS_FORCEINLINE_FUNCTION Doubles widen(Floats a) { return convert<Doubles>(a); }
KOKKOS_FORCEINLINE_FUNCTION Doubles square_root(Doubles a) {
  return Doubles{sqrt(a[0]), sqrt(a[1])};
}
#else
KOKKOS_FORCEINLINE_FUNCTION Doubles widen(Floats a) { return a; }
KOKKOS_FORCEINLINE_FUNCTION Doubles square_root(Doubles a) { return sqrt(a); }
#endif

#if AMPOTIS_PACK_LANES == 1
KOKKOS_FORCEINLINE_FUNCTION Doubles load(const double* source) { return *source; }
KOKKOS_FORCEINLINE_FUNCTION Doubles load(const float* source) { return *source; }
KOKKOS_FORCEINLINE_FUNCTION void store(double* target, Doubles value) { *target = value; }
#else
KOKKOS_FORCEINLINE_FUNCTION Doubles load(const double* source) { return bytes_as<Doubles>(source); }
KOKKOS_FORCEINLINE_FUNCTION Doubles load(const float* source) {
  return widen(bytes_as<Floats>(source));
}
// Unlike a copy of bytes, this tells the compiler that only doubles can change.
KOKKOS_FORCEINLINE_FUNCTION void store(double* target, Doubles value) {
  using Unaligned __attribute__((aligned(8))) = Doubles;
  *reinterpret_cast<Unaligned*>(target) = value;
}
#endif

KOKKOS_FORCEINLINE_FUNCTION void store(float* target, Doubles value) {
  using Unaligned __attribute__((aligned(4))) = Floats;
  *reinterpret_cast<Unaligned*>(target) = convert<Floats>(value);
}

/// `b` where either is not a number.
KOKKOS_FORCEINLINE_FUNCTION Doubles greater(Doubles a, Doubles b) {
#if AMPOTIS_PACK_LANES == 4
  return _mm256_max_pd(a, b);
#else
  return a > b ? a : b;
#endif
}

KOKKOS_FORCEINLINE_FUNCTION double largest(Doubles value) {
  double parts[lanes];
  memcpy(parts, &value, sizeof value);
  double most = parts[0];
  for (const double part : parts) most = part > most ? part : most;
  return most;
}

KOKKOS_FORCEINLINE_FUNCTION double sum(Doubles value) {
  double parts[lanes];
  memcpy(parts, &value, sizeof value);
  double total = 0;
  for (const double part : parts) total += part;
  return total;
}

/// Starts to fetch memory that a loop will soon need.
KOKKOS_FORCEINLINE_FUNCTION void prefetch([[maybe_unused]] const void* address) {
#if AMPOTIS_PACK_LANES > 1
  __builtin_prefetch(address);
#endif
}

}  // namespace ampotis::detail::pack
