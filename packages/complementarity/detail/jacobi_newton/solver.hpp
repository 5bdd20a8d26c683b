#pragma once

#include <ampotis/complementarity/detail/m_matrix/imbalance.hpp>
#include <ampotis/complementarity/detail/m_matrix/jacobian_solver.hpp>
#include <ampotis/complementarity/jacobi_newton.hpp>
#include <ampotis/core/detail/newton.hpp>

namespace ampotis::detail::jacobi_newton {

/// Solves f(u) + A u = b for one f and A and any number of b. All formulations linearise to a
/// system with f' + A, and differ in the coordinate of f's graph along which they take the step.
class Solver final : private NewtonProblem {
 public:
  /// `f` must outlive the solver. The matrix is taken on trust.
  Solver(const Curve& f, const Teuchos::RCP<const Matrix>& matrix, bool symmetric,
         const JacobiNewtonOptions& options);

  /// For rows that may differ in scale. A model's are all in one unit, and need only their sum.
  void judge_each_row() { row_tolerance_ = options_.tolerance; }
  /// Starts from the point (u, v) of f's graph, and leaves the last iterate there.
  SolveReport solve(const Vector& b, Vector& u, Vector& v);

 private:
  using Formulation = JacobiNewtonOptions::Formulation;

  void residual(const Vector& x, Vector& f) override;
  bool direction(const Vector& x, const Vector& f, Vector& step) override;
  void advance(const Vector& x, const Vector& step, double length, Vector& next) override;
  Verdict judge(const NewtonIterate& iterate) override;

  [[nodiscard]] bool is_left() const;
  /// Moves `points_` to the iterate `x`, or in the left forms to g(b - B x).
  void locate(const Vector& x);
  [[nodiscard]] double error(const Vector& f) const;

  const Curve& f_;
  Teuchos::RCP<const Matrix> matrix_;
  JacobiNewtonOptions options_;
  Communicator comm_;
  ColumnImport import_;
  m_matrix::JacobianSolver linear_;
  Values d_, diagonal_;
  Teuchos::RCP<Vector> x_, u_, rhs_, change_;
  GraphPoints points_, knees_;
  double row_tolerance_ = 1;

  // The solve under way.
  const Vector* b_ = nullptr;
  m_matrix::Imbalance imbalance_;
  double error_ = 0;
  int steps_ = 0;
  bool polished_ = false;
};

}  // namespace ampotis::detail::jacobi_newton
