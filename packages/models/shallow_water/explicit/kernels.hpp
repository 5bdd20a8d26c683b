// The kernels of an explicit step. They need nothing but Kokkos.
#pragma once

#include <ampotis/models/shallow_water/physics/chunk_loop.hpp>

namespace ampotis::detail::shallow_water {

/// The two halves of an explicit step, into arrays other than the flow's.
void step_rise(const Water& water, const Flow& flow, double step, double* w);
void step_velocity(const Water& water, const Flow& flow, Lift ground, double step, double* u,
                   double* v);
/// The largest 1 / dt that any cell needs to be stable; 1e300 if the flow is dry or not finite.
double least_step_rate(const Water& water, const Flow& flow, double wavenumber_squared);

}  // namespace ampotis::detail::shallow_water
