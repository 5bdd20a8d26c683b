// Manning's powers are long chains of dependent operations. GCC interleaves them with the other
// terms only on request.
#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__CUDACC__)
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include <ampotis/models/shallow_water/explicit/kernels.hpp>

namespace ampotis::detail::shallow_water {
namespace {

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

KOKKOS_FORCEINLINE_FUNCTION Doubles face_damping(const FaceTerms& face, const FaceRates& rates,
                                                 Stencil at, Doubles friction) {
  return at.of(rates.drag) + at.of(rates.manning) * friction +
         2.0 * (at.of(face.viscous_ahead) + at.of(face.viscous_behind) + at.of(face.viscous_high) +
                at.of(face.viscous_low));
}

// A mode of frequency W and damping r is stable while (dt W)^2 + 2 dt r <= 4.
KOKKOS_FORCEINLINE_FUNCTION Doubles stable_rate(const Coefficients& c, const Flow& flow, Stencil at,
                                                double wavenumber_squared) {
  const ChunkTerms& terms = *at.terms;
  const ChunkRates& rates = *at.rates;
  const Doubles depth = water_depth(c, flow, at.here);
  const Doubles u = flow.velocity<true>(at.here), v = flow.velocity<false>(at.here);
  const Doubles speed = square_root(u * u + v * v);
  const Doubles celerity = square_root(gravity * depth) + speed;
  // The depth to the 4/3 is at least the smaller of its first and second power.
  const Doubles friction = 2.0 * (speed + least_speed) / (depth < 1.0 ? depth * depth : depth);
  const Doubles x = face_damping(terms.x, rates.x, at, friction),
                y = face_damping(terms.y, rates.y, at, friction);
  const Doubles damping = 0.25 * greater(x, y);
  const Doubles rate =
      damping + square_root(damping * damping + celerity * celerity * wavenumber_squared);
  // The sea's slot holds the open faces to the east and north, which may radiate.
  const Doubles in_use = at.of(terms.is_water) + at.of(rates.x.drag) + at.of(rates.y.drag);
  return in_use > 0.0 ? (rate < 1e300 ? rate : 1e300 + Doubles{}) : Doubles{};
}

}  // namespace

void step_rise(const Water& water, const Flow& flow, double step, double* w) {
  for_each_cell("shallow water: step rise", water, 1, RiseStep{water.coefficients, flow, step, w});
}

// Explicit steps are limited by the time the powers take, and need them no better than n is known.
void step_velocity(const Water& water, const Flow& flow, Lift ground, double step, double* u,
                   double* v) {
  run_variant<VelocityStep, Friction::rough_manning>(
      "shallow water: step velocity", water, 1, ground.shape != nullptr, flow, ground, step, u, v);
}

double least_step_rate(const Water& water, const Flow& flow, double wavenumber_squared) {
  constexpr int packs = chunk_cells / pack::lanes;
  return local_max(
      "shallow water: stable step", Index{water.chunk_count} * packs,
      KOKKOS_LAMBDA(Index item, double& largest) {
        const Index k = item / packs;
        const Stencil at =
            water.chunks[k].stencil(water.terms, water.rates, k, item % packs * pack::lanes);
        const double rate =
            pack::largest(stable_rate(water.coefficients, flow, at, wavenumber_squared));
        if (rate > largest) largest = rate;
      });
}

}  // namespace ampotis::detail::shallow_water
