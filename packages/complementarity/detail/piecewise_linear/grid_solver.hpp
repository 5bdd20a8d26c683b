// The method of Brugnano and Casulli for the many small systems of a time-stepping model on a grid.
// It takes 0.9 ms a step on 50 x 50 cells and 15 ms on 200 x 200, where solver.hpp, which serves
// any symmetric matrix, takes 10 and 163 ms for the same systems.
#pragma once

#include <ampotis/complementarity/detail/piecewise_linear/grid_multigrid.hpp>
#include <ampotis/core/detail/conjugate_residuals.hpp>
#include <ampotis/core/detail/newton.hpp>
#include <ampotis/core/report.hpp>

namespace ampotis::detail::piecewise_linear {

/// Exact solves, for matrices that defeat multigrid, such as those of countless puddles.
class GridFactors {
 public:
  virtual ~GridFactors() = default;
  virtual void factor(const GridMultigrid::Level& matrix) = 0;
  virtual void solve(const Values& b, const Values& x) const = 0;
};

/// area max(0, x - floor) + T x = b, where T x is what leaves through the CellFaces. Below the
/// floor a cell keeps a trace of storage, so that no pool is singular and none need be looked for.
class GridSolver final : private NewtonProblem {
 public:
  GridSolver(const MaskedGrid& grid, const Communicator& comm,
             std::unique_ptr<GridFactors> factors);

  /// The order of the arrays below.
  [[nodiscard]] const GridLevel& cells() const { return multigrid_.cells(); }
  [[nodiscard]] const Array<CellFaces>& faces() const { return multigrid_.faces(); }
  [[nodiscard]] const Values& area() const { return area_; }
  [[nodiscard]] const Values& floor() const { return floor_; }
  [[nodiscard]] const Values& b() const { return b_; }
  /// The first guess, and then the solution.
  [[nodiscard]] const Values& x() const { return x_; }

  /// For the arrays as they have been filled, until the residual's root mean square is below
  /// `tolerance`, and well below the first guess's. Collective.
  SolveReport solve(double tolerance);

 private:
  void residual(const Vector& x, Vector& f) override;
  bool direction(const Vector& x, const Vector& f, Vector& step) override;
  Verdict judge(const NewtonIterate& iterate) override;

  /// Returns whether it met the goal.
  bool solve_linear(const Vector& f, Vector& step, double goal);

  Communicator comm_;
  GridMultigrid multigrid_;
  std::unique_ptr<GridFactors> factors_;
  int solves_to_factor_ = 0;  ///< Before multigrid gets another try.
  Values area_, floor_, b_, x_;
  Values with_halo_;
  ConjugateResiduals krylov_;
  Teuchos::RCP<Vector> iterate_;
  double root_count_;

  // The solve under way.
  double goal_ = 0, norm_ = 0, least_norm_ = 0;
  double linear_norm_ = 0;  ///< What the last linear solve left.
  bool has_factors_ = false;
  SolveReport report_;
};

}  // namespace ampotis::detail::piecewise_linear
