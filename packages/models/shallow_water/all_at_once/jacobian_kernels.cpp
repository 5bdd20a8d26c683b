// As in residual_kernels.cpp. With only 16 registers, it would slow these kernels down.
#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__CUDACC__) && defined(__AVX512F__)
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include <ampotis/models/shallow_water/all_at_once/kernels.hpp>

namespace ampotis::detail::shallow_water {
namespace {

KOKKOS_FORCEINLINE_FUNCTION void fetch_slopes_ahead(const FrictionSlopes& slopes, Index lane) {
  constexpr Index line = 64, each = sizeof slopes / chunk_cells;
  const char* const ahead = reinterpret_cast<const char*>(&slopes) + (fetch_distance + lane) * each;
  for (Index at = 0; at < pack::lanes * each; at += line) pack::prefetch(ahead + at);
}

struct SlopeCell {
  Coefficients c;
  Index slots, chunks;
  const double* x;
  FrictionSlopes* slopes;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index level) const {
    const Flow flow = Flow::at(x, slots, level);
    const ManningParts west = manning_parts<true>(c, flow, at),
                       south = manning_parts<false>(c, flow, at);
    const ByFace rate = manning_rates({west.speed_squared, south.speed_squared},
                                      {west.twice_depth, south.twice_depth});
    FrictionSlopes& own = slopes[level * chunks + at.chunk];
    own.x.set(at.lane, west, at.of(at.rates->x.manning) * rate.x);
    own.y.set(at.lane, south, at.of(at.rates->y.manning) * rate.y);
  }
};

template <Friction friction>
struct JacobianCell {
  Coefficients c;
  Index slots, chunks;
  Linearisation point;
  const double* direction;
  double* y;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index level) const {
    const VariedFlow flow{Flow::at(point.x, slots, level), Flow::at(direction, slots, level)};
    fetch_ahead(at.north, flow.state.w, flow.state.u, flow.state.v, flow.change.w, flow.change.u,
                flow.change.v);
    ByFace momentum{deceleration<true>(flow, at).slope, deceleration<false>(flow, at).slope};
    if (friction == Friction::manning) {
      const FrictionSlopes& slopes = point.slopes[level * chunks + at.chunk];
      fetch_slopes_ahead(slopes, at.lane);
      momentum.x += slopes.x.times<true>(flow.change, at);
      momentum.y += slopes.y.times<false>(flow.change, at);
    }
    add_weighted(c, at.here, outflow(c, flow, at).slope, momentum.x, momentum.y,
                 y + 3 * level * slots, slots);
  }
};

}  // namespace

void linearise_friction(const Water& water, int levels, const double* x, FrictionSlopes* slopes) {
  for_each_cell("shallow water: friction slopes", water, levels,
                SlopeCell{water.coefficients, water.slots, water.chunk_count, x, slopes});
}

void add_spatial_jacobian(const Water& water, int levels, Linearisation at, const double* direction,
                          double* y) {
  const char* const label = "shallow water: Jacobian";
  const Coefficients& c = water.coefficients;
  if (water.has_manning) {
    for_each_cell(
        label, water, levels,
        JacobianCell<Friction::manning>{c, water.slots, water.chunk_count, at, direction, y});
  } else {
    for_each_cell(
        label, water, levels,
        JacobianCell<Friction::linear>{c, water.slots, water.chunk_count, at, direction, y});
  }
}

}  // namespace ampotis::detail::shallow_water
