#pragma once

#include <ampotis/core/detail/pack.hpp>

namespace ampotis::detail {

/// A pack in the precision of the factors. It has at most 32 bytes, since most fronts are too small
/// to fill longer ones.
template <class Real>
struct FrontPack {
#if AMPOTIS_PACK_LANES == 1
  using Type = Real;
  using Unaligned = Real;
#else
  using Type __attribute__((vector_size(pack::lanes == 2 ? 16 : 32))) = Real;
  using Unaligned __attribute__((aligned(sizeof(Real)))) = Type;
#endif
  static constexpr int lanes = sizeof(Type) / sizeof(Real);

  KOKKOS_FORCEINLINE_FUNCTION static Type load(const Real* source) {
    return *reinterpret_cast<const Unaligned*>(source);
  }
  KOKKOS_FORCEINLINE_FUNCTION static void store(Real* target, Type value) {
    *reinterpret_cast<Unaligned*>(target) = value;
  }
};

}  // namespace ampotis::detail
