// Manning's powers are long chains of dependent operations. GCC interleaves them with the other
// terms only on request.
#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__CUDACC__)
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include <ampotis/models/shallow_water/cell_kernels.hpp>

namespace ampotis::detail::shallow_water {

void add_residual_with_manning(const Water& water, int levels, const double* x,
                               const double* ground, double* f) {
  run_variant<ResidualCell, Friction::manning>("shallow water: residual", water, levels,
                                               ground != nullptr, water.slots, x, ground, f);
}

// Explicit steps are limited by the time the powers take, and need them no better than n is known.
void step_velocity_with_manning(const Water& water, const Flow& flow, Lift ground, double step,
                                double* u, double* v) {
  run_variant<VelocityStep, Friction::rough_manning>(
      "shallow water: step velocity", water, 1, ground.shape != nullptr, flow, ground, step, u, v);
}

}  // namespace ampotis::detail::shallow_water
