// These kernels are long chains of dependent operations. GCC interleaves the chains only on
// request, which makes them 1.5 times as fast.
#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__CUDACC__)
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include <ampotis/models/shallow_water/kernels.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// The processor's own prefetching loses track of so many arrays, each read in three rows.
template <class... Arrays>
KOKKOS_FORCEINLINE_FUNCTION void fetch_ahead(Index slot, const Arrays*... arrays) {
  constexpr Index distance = 96;
  (pack::prefetch(arrays + slot + distance), ...);
}

template <Friction friction, bool with_ground>
KOKKOS_FORCEINLINE_FUNCTION ByFace forced_decelerations(const Coefficients& c, const Flow& flow,
                                                        Lift ground, Stencil at) {
  const ByFace unforced = decelerations<friction>(c, flow, at);
  if (!with_ground) return unforced;
  const double* const shape = ground.shape;
  const Doubles here = load(shape + at.here);
  return {unforced.x + slope_force<true>(c, at, ground.height * (here - load(shape + at.here - 1))),
          unforced.y + slope_force<false>(c, at, ground.height * (here - load(shape + at.south)))};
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
    const ByFace momentum = forced_decelerations<friction, with_ground>(
        c, flow, {with_ground ? ground + level * slots : nullptr, 1}, at);
    add_weighted(c, at.here, outflow(c, flow, at), momentum.x, momentum.y, f + 3 * level * slots,
                 slots);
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
    const ByFace rate =
        manning_rates({west.speed_squared, south.speed_squared}, {west.depth, south.depth});
    FrictionSlopes& own = slopes[level * chunks + at.chunk];
    own.x.set(at.lane, west, at.of(at.terms->x.manning) * rate.x);
    own.y.set(at.lane, south, at.of(at.terms->y.manning) * rate.y);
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
    ByFace momentum{deceleration<true>(c, flow, at).slope, deceleration<false>(c, flow, at).slope};
    if (friction == Friction::manning) {
      const FrictionSlopes& slopes = point.slopes[level * chunks + at.chunk];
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
    // Explicit steps are limited by the time Manning's term takes, and need it no better than n is
    // known.
    constexpr Friction rough = friction == Friction::manning ? Friction::rough_manning : friction;
    const ByFace slowing = forced_decelerations<rough, with_ground>(c, flow, ground, at);
    const Doubles next_u = load(flow.u + at.here) - step * slowing.x;
    const Doubles next_v = load(flow.v + at.here) - step * slowing.y;
    store(u + at.here, at.of(at.terms->x.gate) > 0.0 ? next_u : Doubles{});
    store(v + at.here, at.of(at.terms->y.gate) > 0.0 ? next_v : Doubles{});
  }
};

KOKKOS_FORCEINLINE_FUNCTION Doubles face_damping(const FaceTerms& face, Stencil at,
                                                 Doubles friction) {
  return at.of(face.drag) + at.of(face.manning) * friction +
         2.0 * (at.of(face.viscous_ahead) + at.of(face.viscous_behind) + at.of(face.viscous_high) +
                at.of(face.viscous_low));
}

// A mode of frequency W and damping r is stable while (dt W)^2 + 2 dt r <= 4.
KOKKOS_FORCEINLINE_FUNCTION Doubles stable_rate(const Coefficients& c, const Flow& flow, Stencil at,
                                                double wavenumber_squared) {
  const ChunkTerms& terms = *at.terms;
  const Doubles depth = water_depth(c, flow, at.here);
  const Doubles u = flow.velocity<true>(at.here), v = flow.velocity<false>(at.here);
  const Doubles speed = square_root(u * u + v * v);
  const Doubles celerity = square_root(gravity * depth) + speed;
  // The depth to the 4/3 is at least the smaller of its first and second power.
  const Doubles friction = 2.0 * (speed + least_speed) / (depth < 1.0 ? depth * depth : depth);
  const Doubles x = face_damping(terms.x, at, friction), y = face_damping(terms.y, at, friction);
  const Doubles damping = 0.25 * (x > y ? x : y);
  const Doubles rate =
      damping + square_root(damping * damping + celerity * celerity * wavenumber_squared);
  // The sea's slot holds the open faces to the east and north, which may radiate.
  const Doubles in_use = at.of(terms.is_water) + at.of(terms.x.drag) + at.of(terms.y.drag);
  return in_use > 0.0 ? (rate < 1e300 ? rate : 1e300 + Doubles{}) : Doubles{};
}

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

void step_rise(const Water& water, const Flow& flow, double step, double* w) {
  for_each_cell("shallow water: step rise", water, 1, RiseStep{water.coefficients, flow, step, w});
}

void step_velocity(const Water& water, const Flow& flow, Lift ground, double step, double* u,
                   double* v) {
  run_variant<VelocityStep>("shallow water: step velocity", water, 1, ground.shape != nullptr, flow,
                            ground, step, u, v);
}

double least_step_rate(const Water& water, const Flow& flow, double wavenumber_squared) {
  constexpr int packs = chunk_cells / pack::lanes;
  return local_max(
      "shallow water: stable step", Index{water.chunk_count} * packs,
      KOKKOS_LAMBDA(Index item, double& largest) {
        const Index k = item / packs;
        const Stencil at = water.chunks[k].stencil(water.terms, k, item % packs * pack::lanes);
        const double rate =
            pack::largest(stable_rate(water.coefficients, flow, at, wavenumber_squared));
        if (rate > largest) largest = rate;
      });
}

}  // namespace ampotis::detail::shallow_water
