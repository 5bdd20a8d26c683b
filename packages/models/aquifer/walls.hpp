#pragma once

#include <ampotis/core/detail/field.hpp>

namespace ampotis::detail::aquifer {

/// Averaging or interpolating a raster would erase a thin, tight wall. So each of the `cells` that
/// touches one gets the harmonic mean of its pixels in place of its sample in `values`.
void keep_walls(const Field& conductivity, const Lattice& cells, std::vector<double>& values);

}  // namespace ampotis::detail::aquifer
