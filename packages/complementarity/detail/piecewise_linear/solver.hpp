#pragma once

#include <ampotis/complementarity/detail/m_matrix/jacobian_solver.hpp>
#include <ampotis/complementarity/detail/piecewise_linear/system.hpp>
#include <ampotis/complementarity/piecewise_linear.hpp>
#include <ampotis/core/detail/newton.hpp>

namespace ampotis::detail::piecewise_linear {

/// Newton's method for a sequence of systems with one pattern, such as a model's time steps.
/// It takes the matrix on trust; `checked_solver` is for one that a user supplies.
class Solver final : private NewtonProblem {
 public:
  Solver(System system, const PiecewiseLinearOptions& options);

  /// Call it after changing the values of the matrix or the leak in place.
  void find_pools() { balances_ = Balances(system_); }
  [[nodiscard]] Balances& balances() { return balances_; }

  /// Improves `x` in place. `reference` is the size of any terms that have cancelled in `b`.
  PiecewiseLinearReport solve(const Vector& b, Vector& x, double reference = 0);
  /// Adds the pools without a solution, or without a unique one, to the report.
  void list_pools(const Vector& b, PiecewiseLinearReport& report) const;

 private:
  void residual(const Vector& x, Vector& f) override;
  bool direction(const Vector& x, const Vector& f, Vector& step) override;
  void advance(const Vector& x, const Vector& step, double length, Vector& next) override;
  Verdict judge(const NewtonIterate& iterate) override;

  m_matrix::Imbalance measure(const Pattern& pattern, const Vector& x, Vector& f);
  /// What a dry unknown must store to count as wet.
  [[nodiscard]] double sign_noise() const;
  /// Moves `trial_` towards the solution of the present pattern's linear system.
  bool improve_trial(Vector& scratch, double least_reduction, bool& accurate);

  System system_;
  PiecewiseLinearOptions options_;
  Communicator comm_;
  Balances balances_;
  ColumnImport import_;
  m_matrix::JacobianSolver linear_;
  Pattern pattern_, next_pattern_;
  Values diagonal_;
  Teuchos::RCP<Vector> trial_, defect_;

  // The solve under way.
  const Vector* b_ = nullptr;
  double reference_ = 0;
  m_matrix::Imbalance imbalance_;
  std::vector<long long> distances_;
};

}  // namespace ampotis::detail::piecewise_linear
