#include <ampotis/models/shallow_water/drying/face_kernels.hpp>

namespace ampotis::detail::shallow_water::drying {
namespace {

/// Friction brings thinner films to rest, even where the deck has none.
constexpr double film_depth = 1e-4;
/// A face with less water is closed. The film's friction has long stopped it by then.
constexpr double closed_depth = 1e-8;
/// The cells that momentum may be carried in a step, or in the time that friction takes to stop it.
constexpr double longest_carry = 4;
/// Depths this small are not compared, or the least film would switch the scheme.
constexpr double least_compared_depth = 2e-3;

KOKKOS_FORCEINLINE_FUNCTION Doubles all(double value) { return value + Doubles{}; }
KOKKOS_FORCEINLINE_FUNCTION Doubles lesser(Doubles a, Doubles b) { return a < b ? a : b; }
KOKKOS_FORCEINLINE_FUNCTION Doubles greater(Doubles a, Doubles b) { return a > b ? a : b; }
KOKKOS_FORCEINLINE_FUNCTION Doubles positive_part(Doubles a) { return greater(a, Doubles{}); }
KOKKOS_FORCEINLINE_FUNCTION Doubles magnitude(Doubles a) { return greater(a, -a); }
KOKKOS_FORCEINLINE_FUNCTION Doubles within(double least, double most, Doubles a) {
  return lesser(greater(a, all(least)), all(most));
}

/// 1 if two depths are within a quarter of one another, and 0 if one is ten times the other.
KOKKOS_FORCEINLINE_FUNCTION Doubles likeness(Doubles a, Doubles b) {
  return within(0, 1, (lesser(a, b) / (greater(a, b) + least_compared_depth) - 0.1) * (1 / 0.65));
}

KOKKOS_FORCEINLINE_FUNCTION Doubles depth_trust(const StepRows& r, Index k) {
  const Doubles depth = load(r.depth + k);
  return r.second_order * likeness(depth, depth - load(r.depth_change + k));
}

/// A face, with the places of its values and of those of the faces at right angles.
template <bool along_x>
struct Face : FaceStencil<along_x> {
  Stencil stencil;
  Index row, cross_row;
  double per_length;

  KOKKOS_FORCEINLINE_FUNCTION Face(Stencil at, const Coefficients& c, Index slots)
      : FaceStencil<along_x>(at),
        stencil(at),
        row(along_x ? 0 : slots),
        cross_row(along_x ? slots : 0),
        per_length(along_x ? c.per_dx : c.per_dy) {}

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles term(ByCell FaceTerms::*factors) const {
    return stencil.of(stencil.face<along_x>().*factors);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles own(const double* faces) const {
    return load(faces + row + this->here);
  }
  KOKKOS_FORCEINLINE_FUNCTION void set(double* faces, Doubles value) const {
    store(faces + row + this->here, value);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles fall(const double* cells) const {
    return load(cells + this->behind) - load(cells + this->here);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles mean(const double* cells) const {
    return 0.5 * (load(cells + this->behind) + load(cells + this->here));
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles low_sum(const double* faces) const {
    return load(faces + cross_row + this->here) + load(faces + cross_row + this->behind);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles high_sum(const double* faces) const {
    return load(faces + cross_row + this->high) + load(faces + cross_row + this->high_behind);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles cross(const double* faces) const {
    return 0.25 * (low_sum(faces) + high_sum(faces));
  }
  /// The higher surface above the higher bed.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles over_sill(const double* bed,
                                                              const double* depth) const {
    const Doubles step = fall(bed);
    return greater(load(depth + this->behind) - positive_part(-step),
                   load(depth + this->here) - positive_part(step));
  }
  /// `carry` times the value of the cell that it leaves.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles carried(Doubles carry,
                                                            const double* cells) const {
    return carry * (carry > 0.0 ? load(cells + this->behind) : load(cells + this->here));
  }
};

/// Calls `kernel(rows, face)` for the west and the south face of each slot.
template <class Kernel>
struct BothFaces {
  Coefficients c;
  StepRows rows;
  Kernel kernel;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index /*level*/) const {
    kernel(rows, Face<true>(at, c, rows.slots));
    kernel(rows, Face<false>(at, c, rows.slots));
  }
};

template <class Kernel>
void for_each_face(const char* label, const Water& water, const StepRows& rows, Kernel kernel) {
  for_each_cell(label, water, 1, BothFaces<Kernel>{water.coefficients, rows, kernel});
}

struct ExpectDepth {
  StepRows r;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index /*level*/) const {
    store(r.expected_depth + at.here,
          load(r.depth + at.here) + depth_trust(r, at.here) * load(r.depth_change + at.here));
  }
};

// What stands above a sill spills over it, the more fully the further a wave runs in a step. The
// depth is passed on and not the level, or the land behind a sill would flood in a jump.
struct SpillDepth {
  StepRows r;
  double courant_per_root_depth;
  double* spilt;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles offered(Doubles bed, Index from) const {
    return load(r.expected_depth + from) - positive_part(bed - load(r.bed + from));
  }
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index /*level*/) const {
    const Doubles bed = load(r.bed + at.here);
    const Doubles depth = load(r.expected_depth + at.here);
    const Doubles most =
        positive_part(greater(greater(offered(bed, at.here - 1), offered(bed, at.here + 1)),
                              greater(offered(bed, at.south), offered(bed, at.north))));
    const Doubles courant = courant_per_root_depth * square_root(most);
    const Doubles passed = most * lesser(courant / (1.0 + courant), all(0.9));
    store(spilt + at.here, at.of(at.terms->is_water) > 0.0 ? greater(depth, passed) : depth);
  }
};

struct ExpectFace {
  double slope_share;

