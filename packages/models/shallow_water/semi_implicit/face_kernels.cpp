#include <ampotis/models/shallow_water/semi_implicit/face.hpp>
#include <ampotis/models/shallow_water/semi_implicit/face_kernels.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {
namespace {

/// Depths this small are not compared, or the least film would switch the scheme.
constexpr double least_compared_depth = 2e-3;

/// A face whose mean bed is dry, and yet has water over its sill, has this share of its cells'
/// depth.
constexpr double gap_share = 0.1;

/// 1 if two depths are within a quarter of one another, and 0 if one is ten times the other.
KOKKOS_FORCEINLINE_FUNCTION Doubles likeness(Doubles a, Doubles b) {
  return within(0, 1, (lesser(a, b) / (greater(a, b) + least_compared_depth) - 0.1) * (1 / 0.65));
}

KOKKOS_FORCEINLINE_FUNCTION Doubles depth_trust(const StepRows& r, Index k) {
  const Doubles depth = load(r.depth + k);
  return r.second_order * likeness(depth, depth - load(r.depth_change + k));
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

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles offered(Doubles bed, Index from,
                                                            Doubles ridge) const {
    return load(r.expected_depth + from) - positive_part(bed - load(r.bed + from)) - ridge;
  }
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index /*level*/) const {
    const Doubles bed = load(r.bed + at.here);
    const Doubles depth = load(r.expected_depth + at.here);
    const ChunkFlats& flats = r.flats[at.chunk];
    const Doubles most =
        positive_part(greater(greater(offered(bed, at.here - 1, at.of(flats.x.ridge)),
                                      offered(bed, at.here + 1, at.of(flats.x.ridge_ahead))),
                              greater(offered(bed, at.south, at.of(flats.y.ridge)),
                                      offered(bed, at.north, at.of(flats.y.ridge_ahead)))));
    const Doubles courant = courant_per_root_depth * square_root(most);
    const Doubles passed = most * lesser(courant / (1.0 + courant), all(0.9));
    store(spilt + at.here, at.of(at.terms->per_share) > 0.0 ? greater(depth, passed) : depth);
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
    const Doubles between = f.mean(r.expected_depth) + 0.5 * upwind * f.fall(r.expected_depth);
    const Doubles depth =
        lesser(greater(between - f.of(f.flat.shoal), gap_share * between), 2.0 * over);

    const auto is_face = f.of(f.flat.gate) > 0.0;
    f.set(r.face_depth, is_face ? depth : all(land_height));
    f.set(r.expected_velocity, is_face ? velocity : Doubles{});
    f.set(r.discharge, is_face ? f.of(f.flat.open) * depth * velocity : Doubles{});
    f.set(r.trust, trust);
    f.set(r.old_fall, slope_share * opened * f.fall(r.surface));
  }
};

// The discharge is linearised in the level upstream too. That keeps sheets stable that run through
// many cells in a step. It fades where the flow turns.
struct LineariseTransfer {
  template <bool along_x>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const StepRows& r, const Face<along_x>& f) const {
    const Doubles mobility = f.own(r.mobility);
    const Doubles past = mobility > 0.0 ? (1.0 / 3) * f.own(r.trust) : Doubles{};
    const Doubles span = (r.dt * f.per_length) * (1.0 - past) * f.of(f.flat.open);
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

void linearise_transfers(const Water& water, const StepRows& rows) {
  for_each_face("drying: linearise transfers", water, rows, LineariseTransfer{});
}

void find_transfers(const Water& water, const StepRows& rows) {
  for_each_face("drying: transfers", water, rows, FindTransfer{});
}

void finish_faces(const Water& water, const StepRows& rows) {
  for_each_face("drying: finish faces", water, rows, FinishFace{});
}

}  // namespace ampotis::detail::shallow_water::semi_implicit
