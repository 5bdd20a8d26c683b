// Manning's powers are long chains of dependent operations. GCC interleaves them with the other
// terms only on request.
#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__CUDACC__)
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include <ampotis/models/shallow_water/explicit/kernels.hpp>

namespace ampotis::detail::shallow_water {
namespace {

// Advection lags by half a step, so the waves that run with the current would grow. The level that
// pulls the water therefore leads by its Froude number times a step, and by this much more.
constexpr double lead_margin = 1.25;

KOKKOS_FORCEINLINE_FUNCTION Doubles mean_square_speed(const Flow& flow, Stencil at) {
  const Doubles west = flow.velocity<true>(at.here), east = flow.velocity<true>(at.here + 1);
  const Doubles south = flow.velocity<false>(at.here), north = flow.velocity<false>(at.north);
  return 0.5 * (west * west + east * east + (south * south + north * north));
}

/// In steps. It stays finite in a sliver whose mean depth the level has fallen below.
KOKKOS_FORCEINLINE_FUNCTION Doubles lead_of(const Coefficients& c, const Flow& flow, Stencil at) {
  constexpr double least_depth = 1e-9;
  const Doubles square = (lead_margin * lead_margin) * mean_square_speed(flow, at);
  return square_root(square / greater(gravity * (load(c.depth + at.here) + flow.rise(at.here)),
                                      square + least_depth));
}

struct RiseStep {
  Coefficients c;
  const double* damped;
  Flow flow;
  double step, lead;
  double* w;
  double* head;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index /*level*/) const {
    fetch_ahead(at.north, flow.w, flow.v, c.depth);
    fetch_ahead(at.here, flow.u, w, head, damped);
    const Doubles fall = outflow(c, flow, at);
    const Doubles rise = flow.rise(at.here) - step * fall;
    store(w + at.here, rise);
    store(head + at.here, rise - (lead * load(damped + at.here) * fall) * lead_of(c, flow, at));
  }
};

template <Friction friction, bool with_ground>
struct VelocityStep {
  Coefficients c;
  Flow flow;
  Lift ground;
  double step, kept;
  double* u;
  double* v;

  // Friction is taken at the middle of the step, so that it sets no limit to the step.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles next(Stencil at, const FaceTerms& terms,
                                                         Doubles own, Doubles force,
                                                         Doubles manning) const {
    const Doubles change = step * force / (1.0 + step * (manning + 0.5 * at.of(terms.drag)));
    return at.of(terms.pull) > 0.0 ? kept * own - change : Doubles{};
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index /*level*/) const {
    fetch_ahead(at.north, flow.w, flow.u, flow.v);
    fetch_ahead(at.here, u, v);
    const Slowing slowing = decelerations<friction, with_ground>(c, flow, ground, at);
    const Doubles next_u =
        next(at, at.terms->x, load(flow.u + at.here), slowing.force.x, slowing.friction.x);
    const Doubles next_v =
        next(at, at.terms->y, load(flow.v + at.here), slowing.force.y, slowing.friction.y);
    store(u + at.here, next_u);
    store(v + at.here, next_v);
  }
};

KOKKOS_FORCEINLINE_FUNCTION Doubles face_damping(const FaceTerms& face, Stencil at) {
  Doubles sum{};
  for (int k = 0; k < besides; ++k) sum += at.of(face.viscous[k]);
  return 2.0 * sum;
}

KOKKOS_FORCEINLINE_FUNCTION Doubles eddy_decay(const Coefficients& c, const FaceTerms& face,
                                               Stencil at, Doubles speed) {
  Doubles sum{};
  for (int end = low_end; end <= high_end; ++end) {
    sum += at.of(face.eddy[end]) *
           (square_root(speed * speed + at.of(face.eddy_rest[end])) - at.of(face.eddy_start[end]));
  }
  return (3 * (c.per_dx + c.per_dy)) * sum;
}

