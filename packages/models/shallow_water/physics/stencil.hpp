// What the terms of the equations read: the flow around a slot, and factors that hold the coast.
//
// A slot holds a cell's rise w (its depth less the still depth), the velocity u on its west face,
// and v on its south face. Velocities on walls are zero. All works on a pack of neighbouring slots.
#pragma once

#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/models/shallow_water/physics/dual.hpp>

namespace ampotis::detail::shallow_water {

/// Short chunks cover less land, and have fewer kinds of coast.
inline constexpr int chunk_cells = pack::lanes == 2 || pack::lanes == 4 ? 4 : 8;
using ByCell = float[chunk_cells];

/// The faces of the same direction around a face: along its normal, and across it.
enum Beside { to_ahead, to_behind, to_high, to_low, besides };
/// The two ends of a face. Two faces at right angles meet there, of its own cell and of that
/// behind.
enum FaceEnd { low_end, high_end };

/// The factors of the terms on the faces of one direction, with the spacings folded in.
struct FaceTerms {
  /// Under still water, and its growth with the sum of the two cells' rises.
  ByCell section, widening, section_ahead, widening_ahead;
  ByCell pull;          ///< g over the distance between the levels; 0 on a wall.
  ByCell drag;          ///< Linear drag, fringe and radiation.
  ByCell manning;       ///< g n^2.
  ByCell twice_radius;  ///< The still depth that friction sees.
  /// The weights of the velocities at right angles, by their sections.
  ByCell cross[2][2];
  /// Of the squares of the velocities, in the difference of the two cells' kinetic energies.
  ByCell kinetic_own, kinetic_ahead, kinetic_behind, kinetic_cross[2];
  ByCell spin[2], turning[2];  ///< Of the vorticity and of the Earth's rotation, at each end.
  ByCell viscous[besides];
  ByCell eddy[2];
  ByCell eddy_start[2];  ///< The speed up to which the viscosity alone damps eddies enough.
  ByCell eddy_rest[2];   ///< The square of the speed that damps them in still water, before that.
};

/// For a chunk of neighbouring cells in a row. Chunks with equal terms share them.
struct ChunkTerms {
  ByCell
      per_share;  ///< The reciprocal of the water's share of the cell; 0 but in this rank's water.
  FaceTerms x, y;
};

/// What a face needs besides, if it can run dry.
struct FlatTerms {
  ByCell gate;      ///< 1 inside, 2 on an open edge, where the level is half as far; 0 on a wall.
  ByCell open;      ///< The share of its length.
  ByCell per_bulk;  ///< The reciprocal of the share of a cell whose momentum it carries.
  ByCell shoal;     ///< How much shallower it is than the mean of its cells.
  ByCell ridge, ridge_ahead;  ///< The sill's height above the higher bed.
  ByCell advection;           ///< From 0 at an open boundary to 1.
  ByCell coriolis;
  ByCell joined[besides];  ///< From 1 down to 0 where a coast lets the flow slip past.
};

struct ChunkFlats {
  FlatTerms x, y;
};

/// Friction sees sqrt(speed^2 + this^2), so that it has a slope at rest.
inline constexpr double least_speed = 0.01;

struct Coefficients {
  const double* depth;  ///< Of still water, by slot.
  const float* weight;  ///< Of the mass row in the residual; 0 but in this rank's water.
  const float* x_weight;
  const float* y_weight;
  double per_dx, per_dy;
  double least_speed_squared = least_speed * least_speed;
  double advection = 1;  ///< Or 0, for a simpler problem.
  bool damps_eddies = false;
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
  Index chunk, lane;  ///< The chunk's number in the loop, and the slot's place in it.

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles of(const ByCell& factors) const {
    return load(factors + lane);
  }
};

/// The west or the south face of a slot.
template <bool along_x>
struct FaceStencil {
  Stencil stencil;
  const FaceTerms& terms;
  Index here, behind, ahead, low, high, high_behind;
  double per_length, per_width;

  KOKKOS_FORCEINLINE_FUNCTION FaceStencil(const Coefficients& c, Stencil at)
      : stencil(at),
        terms(along_x ? at.terms->x : at.terms->y),
        here(at.here),
        behind(along_x ? at.here - 1 : at.south),
        ahead(along_x ? at.here + 1 : at.north),
        low(along_x ? at.south : at.here - 1),
        high(along_x ? at.north : at.here + 1),
        high_behind(along_x ? at.north - 1 : at.south + 1),
        per_length(along_x ? c.per_dx : c.per_dy),
        per_width(along_x ? c.per_dy : c.per_dx) {}

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles of(const ByCell& factors) const {
    return stencil.of(factors);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index beside(int k) const {
    return k == to_ahead ? ahead : (k == to_behind ? behind : (k == to_high ? high : low));
  }
  /// The slot of a face at right angles: of this face's own cell, or of the cell behind.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index across(int end, int is_behind) const {
    return end == low_end ? (is_behind != 0 ? behind : here)
                          : (is_behind != 0 ? high_behind : high);
  }
};

}  // namespace ampotis::detail::shallow_water
