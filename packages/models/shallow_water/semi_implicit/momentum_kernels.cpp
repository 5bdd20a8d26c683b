#include <ampotis/models/shallow_water/semi_implicit/face.hpp>
#include <ampotis/models/shallow_water/semi_implicit/face_kernels.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {
namespace {

/// Friction brings thinner films to rest, even where the deck has none.
constexpr double film_depth = 1e-4;
/// The cells that momentum may be carried in a step, or in the time that friction takes to stop it.
constexpr double longest_carry = 4;
/// Of the expected depth, that a face's mass counts for even if it was dry.
constexpr double least_mass_share = 0.2;
/// The Manning's n from which friction alone keeps a shore smooth.
constexpr double smoothing_roughness = 0.01;
/// In m. A higher step in the bed is a bank, not a shore that moves.
constexpr double highest_shore_step = 0.1;
/// The shore's drag and viscosity, as shares of the rate at which a wave of the step's depth
/// crosses a cell; and the depth, in steps, below which the viscosity acts.
constexpr double shore_drag = 0.06, shore_viscosity = 4, shore_depth = 20;
/// The share of the current's speed that mixes eddies away.
constexpr double eddy_mixing = 0.2;
/// The most that the shore's viscosity may change a velocity by in a step, for the sweeps to
/// follow.
constexpr double stiffest_smoothing = 1.5;

/// The deceleration is rate * u - offset, for velocities near the expected one.
struct Drag {
  Doubles rate, offset;
  Doubles quadratic_rate;
};

/// A shore without friction jerks from cell to cell, and sends out short waves that never settle.
/// These terms smooth it, in water that is thin beside the step in the bed, and the eddies that it
/// leaves. They vanish as the grid
/// is refined, and where Manning's n reaches 0.01.
struct ShoreRates {
  Doubles drag, viscous;
  Doubles mixing;  ///< A speed, at which eddies are mixed away across the flow.
};

template <bool along_x>
KOKKOS_FORCEINLINE_FUNCTION ShoreRates shore_rates(const StepRows& r, const Face<along_x>& f,
                                                   Doubles per_depth) {
  const Doubles smoothness = positive_part(
      1.0 - f.of(f.terms.manning) * (1 / (gravity * smoothing_roughness * smoothing_roughness)));
  Doubles step = magnitude(f.fall(r.bed));
  for (int side = 0; side < 2; ++side) {
    const Index beside = side == 0 ? f.high : f.low;
    const Doubles across = magnitude(load(r.bed + beside) - load(r.bed + f.here));
    step = across < 0.5 * land_height ? greater(step, across) : step;
  }
  step = lesser(step, all(highest_shore_step));
  const Doubles rate = f.per_length * smoothness * square_root(gravity * step);
  const Doubles thin = positive_part(step * per_depth - 0.5);
  const Doubles shallow = 1.0 - 1.0 / greater(shore_depth * step * per_depth, all(1));
  return {shore_drag * rate * thin * thin,
          r.smoothing * lesser(shore_viscosity * rate, all(stiffest_smoothing / r.dt)) * shallow,
          eddy_mixing * r.smoothing * smoothness * magnitude(f.own(r.expected_velocity))};
}

// Water that drops by more than its depth would gain more speed in a long step than in free fall.
// This factor of the velocity's square holds it to that.
KOKKOS_FORCEINLINE_FUNCTION Doubles drop_friction(Doubles fall, Doubles per_depth, double dt,
                                                  double per_length) {
  const double per_speed = dt * per_length;
  return (0.5 * per_length) * within(0, 1, magnitude(fall) * per_depth - 1.0) *
         within(0, 1, (0.5 * gravity * per_speed * per_speed) * magnitude(fall) - 1.0);
}

// Newton's linearisation where the expected velocity can be trusted. Elsewhere it may be far too
// small, so the friction is that of the speed which the slope would sustain.
template <bool along_x>
KOKKOS_FORCEINLINE_FUNCTION Drag linear_friction(const StepRows& r, const Face<along_x>& f,
                                                 Doubles depth, Doubles per_depth, Doubles span) {
  const Doubles trust = f.own(r.trust);
  const Doubles fall = f.fall(r.bed) + f.fall(r.expected_depth);
  const Doubles factor = f.of(f.terms.manning) * manning_power(depth) +
                         drop_friction(fall, per_depth, r.dt, f.per_length);
  const Doubles own = f.own(r.expected_velocity), cross = f.cross(r.expected_velocity);
  const Doubles push = magnitude(own + span * f.of(f.terms.pull) * fall);
  const Doubles sustained = 2.0 * push / (1.0 + square_root(1.0 + 4.0 * span * factor * push));
  const Doubles along = trust * magnitude(own) + (1.0 - trust) * sustained;
  const Doubles moving = along * along + cross * cross;
  const Doubles speed = square_root(least_speed * least_speed + moving);
  const Doubles tangent = trust * factor * moving / speed;
  const Doubles film = (film_depth * per_depth) * (film_depth * per_depth);
  return {f.of(f.terms.drag) + film * film * (1 / r.dt) + factor * speed + tangent, tangent * own,
          factor * speed};
}

/// The rates at which advection and viscosity draw a velocity towards those around it.
struct Exchange {
  Doubles rate[to_cross];
};

// Momentum moves with the discharge, so that bores run at their speed and new water brings its
// velocity along. Differences are central where viscosity keeps them monotone, and else upwind.
template <bool along_x>
KOKKOS_FORCEINLINE_FUNCTION Exchange exchange_rates(const StepRows& r, const Face<along_x>& f,
                                                    Doubles per_depth, Doubles fastest,
                                                    const ShoreRates& shore) {
  const Doubles trust = f.own(r.trust), expected = f.mean(r.expected_depth);
  const Doubles per_mass =
      f.of(f.flat.per_bulk) / greater(trust * expected + (1.0 - trust) * f.mean(r.depth),
                                      least_mass_share * expected + closed_depth);
  const double* const q = r.discharge + f.row;
  const Doubles advection = f.of(f.flat.advection);
  const Doubles along = (0.25 * f.per_length) * advection,
                across = (0.25 * f.per_width) * advection;
  const Doubles inflow[] = {
      -along * (load(q + f.here) + load(q + f.ahead)) * f.of(f.flat.joined[to_ahead]),
      along * (load(q + f.here) + load(q + f.behind)) * f.of(f.flat.joined[to_behind]),
      -across * f.high_sum(r.discharge) * f.of(f.flat.joined[to_high]),
      across * f.low_sum(r.discharge) * f.of(f.flat.joined[to_low])};
  const Doubles smoothing_across =
      advection > 0.0 ? 4.0 * across * shore.mixing + 0.25 * shore.viscous : Doubles{};
  Doubles all_inflow = all(1e-30);
  for (const Doubles part : inflow) all_inflow += 2.0 * positive_part(part);
  const Doubles scale = lesser(per_mass, fastest / all_inflow);
  Exchange exchange;
  for (int k = 0; k < to_cross; ++k) {
    // A wall has the depth of land, and its own factor says whether it holds the flow back.
    const Doubles ratio = positive_part(load(r.face_depth + f.row + f.beside(k))) * per_depth;
    const Doubles is_wall = load(r.face_depth + f.row + f.beside(k)) - 0.5 * land_height;
    const Doubles viscous =
        f.of(f.terms.viscous[k]) * (is_wall > 0.0 ? all(1) : 2.0 * ratio / (ratio + 1.0));
    const Doubles smoothing = f.of(f.flat.joined[k]) * lesser(2.0 * ratio, all(1));
    const Doubles mixing = k < to_high ? viscous + smoothing * shore.viscous
                                       : greater(viscous, smoothing * smoothing_across);
    exchange.rate[k] = positive_part(greater(mixing + scale * inflow[k], 2.0 * scale * inflow[k]));
  }
  return exchange;
}

struct LineariseMomentum {
  // The old slope pushes in the sweeps only as far as the old flow bears it out. More, as when a
  // puddle has just joined the sea, would stir up the faces around before the surface can level it.
  template <bool along_x>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static Doubles borne_out(const StepRows& r,
                                                                     const Face<along_x>& f,
                                                                     const Drag& drag,
                                                                     const Exchange& exchange,
                                                                     Doubles span) {
    const double* const u = r.velocity + f.row;
    const Doubles own = load(u + f.here);
    const Doubles drawn = exchange.rate[to_ahead] * (load(u + f.ahead) - own) +
                          exchange.rate[to_behind] * (load(u + f.behind) - own) +
                          exchange.rate[to_high] * (load(u + f.high) - own) +
                          exchange.rate[to_low] * (load(u + f.low) - own);
    const Doubles turned = f.of(f.flat.coriolis) * f.cross(r.velocity);
    return 1.5 * (f.own(r.trust) * magnitude(f.own(r.velocity_change)) +
                  span * (drag.rate * magnitude(own) + magnitude(drawn) + magnitude(turned)));
  }