  template <bool along_x>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const StepRows& r, const Face<along_x>& f) const {
    const Doubles over = f.over_sill(r.bed, r.expected_depth);
    const Doubles was_over = f.over_sill(r.bed, r.depth);
    const Doubles per_over = 1.0 / greater(over, all(closed_depth));
    // A face that has only just opened has next to no momentum, however fast its film ran.
    const Doubles opened = lesser(2.0 * was_over * per_over, all(1));
    const Doubles trust =
        lesser(lesser(depth_trust(r, f.behind), depth_trust(r, f.here)), likeness(over, was_over));
    const Doubles velocity = opened * f.own(r.velocity) + trust * f.own(r.velocity_change);

    // The mean depth is of second order, but wiggles in rapid flow and in steep sheets.
    const Doubles rapid = (2 / gravity) * velocity * magnitude(velocity) * per_over;
    const Doubles steep = 2.0 * (f.fall(r.bed) + f.fall(r.expected_depth)) * per_over;
    const Doubles upwind =
        within(-1, 1, rapid - within(-0.5, 0.5, rapid) + steep * magnitude(steep));
    const Doubles depth =
        lesser(f.mean(r.expected_depth) + 0.5 * upwind * f.fall(r.expected_depth), 2.0 * over);

    const auto is_face = f.term(&FaceTerms::gate) > 0.0;
    f.set(r.face_depth, is_face ? depth : all(land_height));
    f.set(r.expected_velocity, is_face ? velocity : Doubles{});
    f.set(r.discharge, is_face ? depth * velocity : Doubles{});
    f.set(r.trust, trust);
    f.set(r.old_fall, slope_share * opened * f.fall(r.surface));
  }
};

/// The deceleration is rate * u - offset, for velocities near the expected one.
struct Drag {
  Doubles rate, offset;
  Doubles quadratic_rate;
};

// A shore without friction jerks from cell to cell. This drag smooths that, in water that is thin
// beside the step in the bed; it is gone where Manning's n reaches 0.01.
template <bool along_x>
KOKKOS_FORCEINLINE_FUNCTION Doubles shore_drag(const StepRows& r, const Face<along_x>& f,
                                               Doubles per_depth) {
  const Doubles smoothness = positive_part(1.0 - f.term(&FaceTerms::manning) * (1e4 / gravity));
  const Doubles step = lesser(magnitude(f.fall(r.bed)), all(0.1));
  const Doubles thin = positive_part(step * per_depth - 0.5);
  const Doubles film = (film_depth * per_depth) * (film_depth * per_depth);
  return (0.06 * f.per_length) * smoothness * square_root(gravity * step) * thin * thin +
         film * film * (1 / r.dt);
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
  const Doubles factor = f.term(&FaceTerms::manning) * manning_power(depth) +
                         drop_friction(fall, per_depth, r.dt, f.per_length);
  const Doubles own = f.own(r.expected_velocity), cross = f.cross(r.expected_velocity);
  const Doubles push =
      magnitude(own + (gravity * f.per_length) * span * f.term(&FaceTerms::gate) * fall);
  const Doubles sustained = 2.0 * push / (1.0 + square_root(1.0 + 4.0 * span * factor * push));
  const Doubles along = trust * magnitude(own) + (1.0 - trust) * sustained;
  const Doubles moving = along * along + cross * cross;
  const Doubles speed = square_root(least_speed * least_speed + moving);
  const Doubles tangent = trust * factor * moving / speed;
  return {f.term(&FaceTerms::drag) + shore_drag(r, f, per_depth) + factor * speed + tangent,
          tangent * own, factor * speed};
}

/// The rates at which advection and viscosity draw a velocity towards those around it.
struct Exchange {
  Doubles rate[to_cross];
};

// Momentum moves with the discharge, so that bores run at their speed and new water brings its
// velocity along. Differences are central where viscosity keeps them monotone, and else upwind.
template <bool along_x>
KOKKOS_FORCEINLINE_FUNCTION Exchange exchange_rates(const StepRows& r, const Face<along_x>& f,
                                                    Doubles per_depth, Doubles fastest) {
  const Doubles trust = f.own(r.trust), expected = f.mean(r.expected_depth);
  const Doubles per_mass = 1.0 / greater(trust * expected + (1.0 - trust) * f.mean(r.depth),
                                         0.2 * expected + closed_depth);
  const double* const q = r.discharge + f.row;
  const Doubles along = 0.5 * f.term(&FaceTerms::advect_along);
  const Doubles inflow[] = {-along * (load(q + f.here) + load(q + f.ahead)),
                            along * (load(q + f.here) + load(q + f.behind)),
                            -f.term(&FaceTerms::advect_high) * f.high_sum(r.discharge),
                            f.term(&FaceTerms::advect_low) * f.low_sum(r.discharge)};
  const Doubles viscous[] = {f.term(&FaceTerms::viscous_ahead), f.term(&FaceTerms::viscous_behind),
                             f.term(&FaceTerms::viscous_high), f.term(&FaceTerms::viscous_low)};
  const Index beside[] = {f.ahead, f.behind, f.high, f.low};
  Doubles all_inflow = all(1e-30);
  for (const Doubles part : inflow) all_inflow += 2.0 * positive_part(part);
  const Doubles scale = lesser(per_mass, fastest / all_inflow);
  Exchange exchange;
  for (int k = 0; k < to_cross; ++k) {
    const Doubles contact =
        lesser(2.0 * load(r.face_depth + f.row + beside[k]) * per_depth, all(1));
    exchange.rate[k] =
        positive_part(greater(viscous[k] * contact + scale * inflow[k], 2.0 * scale * inflow[k]));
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
    const Doubles turned = f.term(&FaceTerms::coriolis) * f.cross(r.velocity);
    return 1.5 * (f.own(r.trust) * magnitude(f.own(r.velocity_change)) +
                  span * (drag.rate * magnitude(own) + magnitude(drawn) + magnitude(turned)));
  }

  template <bool along_x>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const StepRows& r, const Face<along_x>& f) const {
    const Doubles gate = f.term(&FaceTerms::gate), coriolis = f.term(&FaceTerms::coriolis);
    const Doubles depth = greater(f.own(r.face_depth), all(closed_depth));
    const Doubles per_depth = 1.0 / depth;
    const Doubles trust = f.own(r.trust), expected = f.own(r.expected_velocity);
    const Doubles span = r.dt * (1.0 - (1.0 / 3) * trust);
    const Drag drag = linear_friction(r, f, depth, per_depth, span);
    const Doubles inertia = 1.0 + span * drag.rate;
    const Exchange exchange = exchange_rates(r, f, per_depth, longest_carry * inertia / span);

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
    const auto weight = [&](Coupled k) { return f.own(r.coupling + 2 * r.slots * k); };
    const double* const u = from + f.row;
    const Doubles turned = f.cross(from) - r.dt * f.term(&FaceTerms::coriolis) * load(u + f.here);
    f.set(to, f.own(r.momentum) + weight(to_ahead) * load(u + f.ahead) +
                  weight(to_behind) * load(u + f.behind) + weight(to_high) * load(u + f.high) +
                  weight(to_low) * load(u + f.low) + weight(to_cross) * turned);
  }
};

// The discharge is linearised in the level upstream too. That keeps sheets stable that run through
// many cells in a step. It fades where the flow turns.
struct LineariseTransfer {
  template <bool along_x>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const StepRows& r, const Face<along_x>& f) const {
    const Doubles mobility = f.own(r.mobility);
    const Doubles past = mobility > 0.0 ? (1.0 / 3) * f.own(r.trust) : Doubles{};
    const Doubles span = (r.dt * f.per_length) * (1.0 - past);
    const Doubles depth = f.own(r.face_depth);
    const Doubles velocity =
        f.own(r.trial_velocity) + mobility * (f.fall(r.surface) - f.own(r.old_fall));
    const Doubles over = greater(f.over_sill(r.bed, r.expected_depth), all(closed_depth));
    const Doubles growth = greater(lesser(f.own(r.carry), positive_part(2.0 * velocity)),
                                   -positive_part(-2.0 * velocity));
    const Doubles carry = span * within(1, 2, depth / over) * growth;

    f.set(r.trial_velocity, velocity);
    f.set(r.conductance, span * depth * mobility);
    f.set(r.carry, carry);
    f.set(r.known_transfer,
          span * depth * velocity + past * f.own(r.transfer) - f.carried(carry, r.rise));
  }
};

