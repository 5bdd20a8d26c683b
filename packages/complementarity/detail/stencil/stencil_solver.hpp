#pragma once

#include <ampotis/complementarity/detail/m_matrix/jacobian_solver.hpp>
#include <ampotis/complementarity/detail/stencil/multigrid.hpp>
#include <ampotis/core/detail/conjugate_residuals.hpp>

namespace ampotis::detail::stencil {

/// Solves the linear systems of a Newton method by the cheapest means that works: multigrid that
/// relaxes points, then lines, and last the algebraic solvers. Every call is collective.
class StencilSolver {
 public:
  /// Any choice in `options` leads straight to the algebraic solvers.
  StencilSolver(const Communicator& comm, const Strip& strip, LinearOptions options);

  static bool leaves_the_choice(const LinearOptions& options) {
    return options.preconditioner == LinearOptions::Preconditioner::automatic && !options.belos &&
           !options.ifpack2 && !options.muelu;
  }

  /// To be filled anew before each solve.
  [[nodiscard]] const Stencil& matrix() const { return matrix_; }
  /// Overwrites `x`, aiming at a residual of `reduction` |r|. False if it gets nowhere. `r` must be
  /// zero for held unknowns.
  bool solve(const Vector& r, Vector& x, double reduction);
  /// The linear iterations since the last call.
  long long take_iterations() { return std::exchange(iterations_, 0); }

 private:
  enum class Means { points, lines, algebraic };

  bool solve_by_multigrid(const Vector& r, Vector& x, double reduction);
  bool solve_algebraically(const Vector& r, Vector& x, double reduction);

  Communicator comm_;
  Strip strip_;
  LinearOptions options_;
  Stencil matrix_;
  Multigrid multigrid_;
  ConjugateResiduals krylov_;
  Means means_;
  int setbacks_ = 0;  ///< How much more often `means_` has failed than worked, of late.
  long long iterations_ = 0;

  Teuchos::RCP<Matrix> sides_, sparse_;  ///< The first holds the side that each entry is for.
  Values diagonal_;
  std::optional<m_matrix::JacobianSolver> algebraic_;
};

}  // namespace ampotis::detail::stencil
