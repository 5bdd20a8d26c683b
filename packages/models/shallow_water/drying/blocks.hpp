#pragma once

#include <ampotis/models/shallow_water/decomposition.hpp>

namespace ampotis::detail::shallow_water::drying {

/// The deck's division among the ranks, with its cuts where the free surface's solver needs them.
std::vector<Box> aligned_blocks(const Domain& domain, const Decomposition& parts);

}  // namespace ampotis::detail::shallow_water::drying
