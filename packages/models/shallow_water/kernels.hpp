// The kernels of the wet model. They need nothing but Kokkos.
#pragma once

#include <ampotis/models/shallow_water/chunk_loop.hpp>

namespace ampotis::detail::shallow_water {

/// A ground that stands `height` times `shape` above the bed. No shape, no motion.
struct Lift {
  const double* shape = nullptr;
  double height = 0;
};

/// Where a Jacobian is taken. There are slopes, for each level and chunk, if there is Manning
/// friction.
struct Linearisation {
  const double* x;
  const FrictionSlopes* slopes;
};

/// f += the weighted spatial terms. `ground` has a row of slots for each level, or is null.
void add_spatial_residual(const Water& water, int levels, const double* x, const double* ground,
                          double* f);
void linearise_friction(const Water& water, int levels, const double* x, FrictionSlopes* slopes);
/// y += the derivative of the spatial terms.
void add_spatial_jacobian(const Water& water, int levels, Linearisation at, const double* direction,
                          double* y);

/// The two halves of an explicit step, into arrays other than the flow's.
void step_rise(const Water& water, const Flow& flow, double step, double* w);
void step_velocity(const Water& water, const Flow& flow, Lift ground, double step, double* u,
                   double* v);
/// The largest 1 / dt that any cell needs to be stable; 1e300 if the flow is dry or not finite.
double least_step_rate(const Water& water, const Flow& flow, double wavenumber_squared);

}  // namespace ampotis::detail::shallow_water
