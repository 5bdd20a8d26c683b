// The shallow-water equations on a staggered grid. Residual, Jacobian, preconditioner and time
// marching all evaluate these functions.
//
// A slot holds a cell's rise w (its depth less the still depth), the velocity u on its west face,
// and v on its south face. Velocities on walls are zero. Each function works on a pack of
// neighbouring slots at once.
#pragma once

#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/models/shallow_water/dual.hpp>

namespace ampotis::detail::shallow_water {

inline constexpr double gravity = 9.81;
/// Friction sees sqrt(speed^2 + this^2), so that it has a slope at rest.
inline constexpr double least_speed = 0.01;

inline constexpr int chunk_cells = 8;
using ByCell = double[chunk_cells];

/// The factors of the terms on the faces of one direction, with the spacings folded in. The
/// neighbours of a face are behind and ahead along its normal, and low and high across it.
struct FaceTerms {
  ByCell gate;     ///< 1 inside, 2 on an open edge, where the level is half as far; 0 on a wall.
  ByCell drag;     ///< Linear drag and fringe.
  ByCell manning;  ///< g n^2.
  ByCell coriolis;
  /// Those across are 0 at a coast, which lets the flow slip freely.
  ByCell advect_along, advect_high, advect_low;
  ByCell viscous_ahead, viscous_behind, viscous_high, viscous_low;
};

/// For a chunk of neighbouring cells in a row. Chunks with equal terms share them, so open water
/// reads none from memory.
struct ChunkTerms {
  ByCell is_water;
  FaceTerms x, y;
};

/// By slot.
struct Coefficients {
  const double* depth;  ///< Of still water.
  const float* weight;  ///< Of the mass row in the residual; 0 but in this rank's water.
  const float* x_weight;
  const float* y_weight;
  double per_dx, per_dy;
  double least_speed_squared;
};

struct Flow {
  const double* w;
  const double* u;
  const double* v;

  /// Level `level` of a space-time vector.
  KOKKOS_FORCEINLINE_FUNCTION static Flow at(const double* x, Index slots, Index level) {
    return {x + 3 * level * slots, x + (3 * level + 1) * slots, x + (3 * level + 2) * slots};
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles rise(Index k) const { return load(w + k); }
  template <bool along_x>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles velocity(Index k) const {
    return load((along_x ? u : v) + k);
  }
};

/// A flow with a direction of change.
struct VariedFlow {
  Flow state, change;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Dual rise(Index k) const {
    return {state.rise(k), change.rise(k)};
  }
  template <bool along_x>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Dual velocity(Index k) const {
    return {state.velocity<along_x>(k), change.velocity<along_x>(k)};
  }
};

/// A slot, and the slots of the cells to its north and south. West and east are next to each.
struct Stencil {
  Index here, north, south;
  const ChunkTerms* terms;
  Index lane;  ///< Within the chunk.

  template <bool along_x>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION const FaceTerms& face() const {
    return along_x ? terms->x : terms->y;
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles of(const ByCell& factors) const {
    return load(factors + lane);
  }
};

template <class AnyFlow>
KOKKOS_FORCEINLINE_FUNCTION auto water_depth(const Coefficients& c, const AnyFlow& flow, Index k) {
  return load(c.depth + k) + flow.rise(k);
}

/// div(depth velocity).
template <class AnyFlow>
KOKKOS_FORCEINLINE_FUNCTION auto outflow(const Coefficients& c, const AnyFlow& flow, Stencil at) {
  const auto depth = water_depth(c, flow, at.here);
  const auto east =
      (depth + water_depth(c, flow, at.here + 1)) * flow.template velocity<true>(at.here + 1);
  const auto west =
      (depth + water_depth(c, flow, at.here - 1)) * flow.template velocity<true>(at.here);
  const auto north =
      (depth + water_depth(c, flow, at.north)) * flow.template velocity<false>(at.north);
  const auto south =
      (depth + water_depth(c, flow, at.south)) * flow.template velocity<false>(at.here);
  return (0.5 * c.per_dx) * (east - west) + (0.5 * c.per_dy) * (north - south);
}

template <bool along_x>
struct FaceStencil {
  Index here, behind, ahead, low, high, high_behind;

