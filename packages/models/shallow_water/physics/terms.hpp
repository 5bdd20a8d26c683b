// The terms of the shallow-water equations on cut cells, each as minus what it adds to a rate of
// change. Residual, Jacobian, preconditioner and explicit steps all evaluate these functions.
#pragma once

#include <ampotis/models/shallow_water/physics/manning.hpp>
#include <ampotis/models/shallow_water/physics/stencil.hpp>
#include <ampotis/models/shallow_water/setup/gravity.hpp>

namespace ampotis::detail::shallow_water {

/// What leaves a cell through its two faces of one direction, for a unit of the whole cell's area.
template <bool along_x, class AnyFlow>
KOKKOS_FORCEINLINE_FUNCTION auto net_discharge(const FaceStencil<along_x>& f, const AnyFlow& flow) {
  const auto rise = flow.rise(f.here);
  const auto ahead =
      f.of(f.terms.section_ahead) + f.of(f.terms.widening_ahead) * (rise + flow.rise(f.ahead));
  const auto own = f.of(f.terms.section) + f.of(f.terms.widening) * (rise + flow.rise(f.behind));
  return f.per_length * (ahead * flow.template velocity<along_x>(f.ahead) -
                         own * flow.template velocity<along_x>(f.here));
}

/// How fast the level falls.
template <class AnyFlow>
KOKKOS_FORCEINLINE_FUNCTION auto outflow(const Coefficients& c, const AnyFlow& flow, Stencil at) {
  return at.of(at.terms->per_share) * (net_discharge(FaceStencil<true>(c, at), flow) +
                                       net_discharge(FaceStencil<false>(c, at), flow));
}

/// The velocities around a face.
template <class Scalar>
struct Around {
  Scalar own, beside[besides], cross[2][2];
  Scalar carried[2][2];  ///< Those at right angles, times their weights.

