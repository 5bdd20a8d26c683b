// The methods. Each leaves its last iterate in the level's u, and the residual to the caller.
#pragma once

#include <ampotis/complementarity/detail/projected/solver.hpp>

namespace ampotis::detail::projected {

inline constexpr double default_tolerance = 1e-10;

/// Full multigrid with truncated nonsmooth Newton multigrid cycles.
ObstacleReport solve_tnnmg(const Level& finest, const ObstacleOptions& options,
                           const Course& course);

/// Projected Gauss-Seidel and SOR, PFAS, PFASMD and PFMG.
ObstacleReport solve_brandt_cryer(const Level& finest, const ObstacleOptions& options,
                                  const Course& course);

}  // namespace ampotis::detail::projected
