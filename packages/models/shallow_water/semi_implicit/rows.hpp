// The arrays of a step with drying. Each is a row of the block's slots; what belongs to faces has
// two rows, for the west and the south face of each slot.
#pragma once

#include <ampotis/models/shallow_water/physics/chunk_loop.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {

/// The rows of a state. BDF2 needs the last step's changes as well as the flow itself.
namespace state_row {
inline constexpr int depth = 0;
inline constexpr int velocity = 1;
inline constexpr int depth_change = 3;
inline constexpr int velocity_change = 4;
inline constexpr int transfer =
    6;  ///< What crossed a face in the last step, as a whole cell's depth.
inline constexpr int count = 8;
}  // namespace state_row

/// The bed of land, which no water reaches.
inline constexpr double land_height = 1e6;

struct StepRows {
  Index slots;
  const ChunkFlats* flats;
  const double* area;  ///< The share of each cell that water can cover.
  double dt;
  double smoothing;     ///< 1 if shores get the viscosity that a periodic state needs, or else 0.
  double second_order;  ///< 1, or 0 for a step of backward Euler.

  double *depth, *velocity, *depth_change, *velocity_change, *transfer;
  double* surface;    ///< At the start of the step.
  const double* bed;  ///< At its end.
  double* source;     ///< What rivers add, like a transfer.

  // Expected for the end of the step, to linearise about.
  double* expected_depth;
  double *face_depth, *expected_velocity, *discharge;
  /// From 1 down to 0 where the depth changes so fast that the past is no guide. The step goes
  /// over from BDF2 to backward Euler with it.
  double* trust;
  double* old_fall;  ///< Of the surface across a face, as far as the face was open.

  /// A face's velocity is `momentum` + the sum of `coupling` times the velocities around it.
  double *momentum, *coupling;
  double* mobility;  ///< The velocity that a unit of further fall adds.
  double* trial_velocity;

  /// With the surface's rise y behind a face and y' ahead, the transfer is `known_transfer` +
  /// `conductance` (y - y') + `carry` times the rise upstream.
  double *conductance, *carry, *known_transfer;
  double* rise;
  double* share;  ///< Of its outflows that a cell can supply.
};

/// The rows of `coupling`, each for both faces: those of Beside, and one for the faces across.
inline constexpr int to_cross = besides, coupled_rows = to_cross + 1;

}  // namespace ampotis::detail::shallow_water::semi_implicit