// A mode of frequency W and damping r is stable while (dt W)^2 + 2 dt r <= 4. Waves have no
// vorticity, so the eddies are modes of their own.
KOKKOS_FORCEINLINE_FUNCTION Doubles stable_rate(const Coefficients& c, const WaveRates& rates,
                                                const double* dry_depth, const Flow& flow,
                                                Stencil at) {
  const Doubles rise = flow.rise(at.here), speed = square_root(mean_square_speed(flow, at));
  const Doubles still = load(rates.still + at.here);
  const Doubles wave = square_root(greater(still + load(rates.by_rise + at.here) * rise, still)) *
                       (1.0 + lead_of(c, flow, at));
  const Doubles damping =
      0.25 * greater(face_damping(at.terms->x, at), face_damping(at.terms->y, at));
  const Doubles eddies =
      0.5 * greater(eddy_decay(c, at.terms->x, at, speed), eddy_decay(c, at.terms->y, at, speed));
  const Doubles rate =
      greater(2.0 * damping + eddies, damping + square_root(damping * damping + wave * wave));
  const Doubles worst = 1e300 + Doubles{};
  const Doubles needed =
      load(dry_depth + at.here) + rise > 0.0 ? (rate < worst ? rate : worst) : worst;
  return at.of(at.terms->per_share) > 0.0 ? needed : Doubles{};
}

template <bool along_x>
KOKKOS_FORCEINLINE_FUNCTION Doubles zigzag(const FaceStencil<along_x>& f, const double* w) {
  const Doubles own = load(w + f.here), back = own - load(w + f.behind),
                on = own - load(w + f.ahead);
  const Doubles is_between = f.of(f.terms.section) * f.of(f.terms.section_ahead) * (back * on);
  return is_between > 0.0 ? (back * back < on * on ? back * back : on * on) : Doubles{};
}

KOKKOS_FORCEINLINE_FUNCTION Stencil stencil_of(const Water& water, Index item) {
  constexpr int packs = chunk_cells / pack::lanes;
  return water.chunks[item / packs].stencil(water.terms, item / packs, item % packs * pack::lanes);
}

Index count_packs(const Water& water) {
  return Index{water.chunk_count} * (chunk_cells / pack::lanes);
}

}  // namespace

void step_rise(const Water& water, const WaveRates& rates, const Flow& flow, double step,
               double lead, double* w, double* head) {
  for_each_cell("shallow water: step rise", water, 1,
                RiseStep{water.coefficients, rates.damped, flow, step, lead, w, head});
}

// Explicit steps are limited by the time the powers take, and need them no better than n is known.
void step_velocity(const Water& water, const Flow& flow, Lift ground, double step, double kept,
                   double* u, double* v) {
  run_variant<VelocityStep, Friction::rough_manning>("shallow water: step velocity", water, 1,
                                                     ground.shape != nullptr, flow, ground, step,
                                                     kept, u, v);
}

double least_step_rate(const Water& water, const WaveRates& rates, const double* dry_depth,
                       const Flow& flow) {
  return local_max(
      "shallow water: stable step", count_packs(water), KOKKOS_LAMBDA(Index item, double& largest) {
        const double rate = pack::largest(
            stable_rate(water.coefficients, rates, dry_depth, flow, stencil_of(water, item)));
        if (rate > largest) largest = rate;
      });
}

std::array<double, 2> sum_zigzag(const Water& water, const double* w) {
  const Complex sums = local_sum<Complex>(
      "shallow water: zigzag", count_packs(water), KOKKOS_LAMBDA(Index item, Complex & sum) {
        const Stencil at = stencil_of(water, item);
        const Doubles rise = at.of(at.terms->per_share) > 0.0 ? load(w + at.here) : Doubles{};
        const Doubles jags = greater(zigzag(FaceStencil<true>(water.coefficients, at), w),
                                     zigzag(FaceStencil<false>(water.coefficients, at), w));
        sum += Complex(pack::sum(rise * rise), 0.25 * pack::sum(jags));
      });
  return {sums.real(), sums.imag()};
}

}  // namespace ampotis::detail::shallow_water
