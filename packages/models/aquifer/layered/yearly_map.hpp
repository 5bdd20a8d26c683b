#pragma once

#include <ampotis/models/aquifer/layered/head_solver.hpp>
#include <ampotis/spacetime/period_map.hpp>

namespace ampotis::detail::aquifer {

/// The heads after a cycle of steps. Its slow modes are corrected by the mean of its Jacobians.
class YearlyMap final : public PeriodMap {
 public:
  /// All three must outlive it.
  YearlyMap(const Strata& strata, HeadSolver& solver, const std::vector<FlowStep>& steps);

  SolveReport advance(const Vector& start, Vector& end) override;
  bool correct(const Vector& start, Vector& end) override;

 private:
  const Strata& strata_;
  HeadSolver& solver_;
  const std::vector<FlowStep>& steps_;
  stencil::Stencil flows_;  ///< The flows' Jacobian, integrated over the last cycle [m2].
  Values storage_;          ///< The mean volume that a metre of head stored [m2].
};

}  // namespace ampotis::detail::aquifer
