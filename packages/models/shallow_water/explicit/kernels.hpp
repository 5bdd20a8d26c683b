// The kernels of an explicit step. They need nothing but Kokkos.
#pragma once

#include <ampotis/models/shallow_water/physics/chunk_loop.hpp>
#include <array>

namespace ampotis::detail::shallow_water {

/// By slot, what the explicit steps need to know of a cell; 0 but in this rank's water.
struct WaveRates {
  /// A bound on a quarter of the square of its waves' frequencies, and its growth with the rise.
  const double *still, *by_rise;
  /// 1 where the shortest waves are damped.
  const double* damped;
};

/// The first half of a step takes `flow` to the rise `w`. The second feels the slope of `head`,
/// which leads `w` a little. With a `step` of 0, `lead` alone sets that.
void step_rise(const Water& water, const WaveRates& rates, const Flow& flow, double step,
               double lead, double* w, double* head);
/// The second half, into arrays other than the flow's. The velocities are first scaled by `kept`.
void step_velocity(const Water& water, const Flow& flow, Lift ground, double step, double kept,
                   double* u, double* v);
/// The largest 1 / dt that any cell needs to be stable; 1e300 if the flow is dry or not finite.
double least_step_rate(const Water& water, const WaveRates& rates, const double* dry_depth,
                       const Flow& flow);
/// Over the cells, the sums of the squares of the rise and of its zigzag from cell to cell.
std::array<double, 2> sum_zigzag(const Water& water, const double* w);

}  // namespace ampotis::detail::shallow_water
