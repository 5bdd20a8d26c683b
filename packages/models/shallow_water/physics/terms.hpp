// The shallow-water equations on a staggered grid. Residual, Jacobian, preconditioner and time
// marching all evaluate these functions.
//
// A slot holds a cell's rise w (its depth less the still depth), the velocity u on its west face,
// and v on its south face. Velocities on walls are zero. Each function works on a pack of
// neighbouring slots at once.
#pragma once

#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/models/shallow_water/physics/manning.hpp>
#include <ampotis/models/shallow_water/setup/gravity.hpp>

namespace ampotis::detail::shallow_water {

/// Friction sees sqrt(speed^2 + this^2), so that it has a slope at rest.
inline constexpr double least_speed = 0.01;

/// Short chunks cover less land, and have fewer kinds of coast.
inline constexpr int chunk_cells = pack::lanes == 2 || pack::lanes == 4 ? 4 : 8;
using ByCell = double[chunk_cells];

/// The factors of the terms on the faces of one direction, with the spacings folded in. The
/// neighbours of a face are behind and ahead along its normal, and low and high across it.
struct FaceTerms {
  ByCell gate;  ///< 1 inside, 2 on an open edge, where the level is half as far; 0 on a wall.
  ByCell pull;  ///< The gate times g over the spacing.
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

/// The factors that often differ from cell to cell. They are shared apart from the others, which
/// then stay in cache.
struct FaceRates {
  ByCell drag;     ///< Linear drag and fringe.
  ByCell manning;  ///< g n^2.
  ByCell turning;  ///< Coriolis' factor for each of the four velocities across.
};

struct ChunkRates {
  FaceRates x, y;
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

/// A ground that stands `height` times `shape` above the bed. No shape, no motion.
struct Lift {
  const double* shape = nullptr;
  double height = 0;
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
  const ChunkRates* rates;
  Index chunk, lane;  ///< The chunk's number in the loop, and the slot's place in it.

