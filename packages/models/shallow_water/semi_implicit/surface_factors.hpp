#pragma once

#include <ampotis/complementarity/detail/piecewise_linear/grid_solver.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {

/// Sparse factors of the rows that exchange water; dry land costs them nothing.
std::unique_ptr<piecewise_linear::GridFactors> make_surface_factors(const Communicator& comm);

}  // namespace ampotis::detail::shallow_water::semi_implicit