  template <bool along_x, class AnyFlow>
  KOKKOS_FORCEINLINE_FUNCTION Around(const FaceStencil<along_x>& f, const AnyFlow& flow)
      : own(flow.template velocity<along_x>(f.here)),
        beside{flow.template velocity<along_x>(f.ahead), flow.template velocity<along_x>(f.behind),
               flow.template velocity<along_x>(f.high), flow.template velocity<along_x>(f.low)},
        cross{
            {flow.template velocity<!along_x>(f.here), flow.template velocity<!along_x>(f.behind)},
            {flow.template velocity<!along_x>(f.high),
             flow.template velocity<!along_x>(f.high_behind)}},
        carried{
            {f.of(f.terms.cross[0][0]) * cross[0][0], f.of(f.terms.cross[0][1]) * cross[0][1]},
            {f.of(f.terms.cross[1][0]) * cross[1][0], f.of(f.terms.cross[1][1]) * cross[1][1]}} {}

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Scalar carried_at(int end) const {
    return carried[end][0] + carried[end][1];
  }
  /// The velocity along the face.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Scalar sideways() const {
    return carried_at(low_end) + carried_at(high_end);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Scalar next_at(int end) const {
    return beside[end == low_end ? to_low : to_high];
  }
};

/// The vorticity at an end of the face, signed so that it grows with the face's velocity across it.
template <bool along_x, class Scalar>
KOKKOS_FORCEINLINE_FUNCTION Scalar shear(const FaceStencil<along_x>& f, const Around<Scalar>& u,
                                         int end) {
  const Scalar step = end == low_end ? u.own - u.beside[to_low] : u.beside[to_high] - u.own;
  return f.per_width * step - f.per_length * (u.cross[end][0] - u.cross[end][1]);
}

/// g times the slope of a level that differs by `difference` across the face.
template <bool along_x, class Scalar>
KOKKOS_FORCEINLINE_FUNCTION Scalar slope_force(const FaceStencil<along_x>& f, Scalar difference) {
  return f.of(f.terms.pull) * difference;
}

template <bool along_x>
KOKKOS_FORCEINLINE_FUNCTION Doubles ground_force(const FaceStencil<along_x>& f, Lift ground) {
  return slope_force(f,
                     ground.height * (load(ground.shape + f.here) - load(ground.shape + f.behind)));
}

/// One half of advection. In this form neither half does work, so a coast takes no head.
template <bool along_x, class Scalar>
KOKKOS_FORCEINLINE_FUNCTION Scalar kinetic_gradient(const FaceStencil<along_x>& f,
                                                    const Around<Scalar>& u) {
  Scalar sum = (f.of(f.terms.kinetic_own) * u.own) * u.own;
  sum = multiply_add(f.of(f.terms.kinetic_ahead) * u.beside[to_ahead], u.beside[to_ahead], sum);
  sum = multiply_add(f.of(f.terms.kinetic_behind) * u.beside[to_behind], u.beside[to_behind], sum);
  sum = multiply_add(f.of(f.terms.kinetic_cross[0]),
                     multiply_add(u.carried[0][0], u.cross[0][0], u.carried[1][0] * u.cross[1][0]),
                     sum);
  return multiply_add(f.of(f.terms.kinetic_cross[1]),
                      multiply_add(u.carried[0][1], u.cross[0][1], u.carried[1][1] * u.cross[1][1]),
                      sum);
}

/// The other half.
template <bool along_x, class Scalar>
KOKKOS_FORCEINLINE_FUNCTION Scalar vortex_force(const FaceStencil<along_x>& f,
                                                const Around<Scalar>& u) {
  return multiply_add(
      f.of(f.terms.spin[low_end]) * shear(f, u, low_end), u.carried_at(low_end),
      (f.of(f.terms.spin[high_end]) * shear(f, u, high_end)) * u.carried_at(high_end));
}

template <bool along_x, class Scalar>
KOKKOS_FORCEINLINE_FUNCTION Scalar coriolis_force(const FaceStencil<along_x>& f,
                                                  const Around<Scalar>& u) {
  return multiply_add(f.of(f.terms.turning[low_end]), u.carried_at(low_end),
                      f.of(f.terms.turning[high_end]) * u.carried_at(high_end));
}

template <bool along_x, class Scalar>
KOKKOS_FORCEINLINE_FUNCTION Scalar viscous_force(const FaceStencil<along_x>& f,
                                                 const Around<Scalar>& u) {
  Scalar sum = f.of(f.terms.viscous[to_ahead]) * (u.own - u.beside[to_ahead]);
  sum = multiply_add(f.of(f.terms.viscous[to_behind]), u.own - u.beside[to_behind], sum);
  sum = multiply_add(f.of(f.terms.viscous[to_high]), u.own - u.beside[to_high], sum);
  return multiply_add(f.of(f.terms.viscous[to_low]), u.own - u.beside[to_low], sum);
}

template <bool along_x, class Scalar>
KOKKOS_FORCEINLINE_FUNCTION Scalar linear_drag(const FaceStencil<along_x>& f,
                                               const Around<Scalar>& u) {
  return f.of(f.terms.drag) * u.own;
}

/// The terms that are at most quadratic in the flow.
template <bool along_x, class AnyFlow, class Scalar>
KOKKOS_FORCEINLINE_FUNCTION Scalar polynomial_forces(const Coefficients& c,
                                                     const FaceStencil<along_x>& f,
                                                     const AnyFlow& flow, const Around<Scalar>& u) {
  return (slope_force(f, flow.rise(f.here) - flow.rise(f.behind)) + linear_drag(f, u)) +
         (coriolis_force(f, u) + viscous_force(f, u)) +
         c.advection * (kinetic_gradient(f, u) + vortex_force(f, u));
}

/// Half the sum of the products of the four velocities that meet at an end of the face.
KOKKOS_FORCEINLINE_FUNCTION Doubles product_at(int end, const Around<Doubles>& a,
                                               const Around<Doubles>& b) {
  return 0.5 * (a.own * b.own + a.next_at(end) * b.next_at(end) +
                (a.cross[end][0] * b.cross[end][0] + a.cross[end][1] * b.cross[end][1]));
}

/// Less its `eddy_start`, this sets the viscosity that eddies feel.
template <bool along_x>
KOKKOS_FORCEINLINE_FUNCTION Doubles eddy_speed(const FaceStencil<along_x>& f,
                                               const Around<Doubles>& u, int end) {
  return square_root(product_at(end, u, u) +
                     (f.of(f.terms.eddy_rest[end]) + least_speed * least_speed));
}

/// A viscosity that grows with the speed, and acts on the vorticity alone: waves do not feel it.
template <bool along_x>
KOKKOS_FORCEINLINE_FUNCTION Doubles eddy_damping(const FaceStencil<along_x>& f,
                                                 const Around<Doubles>& u) {
  return f.of(f.terms.eddy[low_end]) *
             (eddy_speed(f, u, low_end) - f.of(f.terms.eddy_start[low_end])) *
             shear(f, u, low_end) -
         f.of(f.terms.eddy[high_end]) *
             (eddy_speed(f, u, high_end) - f.of(f.terms.eddy_start[high_end])) *
             shear(f, u, high_end);
}

enum class Friction {
  linear,
  manning,
  rough_manning  ///< To four digits.
};

/// Manning's deceleration on a face is g n^2 own sqrt(speed_squared) depth^(-4/3).
struct ManningParts {
  /// This only keeps an iterate that has run dry finite; such a result is refused.
  static constexpr double least_twice_depth = 2e-4;