  template <bool along_x>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION const FaceTerms& face() const {
    return along_x ? terms->x : terms->y;
  }
  template <bool along_x>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION const FaceRates& face_rates() const {
    return along_x ? rates->x : rates->y;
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
KOKKOS_FORCEINLINE_FUNCTION Scalar slope_force(Stencil at, Scalar difference) {
  return at.of(at.face<along_x>().pull) * difference;
}

enum class Friction {
  linear,
  manning,
  rough_manning  ///< To four digits.
};

template <bool along_x, class AnyFlow>
KOKKOS_FORCEINLINE_FUNCTION auto twice_cross_velocity(const AnyFlow& flow, Index one, Index other) {
  return flow.template velocity<!along_x>(one) + flow.template velocity<!along_x>(other);
}

/// Minus the acceleration on a face, without Manning's term and the slope of the moving ground.
template <bool along_x, class AnyFlow>
KOKKOS_FORCEINLINE_FUNCTION auto deceleration(const AnyFlow& flow, Stencil stencil) {
  const FaceStencil<along_x> at(stencil);
  const FaceTerms& face = stencil.face<along_x>();
  const FaceRates& rates = stencil.face_rates<along_x>();
  const auto own = flow.template velocity<along_x>(at.here);
  const auto twice_cross_low = twice_cross_velocity<along_x>(flow, at.here, at.behind);
  const auto twice_cross_high = twice_cross_velocity<along_x>(flow, at.high, at.high_behind);

  auto sum = slope_force<along_x>(stencil, flow.rise(at.here) - flow.rise(at.behind));
  sum = multiply_add(stencil.of(rates.drag), own, sum);
  sum = multiply_add(stencil.of(rates.turning), twice_cross_low + twice_cross_high, sum);
  // Advection and viscosity together give each neighbour a rate, at which it draws this face's
  // velocity towards its own.
  const auto along = stencil.of(face.advect_along) * own;
  sum = multiply_add(stencil.of(face.viscous_ahead) - along,
                     own - flow.template velocity<along_x>(at.ahead), sum);
  sum = multiply_add(stencil.of(face.viscous_behind) + along,
                     own - flow.template velocity<along_x>(at.behind), sum);
  sum =
      multiply_add(stencil.of(face.viscous_high) - stencil.of(face.advect_high) * twice_cross_high,
                   own - flow.template velocity<along_x>(at.high), sum);
  return multiply_add(stencil.of(face.viscous_low) + stencil.of(face.advect_low) * twice_cross_low,
                      own - flow.template velocity<along_x>(at.low), sum);
}

/// Manning's deceleration on a face is g n^2 own sqrt(speed_squared) depth^(-4/3).
struct ManningParts {
  /// This only keeps an iterate that has run dry finite; such a result is refused.
  static constexpr double least_twice_depth = 2e-4;

  Doubles own, cross, speed_squared, twice_depth;
};

template <bool along_x>
KOKKOS_FORCEINLINE_FUNCTION ManningParts manning_parts(const Coefficients& c, const Flow& flow,
                                                       Stencil stencil) {
  constexpr double least = ManningParts::least_twice_depth;
  const FaceStencil<along_x> at(stencil);
  const Doubles own = flow.velocity<along_x>(at.here);
  const Doubles cross = 0.25 * (twice_cross_velocity<along_x>(flow, at.here, at.behind) +
                                twice_cross_velocity<along_x>(flow, at.high, at.high_behind));
  const Doubles twice_depth = water_depth(c, flow, at.here) + water_depth(c, flow, at.behind);
  return {own, cross, own * own + (cross * cross + c.least_speed_squared),
          greater(twice_depth, least + Doubles{})};
}

/// Minus the acceleration on both faces, with all friction.
template <Friction friction>
KOKKOS_FORCEINLINE_FUNCTION ByFace decelerations(const Coefficients& c, const Flow& flow,
                                                 Stencil at) {
  if (friction == Friction::linear)
    return {deceleration<true>(flow, at), deceleration<false>(flow, at)};
  const ManningParts x = manning_parts<true>(c, flow, at), y = manning_parts<false>(c, flow, at);
  const ByFace squares{x.speed_squared, y.speed_squared}, depths{x.twice_depth, y.twice_depth};
  const ByFace rate = friction == Friction::manning ? manning_rates(squares, depths)
                                                    : rough_manning_rates(squares, depths);
  return {deceleration<true>(flow, at) + (at.of(at.rates->x.manning) * x.own) * rate.x,
          deceleration<false>(flow, at) + (at.of(at.rates->y.manning) * y.own) * rate.y};
}

template <Friction friction, bool with_ground>
KOKKOS_FORCEINLINE_FUNCTION ByFace forced_decelerations(const Coefficients& c, const Flow& flow,
                                                        Lift ground, Stencil at) {
  const ByFace unforced = decelerations<friction>(c, flow, at);
  if (!with_ground) return unforced;
  const double* const shape = ground.shape;
  const Doubles here = load(shape + at.here);
  return {unforced.x + slope_force<true>(at, ground.height * (here - load(shape + at.here - 1))),
          unforced.y + slope_force<false>(at, ground.height * (here - load(shape + at.south)))};
}

/// The derivatives of Manning's deceleration on a chunk's faces: by the face's velocity, by each
/// of the four across it, and by each of its two cells' rise. Reading them costs less than the
/// powers do, and GMRES asks for many products at one state.
struct FaceSlopes {
  float by_own[chunk_cells], by_cross[chunk_cells], by_rise[chunk_cells];

  /// `rate` is the deceleration for a unit of the face's velocity.
  KOKKOS_FORCEINLINE_FUNCTION void set(Index lane, const ManningParts& parts, Doubles rate) {
    constexpr double least = ManningParts::least_twice_depth;
    const Doubles by_speed = rate * parts.own / parts.speed_squared;
    store(by_own + lane, rate + by_speed * parts.own);
    store(by_cross + lane, 0.25 * by_speed * parts.cross);
    store(by_rise + lane, parts.twice_depth > least
                              ? (-4.0 / 3) * rate * parts.own / parts.twice_depth
                              : Doubles{});
  }

  template <bool along_x>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles times(const Flow& change,
                                                          Stencil stencil) const {
    const FaceStencil<along_x> at(stencil);
    return load(by_own + stencil.lane) * change.velocity<along_x>(at.here) +
           load(by_cross + stencil.lane) *
               (twice_cross_velocity<along_x>(change, at.here, at.behind) +
                twice_cross_velocity<along_x>(change, at.high, at.high_behind)) +
           load(by_rise + stencil.lane) * (change.rise(at.here) + change.rise(at.behind));
  }
};

struct FrictionSlopes {
  FaceSlopes x, y;
};

}  // namespace ampotis::detail::shallow_water