  template <bool along_x>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const StepRows& r, const Face<along_x>& f) const {
    const Doubles gate = f.of(f.flat.gate), coriolis = f.of(f.flat.coriolis);
    const Doubles depth = greater(f.own(r.face_depth), all(closed_depth));
    const Doubles per_depth = 1.0 / depth;
    const Doubles trust = f.own(r.trust), expected = f.own(r.expected_velocity);
    const Doubles span = r.dt * (1.0 - (1.0 / 3) * trust);
    const ShoreRates shore = shore_rates(r, f, per_depth);
    Drag drag = linear_friction(r, f, depth, per_depth, span);
    drag.rate += shore.drag;
    const Doubles inertia = 1.0 + span * drag.rate;
    const Exchange exchange =
        exchange_rates(r, f, per_depth, longest_carry * inertia / span, shore);

    const Doubles pressure = (gravity * f.per_length) * span * greater(gate, all(1));
    const Doubles bound = borne_out(r, f, drag, exchange, span) / pressure;
    const Doubles old_fall = greater(lesser(f.own(r.old_fall), bound), -bound);
    f.set(r.old_fall, old_fall);

    Doubles diagonal = inertia + span * r.dt * coriolis * coriolis;
    for (const Doubles rate : exchange.rate) diagonal += span * rate;
    const Doubles is_open = depth > closed_depth ? lesser(gate, all(1)) : Doubles{};
    const Doubles scale = is_open / diagonal, response = is_open / inertia;
    for (Index k = 0; k < to_cross; ++k)
      f.set(r.coupling + 2 * r.slots * k, scale * span * exchange.rate[k]);
    f.set(r.coupling + 2 * r.slots * to_cross, -scale * span * coriolis);
    f.set(r.momentum, scale * (expected - (2.0 / 3) * trust * f.own(r.velocity_change) +
                               span * drag.offset + pressure * old_fall));
    f.set(r.mobility, response * pressure);

    // How the discharge grows with the depth: under Manning's law, as its power 5/3. That matters
    // where the water is rapid, or runs down by a good part of its depth in a cell or in a step.
    const Doubles power = is_open + (4.0 / 3) * response * span * drag.quadratic_rate;
    const Doubles steep = magnitude(f.fall(r.surface)) * per_depth;
    const Doubles need = 4.0 * steep * (steep + (r.dt * f.per_length) * magnitude(expected)) +
                         (1 / gravity) * expected * expected * per_depth;
    f.set(r.carry, power * expected * lesser(need, all(1)));
  }
};

// The face's own old value, which the diagonal makes up for, keeps the sweeps convergent however
// far the Earth turns in a step.
struct RelaxMomentum {
  const double* from;
  double* to;

  template <bool along_x>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const StepRows& r, const Face<along_x>& f) const {
    const auto weight = [&](int k) { return f.own(r.coupling + 2 * r.slots * k); };
    const double* const u = from + f.row;
    const Doubles turned = f.cross(from) - r.dt * f.of(f.flat.coriolis) * load(u + f.here);
    f.set(to, f.own(r.momentum) + weight(to_ahead) * load(u + f.ahead) +
                  weight(to_behind) * load(u + f.behind) + weight(to_high) * load(u + f.high) +
                  weight(to_low) * load(u + f.low) + weight(to_cross) * turned);
  }
};

}  // namespace

void linearise_momentum(const Water& water, const StepRows& rows) {
  for_each_face("drying: momentum", water, rows, LineariseMomentum{});
}

void relax_momentum(const Water& water, const StepRows& rows, const double* from, double* to) {
  for_each_face("drying: relax momentum", water, rows, RelaxMomentum{from, to});
}

}  // namespace ampotis::detail::shallow_water::semi_implicit
