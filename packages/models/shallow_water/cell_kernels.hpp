// What the kernels of the wet model do for one pack of cells.
#pragma once

#include <ampotis/models/shallow_water/kernels.hpp>

namespace ampotis::detail::shallow_water {

/// The processor's own prefetching loses track of so many arrays, each read in three rows.
inline constexpr Index fetch_distance = 64;

template <class... Arrays>
KOKKOS_FORCEINLINE_FUNCTION void fetch_ahead(Index slot, const Arrays*... arrays) {
  (pack::prefetch(arrays + slot + fetch_distance), ...);
}

KOKKOS_FORCEINLINE_FUNCTION void fetch_slopes_ahead(const FrictionSlopes& slopes, Index lane) {
  constexpr Index line = 64, each = sizeof slopes / chunk_cells;
  const char* const ahead = reinterpret_cast<const char*>(&slopes) + (fetch_distance + lane) * each;
  for (Index at = 0; at < pack::lanes * each; at += line) pack::prefetch(ahead + at);
}

template <Friction friction, bool with_ground>
KOKKOS_FORCEINLINE_FUNCTION ByFace forced_decelerations(const Coefficients& c, const Flow& flow,
                                                        Lift ground, Stencil at) {
  const ByFace unforced = decelerations<friction>(c, flow, at);
  if (!with_ground) return unforced;
  const double* const shape = ground.shape;
  const Doubles here = load(shape + at.here);
  return {unforced.x + slope_force<true>(at, ground.height * (here - load(shape + at.here - 1))),
          unforced.y + slope_force<false>(at, ground.height * (here - load(shape + at.south)))};
}

KOKKOS_FORCEINLINE_FUNCTION void add_weighted(const Coefficients& c, Index slot, Doubles mass,
                                              Doubles x_momentum, Doubles y_momentum, double* level,
                                              Index slots) {
  double* const row = level + slot;
  fetch_ahead(0, row, row + slots, row + 2 * slots);
  store(row, load(row) + load(c.weight + slot) * mass);
  store(row + slots, load(row + slots) + load(c.x_weight + slot) * x_momentum);
  store(row + 2 * slots, load(row + 2 * slots) + load(c.y_weight + slot) * y_momentum);
}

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
    const ByFace momentum = forced_decelerations<friction, with_ground>(
        c, flow, {with_ground ? ground + level * slots : nullptr, 1}, at);
    add_weighted(c, at.here, mass, momentum.x, momentum.y, f + 3 * level * slots, slots);
  }
};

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

struct RiseStep {
  Coefficients c;
  Flow flow;
  double step;
  double* w;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index /*level*/) const {
    fetch_ahead(at.north, flow.w, flow.v, c.depth);
    fetch_ahead(at.here, flow.u, w);
    const Doubles rise = flow.rise(at.here) - step * outflow(c, flow, at);
    store(w + at.here, at.of(at.terms->is_water) > 0.0 ? rise : Doubles{});
  }
};

template <Friction friction, bool with_ground>
struct VelocityStep {
  Coefficients c;
  Flow flow;
  Lift ground;
  double step;
  double* u;
  double* v;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index /*level*/) const {
    fetch_ahead(at.north, flow.w, flow.u, flow.v, c.depth);
    fetch_ahead(at.here, u, v);
    const ByFace slowing = forced_decelerations<friction, with_ground>(c, flow, ground, at);
    const Doubles next_u = load(flow.u + at.here) - step * slowing.x;
    const Doubles next_v = load(flow.v + at.here) - step * slowing.y;
    store(u + at.here, at.of(at.terms->x.pull) > 0.0 ? next_u : Doubles{});
    store(v + at.here, at.of(at.terms->y.pull) > 0.0 ? next_v : Doubles{});
  }
};

/// Runs the variant of `Cell` with or without a moving ground.
template <template <Friction, bool> class Cell, Friction friction, class... Members>
void run_variant(const char* label, const Water& water, int levels, bool with_ground,
                 const Members&... members) {
  const Coefficients& c = water.coefficients;
  if (with_ground) return for_each_cell(label, water, levels, Cell<friction, true>{c, members...});
  for_each_cell(label, water, levels, Cell<friction, false>{c, members...});
}

void add_residual_with_manning(const Water& water, int levels, const double* x,
                               const double* ground, double* f);
void step_velocity_with_manning(const Water& water, const Flow& flow, Lift ground, double step,
                                double* u, double* v);

}  // namespace ampotis::detail::shallow_water
