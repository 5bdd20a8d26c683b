// The kernels over all levels. They need nothing but Kokkos.
#pragma once

#include <ampotis/models/shallow_water/physics/chunk_loop.hpp>
#include <ampotis/models/shallow_water/physics/slopes.hpp>

namespace ampotis::detail::shallow_water {

/// For each level and chunk; empty for a term that the water lacks.
struct Slopes {
  Array<OfChunk<ManningSlopes>> manning;
  Array<OfChunk<EddySlopes>> eddies;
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
/// Makes room in `slopes` if there is none.
void find_slopes(const Water& water, int levels, const double* x, Slopes& slopes);
/// y += the derivative of the spatial terms at `x`.
void add_spatial_jacobian(const Water& water, int levels, const double* x, const Slopes& slopes,
                          const double* direction, double* y);
/// Sets the rows of the faces in one level to friction's part in the Jacobian's diagonal.
void find_friction_diagonal(const Water& water, const Slopes& slopes, double* level);

}  // namespace ampotis::detail::shallow_water
