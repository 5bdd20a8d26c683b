// A p + B r = c as the Newton methods see it.
#pragma once

#include <ampotis/core/detail/linear_solver.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <optional>

namespace ampotis::detail::cavitation {

/// This rank's entries of p and r, or of anything that goes with them.
struct Pair {
  Values p, r;
};
Pair zero_pair(const std::string& label, Index size);

/// Where a column of B is zero, r has no effect: it is kept at zero, and p may have either sign.
class System {
 public:
  System(Communicator communicator, Index size);
  System(const System&) = delete;
  System& operator=(const System&) = delete;
  virtual ~System() = default;

  /// y = A p + B r.
  virtual void multiply(const Pair& x, const Values& y) = 0;
  /// Solves (A diag(weights.p) - B diag(weights.r)) z = right from zero, to which every method's
  /// step reduces. The weights are non-negative and give each column the size of A's.
  virtual LinearResult solve(const Pair& weights, const ConstValues& right, double reduction,
                             const Values& z) = 0;
  /// May mark further unknowns as having r = 0, where the reduced matrix would be singular.
  virtual void keep_regular(const Array<bool>& /*full*/) const {}
  /// The largest entry of the residual `f`, less rounding, over the terms of its own row. None for
  /// a model, whose rows are in one unit and well enough conditioned for their norm to tell.
  virtual std::optional<double> worst_row(const Pair& /*x*/, const ConstValues& /*f*/) {
    return {};
  }

  [[nodiscard]] Index size() const { return static_cast<Index>(c.size()); }
  /// f = A p + B r - c; returns its norm.
  double residual(const Pair& x, const Values& f);
  /// The norm of the residual that counts as solved at `x`, given what rounding allows, up to
  /// `cap` |c|. That keeps the huge answer of a singular matrix from excusing its own residual.
  [[nodiscard]] double goal(const Pair& x, double tolerance, double cap = 1e-5) const;

  Communicator comm;
  Values c;
  Values size_a, size_b;  ///< About the sum of the magnitudes in each column; `size_a` is positive.
  double typical_r = 0;   ///< The order of r, where that is known beforehand.
};

/// Whether a linear solve, converged or not, gives a direction worth trying.
inline bool usable(const LinearResult& result) {
  return result.converged || result.residual < 0.1 * result.initial_residual;
}

}  // namespace ampotis::detail::cavitation
