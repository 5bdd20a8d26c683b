// The physics of a step with drying, in the order of use. docs/drying.md gives the scheme. Each is
// a continuous function of its input, or no periodic state could be found to many digits.
#pragma once

#include <ampotis/models/shallow_water/semi_implicit/rows.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {

/// Extrapolates the depth in time, into `expected_depth`.
void expect_depths(const Water& water, const StepRows& rows);
/// Lets the expected water spill one cell further, so that a front can cross several in a step.
void spill_depths(const Water& water, const StepRows& rows, double* spilt);
/// `face_depth` to `old_fall`.
void expect_faces(const Water& water, const StepRows& rows);
/// `momentum`, `coupling` and `mobility`, for the surface as it was.
void linearise_momentum(const Water& water, const StepRows& rows);
/// One Jacobi sweep over the velocities.
void relax_momentum(const Water& water, const StepRows& rows, const double* from, double* to);
/// `conductance`, `carry` and `known_transfer`.
void linearise_transfers(const Water& water, const StepRows& rows);
/// The new `transfer`, from the `rise`.
void find_transfers(const Water& water, const StepRows& rows);
/// The new velocities, and the transfers as cut down to each `share`.
void finish_faces(const Water& water, const StepRows& rows);

}  // namespace ampotis::detail::shallow_water::semi_implicit
