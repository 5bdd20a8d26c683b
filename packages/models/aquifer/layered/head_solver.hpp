// Newton's method on the balances of a step, with no smoothing. A cell that would leap over a kink
// stops at it, so that the next iteration sees the other side, and scalar solves move the fronts.
#pragma once

#include <ampotis/complementarity/detail/m_matrix/imbalance.hpp>
#include <ampotis/complementarity/detail/stencil/stencil_solver.hpp>
#include <ampotis/complementarity/piecewise_linear.hpp>
#include <ampotis/core/detail/newton.hpp>
#include <ampotis/models/aquifer/layered/strata.hpp>

namespace ampotis::detail::aquifer {

/// Every call is collective.
class HeadSolver final : private NewtonProblem {
 public:
  /// Both must outlive it.
  HeadSolver(Strata& strata, const PiecewiseLinearOptions& options);

  /// Takes `heads` through a step. If it fails they stay as they were.
  SolveReport advance(const FlowStep& step, Vector& heads);
  /// The balances of the last step, and its padded result.
  [[nodiscard]] const LayeredStep& step() const { return step_; }
  [[nodiscard]] const Values& heads() const { return heads_; }
  [[nodiscard]] stencil::StencilSolver& linear() { return linear_; }
  /// The height of the model [m].
  [[nodiscard]] double relief() const { return relief_; }

 private:
  void load(const Vector& x);
  void set_step(const FlowStep& step);
  bool iterate(double tolerance, SolveReport& report);
  bool continue_in_pseudo_time(SolveReport& report);
  void balance_thin_cells();
  [[nodiscard]] std::string worst_cell();

  void residual(const Vector& x, Vector& f) override;
  bool direction(const Vector& x, const Vector& f, Vector& step) override;
  void advance(const Vector& x, const Vector& step, double length, Vector& next) override;
  Verdict judge(const NewtonIterate& iterate) override;

  Strata& strata_;
  const PiecewiseLinearOptions& options_;
  stencil::StencilSolver linear_;
  Teuchos::RCP<Vector> x_, defect_;
  Values heads_, reach_, last_move_;
  double relief_ = 1;
  // The solve under way.
  LayeredStep step_;
  double tolerance_ = 0, least_excess_ = 0;
  double trusted_ = 1;  ///< The longest step [m]. It grows while the heads keep moving that far.
  int idle_ = 0;
  bool has_dried_ = false;
  m_matrix::Imbalance imbalance_;
};

}  // namespace ampotis::detail::aquifer
