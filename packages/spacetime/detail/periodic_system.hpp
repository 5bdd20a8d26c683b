#pragma once

#include <ampotis/spacetime/detail/layout.hpp>
#include <ampotis/spacetime/detail/mode_solver.hpp>

namespace ampotis::detail {

/// M dx/dt + N(x, t) = 0 on all levels of one period, with M diagonal. All calls are collective.
///
/// Slots whose mass is zero hold no unknown. In the state they may carry fixed values, such as
/// those on a boundary; in residuals and steps they are zero.
class PeriodicSystem {
 public:
  virtual ~PeriodicSystem() = default;

  [[nodiscard]] virtual const SpaceTimeLayout& layout() const = 0;
  /// For the slots of one level.
  [[nodiscard]] virtual ConstValues mass() const = 0;

  /// f += N(x).
  virtual void add_residual(const ConstValues& x, const Values& f) = 0;
  /// Fixes the state for the next three. `x` stays as it is while they are used.
  virtual void linearise(const ConstValues& x) = 0;
  /// y += N'(x) direction.
  virtual void add_jacobian(const ConstValues& direction, const Values& y) = 0;
  virtual std::unique_ptr<ModeSolverFactory> average_jacobian() = 0;
  /// Solves with shift M + N'(x) on one local level, for the slots that have mass. Only a
  /// TimeSweep needs it.
  virtual std::unique_ptr<ModeSolver> level_solver(int /*level*/, double /*shift*/) {
    throw std::logic_error("this system cannot sweep in time");
  }

  /// Continuation goes through problems of a strength from 0, which is trivial, to 1. This sets
  /// the strength, and gives a first guess.
  virtual void start(double strength, const Values& x) = 0;
  /// Sets the strength, and makes a guess from `x`, the solution at the strength `from`.
  virtual void continue_to(double strength, double from, const Values& x) = 0;

  /// Switches to or from a simpler problem, on which a first Newton step is more useful than on
  /// the true one. False if there is none.
  virtual bool simplify(bool /*simple*/) { return false; }
  /// Removes from a step what would change a conserved quantity.
  virtual void constrain(const Values& /*step*/) {}
  /// Why the state is not physical, with what to try; empty if it is.
  [[nodiscard]] virtual std::string objection(const ConstValues& /*x*/) const { return ""; }
  /// What to try when the solver fails on a state that is physical.
  [[nodiscard]] virtual std::string advice() const = 0;
};

}  // namespace ampotis::detail