  KOKKOS_FORCEINLINE_FUNCTION explicit FaceStencil(Stencil at)
      : here(at.here),
        behind(along_x ? at.here - 1 : at.south),
        ahead(along_x ? at.here + 1 : at.north),
        low(along_x ? at.south : at.here - 1),
        high(along_x ? at.north : at.here + 1),
        high_behind(along_x ? at.north - 1 : at.south + 1) {}
};

/// g times the slope of a level that differs by `difference` across the face.
template <bool along_x, class Scalar>
KOKKOS_FORCEINLINE_FUNCTION Scalar slope_force(const Coefficients& c, Stencil at,
                                               Scalar difference) {
  return (gravity * (along_x ? c.per_dx : c.per_dy) * at.of(at.face<along_x>().gate)) * difference;
}

enum class Friction { linear, manning };

/// Manning's term on a face is `scaled` sqrt(speed_squared) depth^(-4/3).
template <class Scalar>
struct ManningParts {
  Scalar scaled, speed_squared, depth;
};

template <bool along_x, class AnyFlow>
KOKKOS_FORCEINLINE_FUNCTION auto twice_cross_velocity(const AnyFlow& flow, Index one, Index other) {
  return flow.template velocity<!along_x>(one) + flow.template velocity<!along_x>(other);
}

template <bool along_x, class AnyFlow>
KOKKOS_FORCEINLINE_FUNCTION auto manning_parts(const Coefficients& c, const AnyFlow& flow,
                                               Stencil stencil) {
  const FaceStencil<along_x> at(stencil);
  auto own = flow.template velocity<along_x>(at.here);
  const auto cross = 0.25 * (twice_cross_velocity<along_x>(flow, at.here, at.behind) +
                             twice_cross_velocity<along_x>(flow, at.high, at.high_behind));
  // The floor only keeps an iterate that has run dry finite; such a result is refused.
  return ManningParts<decltype(own)>{
      stencil.of(stencil.face<along_x>().manning) * own,
      c.least_speed_squared + (own * own + cross * cross),
      no_less_than(1e-4, 0.5 * (water_depth(c, flow, at.here) + water_depth(c, flow, at.behind)))};
}

/// Minus the acceleration on a face, without the slope of the moving ground.
template <bool along_x, Friction friction, class AnyFlow>
KOKKOS_FORCEINLINE_FUNCTION auto deceleration(const Coefficients& c, const AnyFlow& flow,
                                              Stencil stencil) {
  const FaceStencil<along_x> at(stencil);
  const FaceTerms& face = stencil.face<along_x>();

  const auto own = flow.template velocity<along_x>(at.here);
  const auto to_ahead = flow.template velocity<along_x>(at.ahead) - own;
  const auto from_behind = own - flow.template velocity<along_x>(at.behind);
  const auto to_high = flow.template velocity<along_x>(at.high) - own;
  const auto from_low = own - flow.template velocity<along_x>(at.low);
  const auto twice_cross_low = twice_cross_velocity<along_x>(flow, at.here, at.behind);
  const auto twice_cross_high = twice_cross_velocity<along_x>(flow, at.high, at.high_behind);
  const auto cross = 0.25 * (twice_cross_low + twice_cross_high);

  const auto pressure = slope_force<along_x>(c, stencil, flow.rise(at.here) - flow.rise(at.behind));
  const auto advection = stencil.of(face.advect_along) * (own * (to_ahead + from_behind)) +
                         stencil.of(face.advect_high) * (twice_cross_high * to_high) +
                         stencil.of(face.advect_low) * (twice_cross_low * from_low);
  const auto viscous =
      stencil.of(face.viscous_ahead) * to_ahead - stencil.of(face.viscous_behind) * from_behind +
      stencil.of(face.viscous_high) * to_high - stencil.of(face.viscous_low) * from_low;
  auto sum = pressure + advection - viscous + stencil.of(face.coriolis) * cross +
             stencil.of(face.drag) * own;
  if constexpr (friction == Friction::manning) {
    const auto parts = manning_parts<along_x>(c, flow, stencil);
    sum = sum + (square_root(parts.speed_squared) * parts.scaled) * manning_power(parts.depth);
  }
  return sum;
}

}  // namespace ampotis::detail::shallow_water
