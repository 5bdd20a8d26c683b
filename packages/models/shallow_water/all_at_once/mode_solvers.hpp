#pragma once

#include <ampotis/models/shallow_water/all_at_once/full_factors.hpp>

namespace ampotis::detail::shallow_water {

/// The mode solvers that the deck asks for, from the rows of this rank's block.
std::unique_ptr<ModeSolverFactory> make_mode_solvers(AveragedJacobian averaged, const Basin& basin,
                                                     const std::shared_ptr<Analysis>& analysis);

}  // namespace ampotis::detail::shallow_water
