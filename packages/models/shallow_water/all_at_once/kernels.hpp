// The kernels over all levels. They need nothing but Kokkos.
#pragma once

#include <ampotis/models/shallow_water/physics/chunk_loop.hpp>

namespace ampotis::detail::shallow_water {

/// Where a Jacobian is taken. There are slopes, for each level and chunk, if there is Manning
/// friction.
struct Linearisation {
  const double* x;
  const FrictionSlopes* slopes;
};

KOKKOS_FORCEINLINE_FUNCTION void add_weighted(const Coefficients& c, Index slot, Doubles mass,
                                              Doubles x_momentum, Doubles y_momentum, double* level,
                                              Index slots) {
  double* const row = level + slot;
  fetch_ahead(0, row, row + slots, row + 2 * slots);
  store(row, load(row) + load(c.weight + slot) * mass);
  store(row + slots, load(row + slots) + load(c.x_weight + slot) * x_momentum);
  store(row + 2 * slots, load(row + 2 * slots) + load(c.y_weight + slot) * y_momentum);
}

/// f += the weighted spatial terms. `ground` has a row of slots for each level, or is null.
void add_spatial_residual(const Water& water, int levels, const double* x, const double* ground,
                          double* f);
void linearise_friction(const Water& water, int levels, const double* x, FrictionSlopes* slopes);
/// y += the derivative of the spatial terms.
void add_spatial_jacobian(const Water& water, int levels, Linearisation at, const double* direction,
                          double* y);

}  // namespace ampotis::detail::shallow_water
