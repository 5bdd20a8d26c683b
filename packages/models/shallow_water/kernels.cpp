// As in manning_kernels.cpp. With only 16 registers, it would slow these kernels down.
#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__CUDACC__) && defined(__AVX512F__)
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include <ampotis/models/shallow_water/cell_kernels.hpp>

namespace ampotis::detail::shallow_water {
namespace {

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

void add_spatial_residual(const Water& water, int levels, const double* x, const double* ground,
                          double* f) {
  if (water.has_manning) return add_residual_with_manning(water, levels, x, ground, f);
  run_variant<ResidualCell, Friction::linear>("shallow water: residual", water, levels,
                                              ground != nullptr, water.slots, x, ground, f);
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
  if (water.has_manning) return step_velocity_with_manning(water, flow, ground, step, u, v);
  run_variant<VelocityStep, Friction::linear>("shallow water: step velocity", water, 1,
                                              ground.shape != nullptr, flow, ground, step, u, v);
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
