// The derivatives of the terms with roots and powers, kept for a chunk's faces. Reading them costs
// less than the roots do, and GMRES asks for many products at one state.
#pragma once

#include <ampotis/models/shallow_water/physics/terms.hpp>

namespace ampotis::detail::shallow_water {

/// By the face's velocity, by that along the face, and by each of its two cells' rise.
struct ManningSlopes {
  ByCell by_own, by_sideways, by_rise;

  /// `rate` is the deceleration for a unit of the face's velocity.
  KOKKOS_FORCEINLINE_FUNCTION void set(Index lane, const ManningParts& parts, Doubles rate) {
    constexpr double least = ManningParts::least_twice_depth;
    const Doubles by_speed = rate * parts.own / parts.speed_squared;
    store(by_own + lane, rate + by_speed * parts.own);
    store(by_sideways + lane, by_speed * parts.sideways);
    store(by_rise + lane, parts.twice_depth > least
                              ? (-4.0 / 3) * rate * parts.own / parts.twice_depth
                              : Doubles{});
  }

  template <bool along_x>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles times(const FaceStencil<along_x>& f,
                                                          const Flow& change,
                                                          const Around<Doubles>& du) const {
    return f.of(by_own) * du.own + f.of(by_sideways) * du.sideways() +
           f.of(by_rise) * (change.rise(f.here) + change.rise(f.behind));
  }
};

/// By the shear at each end, and by half the square of the speed there.
struct EddySlopes {
  ByCell by_shear[2], by_energy[2];

  template <bool along_x>
  KOKKOS_FORCEINLINE_FUNCTION void set(const FaceStencil<along_x>& f, const Around<Doubles>& u,
                                       int end) {
    const Doubles factor = (end == low_end ? 1.0 : -1.0) * f.of(f.terms.eddy[end]);
    const Doubles speed = eddy_speed(f, u, end);
    store(by_shear[end] + f.stencil.lane, factor * (speed - f.of(f.terms.eddy_start[end])));
    store(by_energy[end] + f.stencil.lane, factor * shear(f, u, end) / speed);
  }

  template <bool along_x>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles times(const FaceStencil<along_x>& f,
                                                          const Around<Doubles>& u,
                                                          const Around<Doubles>& du) const {
    return (f.of(by_shear[low_end]) * shear(f, du, low_end) +
            f.of(by_energy[low_end]) * product_at(low_end, u, du)) +
           (f.of(by_shear[high_end]) * shear(f, du, high_end) +
            f.of(by_energy[high_end]) * product_at(high_end, u, du));
  }
};

template <class OfFace>
struct OfChunk {
  OfFace x, y;
};

}  // namespace ampotis::detail::shallow_water
