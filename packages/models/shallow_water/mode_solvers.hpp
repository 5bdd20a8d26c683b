#pragma once

#include <ampotis/models/shallow_water/averaged_jacobian.hpp>
#include <ampotis/spacetime/detail/modes/front_tree.hpp>

namespace ampotis::detail::shallow_water {

/// The analysis of the last matrix that was factored in full, which its successor can often use.
struct Analysis {
  Pattern pattern;
  std::shared_ptr<const FrontTree> tree;
};

/// The mode solvers that the deck asks for, from the rows of this rank's block.
std::unique_ptr<ModeSolverFactory> make_mode_solvers(AveragedJacobian averaged, const Basin& basin,
                                                     const std::shared_ptr<Analysis>& analysis);

}  // namespace ampotis::detail::shallow_water
