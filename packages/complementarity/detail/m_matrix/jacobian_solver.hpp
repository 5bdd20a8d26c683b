#pragma once

#include <ampotis/complementarity/detail/m_matrix/coupled_part.hpp>
#include <ampotis/complementarity/linear_options.hpp>
#include <ampotis/core/detail/linear_solver.hpp>
#include <optional>

namespace ampotis::detail::m_matrix {

/// Solves the linear systems of a Newton method, which are M-matrices of one pattern. It keeps a
/// multigrid set-up until the iterations lost to its age would have paid for a new one.
class JacobianSolver {
 public:
  /// `matrix` gives the entries off the diagonal. Its values may change between updates.
  JacobianSolver(const Teuchos::RCP<const Matrix>& matrix, bool symmetric, LinearOptions options);

  /// An infinite entry holds that unknown at zero. `diagonal` must not change until the next call.
  void update(const ConstValues& diagonal);
  /// Overwrites `x`, aiming at a residual of `reduction` |r|. False if it gets nowhere.
  bool solve(const Vector& r, Vector& x, double reduction);

  /// Whether it has only used exact factors, so that asking for them would change nothing.
  [[nodiscard]] bool was_direct() const { return was_direct_; }
  /// The linear iterations since the last call.
  long long take_iterations() { return std::exchange(iterations_, 0); }

 private:
  [[nodiscard]] Preconditioning choose() const;
  void set_up(Preconditioning kind);
  LinearResult attempt(double target);
  LinearResult solve_part(double target);

  CoupledPart part_;
  bool symmetric_;
  LinearOptions options_;
  std::optional<LinearSolver> solver_;
  Preconditioning kind_ = Preconditioning::none;
  Teuchos::RCP<Vector> r_, x_, held_;
  bool needs_set_up_ = true, was_direct_ = true;
  bool fresh_ = false;               ///< Whether the set-up is that of the present values.
  double iterations_per_digit_ = 0;  ///< With a fresh set-up.
  double iterations_lost_ = 0;
  int updates_without_reuse_ = 0;
  long long iterations_ = 0;
};

}  // namespace ampotis::detail::m_matrix
