#pragma once

#include <ampotis/spacetime/detail/lines/amplitudes.hpp>
#include <ampotis/spacetime/detail/lines/line_set.hpp>
#include <ampotis/spacetime/detail/mode_solver.hpp>

namespace ampotis::detail {

struct MeanJacobian {
  std::unique_ptr<ModeSolverFactory> solvers;
  double damping = 0;  ///< The higher this rate, the further apart lines may be that share factors.
  std::size_t most_factors = SIZE_MAX;
};

/// M dx/dt + N(x, angles) = 0, with M diagonal and positive. Each rank has all lines of its own
/// unknowns. All calls are collective.
template <class Real>
class LineSystem {
 public:
  virtual ~LineSystem() = default;

  [[nodiscard]] virtual const Communicator& comm() const = 0;
  /// For each unknown.
  [[nodiscard]] virtual ConstValues mass() const = 0;

  /// Comes before the next two.
  virtual void set_lines(const LineSet& lines) = 0;
  /// Sets `f` to the lines of N.
  virtual void find_terms(const TrialState<Real>& x, Real* f) = 0;
  virtual MeanJacobian average_jacobian(const Real* x) = 0;
  /// Is told that GMRES is slow. True if the next average will give a lower `damping`.
  virtual bool lower_damping() { return false; }
};

}  // namespace ampotis::detail
