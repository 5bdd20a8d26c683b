#pragma once

#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/core/detail/sparse_lu/right_sides.hpp>
#include <ampotis/spacetime/detail/mode_share.hpp>
#include <complex>

namespace ampotis::detail {

/// Solves (shift M + J) x = b approximately, for one mode and the time-averaged Jacobian J.
class ModeSolver {
 public:
  virtual ~ModeSolver() = default;
  /// Replaces b by x, and returns the number of inner iterations.
  virtual int solve(const Array<Complex>& values) = 0;
  /// The same for several at once. Only harmonic balance needs it.
  virtual void solve_block(const AnyRightSides& /*sides*/) {
    throw std::logic_error("this solver takes one right-hand side at a time");
  }
  [[nodiscard]] virtual std::string method() const = 0;
};

/// Makes the mode solvers for one time-averaged Jacobian.
class ModeSolverFactory {
 public:
  virtual ~ModeSolverFactory() = default;
  /// Whether the ranks of a group divide a mode's unknowns. If not, each has them all.
  [[nodiscard]] virtual bool divides_unknowns() const { return false; }
  /// Comes before `make`, on all ranks, with the blocks whose unknowns this one will be given.
  virtual void settle(const Communicator& /*group*/, BlockRange /*blocks*/) {}
  /// Collective over `group`. `sample` is a typical right-hand side, on which a solver may be
  /// tried.
  virtual std::unique_ptr<ModeSolver> make(std::complex<double> shift, const Communicator& group,
                                           const Array<Complex>& sample) = 0;
  /// A guess at the relative cost of a mode, which serves until that has been measured.
  [[nodiscard]] virtual double expected_cost(std::complex<double> /*shift*/) const { return 1; }
};

}  // namespace ampotis::detail