  Doubles own, sideways, speed_squared, twice_depth;

  template <bool along_x>
  KOKKOS_FORCEINLINE_FUNCTION ManningParts(const Coefficients& c, const FaceStencil<along_x>& f,
                                           const Flow& flow, const Around<Doubles>& u)
      : own(u.own),
        sideways(u.sideways()),
        speed_squared(own * own + (sideways * sideways + c.least_speed_squared)),
        twice_depth(greater(f.of(f.terms.twice_radius) + (flow.rise(f.here) + flow.rise(f.behind)),
                            least_twice_depth + Doubles{})) {}
};

/// The deceleration for a unit of each face's velocity.
template <Friction friction>
KOKKOS_FORCEINLINE_FUNCTION ByFace manning_friction(Stencil at, const ManningParts& x,
                                                    const ManningParts& y) {
  if (friction == Friction::linear) return {Doubles{}, Doubles{}};
  const ByFace squares{x.speed_squared, y.speed_squared}, depths{x.twice_depth, y.twice_depth};
  const ByFace rate = friction == Friction::manning ? manning_rates(squares, depths)
                                                    : rough_manning_rates(squares, depths);
  return {at.of(at.terms->x.manning) * rate.x, at.of(at.terms->y.manning) * rate.y};
}

struct Slowing {
  ByFace force;     ///< Minus the acceleration.
  ByFace friction;  ///< Manning's part in it, for a unit of velocity.
};

/// All terms on both faces of a slot.
template <Friction friction, bool with_ground>
KOKKOS_FORCEINLINE_FUNCTION Slowing decelerations(const Coefficients& c, const Flow& flow,
                                                  Lift ground, Stencil at) {
  const FaceStencil<true> x(c, at);
  const FaceStencil<false> y(c, at);
  const Around<Doubles> u(x, flow), v(y, flow);
  const ByFace rate = manning_friction<friction>(at, {c, x, flow, u}, {c, y, flow, v});
  ByFace sum{polynomial_forces(c, x, flow, u), polynomial_forces(c, y, flow, v)};
  if (with_ground) sum = {sum.x + ground_force(x, ground), sum.y + ground_force(y, ground)};
  if (c.damps_eddies) sum = {sum.x + eddy_damping(x, u), sum.y + eddy_damping(y, v)};
  if (friction != Friction::linear) sum = {sum.x + rate.x * u.own, sum.y + rate.y * v.own};
  return {sum, rate};
}

}  // namespace ampotis::detail::shallow_water