struct FindTransfer {
  template <bool along_x>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const StepRows& r, const Face<along_x>& f) const {
    f.set(r.transfer, f.own(r.known_transfer) + f.own(r.conductance) * f.fall(r.rise) +
                          f.carried(f.own(r.carry), r.rise));
  }
};

struct FinishFace {
  template <bool along_x>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const StepRows& r, const Face<along_x>& f) const {
    const Doubles velocity = f.own(r.trial_velocity) + f.own(r.mobility) * f.fall(r.rise);
    f.set(r.velocity_change, velocity - f.own(r.velocity));
    f.set(r.velocity, velocity);
    f.set(r.transfer, f.carried(f.own(r.transfer), r.share));
  }
};

}  // namespace

void expect_depths(const Water& water, const StepRows& rows) {
  for_each_cell("drying: expect depths", water, 1, ExpectDepth{rows});
}

void spill_depths(const Water& water, const StepRows& rows, double* spilt) {
  const double per_length = std::max(water.coefficients.per_dx, water.coefficients.per_dy);
  for_each_cell("drying: spill", water, 1,
                SpillDepth{rows, 2 * std::sqrt(gravity) * rows.dt * per_length, spilt});
}

// With the old slope in them, the sweeps are of second order and exact for a steady flow. But they
// stir up eddies if a current can cross many cells in a step.
void expect_faces(const Water& water, const StepRows& rows) {
  const double per_length = std::max(water.coefficients.per_dx, water.coefficients.per_dy);
  const double slope_share = std::clamp(2 - rows.dt * per_length / 4, 0.0, 1.0);
  for_each_face("drying: expect faces", water, rows, ExpectFace{slope_share});
}

void linearise_momentum(const Water& water, const StepRows& rows) {
  for_each_face("drying: momentum", water, rows, LineariseMomentum{});
}

void relax_momentum(const Water& water, const StepRows& rows, const double* from, double* to) {
  for_each_face("drying: relax momentum", water, rows, RelaxMomentum{from, to});
}

void linearise_transfers(const Water& water, const StepRows& rows) {
  for_each_face("drying: linearise transfers", water, rows, LineariseTransfer{});
}

void find_transfers(const Water& water, const StepRows& rows) {
  for_each_face("drying: transfers", water, rows, FindTransfer{});
}

void finish_faces(const Water& water, const StepRows& rows) {
  for_each_face("drying: finish faces", water, rows, FinishFace{});
}

}  // namespace ampotis::detail::shallow_water::drying
