// These kernels are long chains of dependent operations. GCC interleaves the chains only on
// request, which makes them 1.5 times as fast.
#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__CUDACC__)
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include <ampotis/models/shallow_water/kernels.hpp>

namespace ampotis::detail::shallow_water {
namespace {

template <template <Friction, bool> class Cell, class... Members>
void run_variant(const char* label, const Water& water, int levels, bool with_ground,
                 const Members&... members) {
  const Coefficients& c = water.coefficients;
  if (water.has_manning && with_ground)
    return for_each_cell(label, water, levels, Cell<Friction::manning, true>{c, members...});
  if (water.has_manning)
    return for_each_cell(label, water, levels, Cell<Friction::manning, false>{c, members...});
  if (with_ground)
    return for_each_cell(label, water, levels, Cell<Friction::linear, true>{c, members...});
  for_each_cell(label, water, levels, Cell<Friction::linear, false>{c, members...});
}

}  // namespace

void add_spatial_residual(const Water& water, int levels, const double* x, const double* ground,
                          double* f) {
  run_variant<ResidualCell>("shallow water: residual", water, levels, ground != nullptr,
                            water.slots, x, ground, f);
}

void add_spatial_jacobian(const Water& water, int levels, const double* x, const double* direction,
                          double* y) {
  const char* const label = "shallow water: Jacobian";
  if (water.has_manning) {
    for_each_cell(
        label, water, levels,
        JacobianCell<Friction::manning>{water.coefficients, water.slots, x, direction, y});
  } else {
    for_each_cell(label, water, levels,
                  JacobianCell<Friction::linear>{water.coefficients, water.slots, x, direction, y});
  }
}

void step_rise(const Water& water, const Flow& flow, double step, double* w) {
  for_each_cell("shallow water: step rise", water, 1, RiseStep{water.coefficients, flow, step, w});
}

void step_velocity(const Water& water, const Flow& flow, const double* ground, double step,
                   double* u, double* v) {
  run_variant<VelocityStep>("shallow water: step velocity", water, 1, ground != nullptr, flow,
                            ground, step, u, v);
}

}  // namespace ampotis::detail::shallow_water
