#pragma once

#include <ampotis/core/types.hpp>
#include <ampotis/spacetime/detail/mode_solver.hpp>
#include <map>

namespace ampotis::detail {

/// A copy of what a user's `jacobian` returned for `u`. Throws InputError if it does not fit.
Teuchos::RCP<Matrix> checked_jacobian(const Teuchos::RCP<const Matrix>& returned, const Vector& u);

/// The mean of such copies, whose patterns may differ. All calls are collective.
class JacobianMean {
 public:
  /// `comm` has the ranks of `map`.
  JacobianMean(const Teuchos::RCP<const Map>& map, Communicator comm);

  void add(const Teuchos::RCP<Matrix>& jacobian);
  /// They factor it, with a mass of 1. `frequency` is a typical one.
  [[nodiscard]] std::unique_ptr<ModeSolverFactory> solvers(double frequency) const;

 private:
  Communicator comm_;
  Teuchos::RCP<Vector> numbers_;  ///< Of each unknown, in rank order.
  std::vector<std::map<int, double>> sums_;
  int first_row_;
  int count_ = 0;
};

}  // namespace ampotis::detail
