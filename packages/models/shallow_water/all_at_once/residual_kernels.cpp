// Manning's powers are long chains of dependent operations. GCC interleaves them with the other
// terms only on request.
#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__CUDACC__)
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include <ampotis/models/shallow_water/all_at_once/kernels.hpp>

namespace ampotis::detail::shallow_water {
namespace {

template <Friction friction, bool with_ground>
struct ResidualCell {
  Coefficients c;
  Index slots;
  const double* x;
  const double* ground;
  double* f;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index level) const {
    const Flow flow = Flow::at(x, slots, level);
    fetch_ahead(at.north, flow.w, flow.u, flow.v);
    const Doubles mass = outflow(c, flow, at);
    const ByFace momentum = decelerations<friction, with_ground>(
                                c, flow, {with_ground ? ground + level * slots : nullptr, 1}, at)
                                .force;
    add_weighted(c, at.here, mass, momentum.x, momentum.y, f + 3 * level * slots, slots);
  }
};

}  // namespace

void add_spatial_residual(const Water& water, int levels, const double* x, const double* ground,
                          double* f) {
  run_variant<ResidualCell, Friction::manning>("shallow water: residual", water, levels,
                                               ground != nullptr, water.slots, x, ground, f);
}

}  // namespace ampotis::detail::shallow_water
