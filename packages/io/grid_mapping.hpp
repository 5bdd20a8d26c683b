#pragma once

#include <ampotis/core/detail/deck.hpp>

namespace ampotis::detail {

/// Places an open NetCDF-4 file on the Earth, by the CF conventions: adds the variables crs, lon
/// and lat, and names them in every variable on (y, x). Returns a NetCDF status.
int add_grid_mapping(int file, const CoordinateSystem& system);

}  // namespace ampotis::detail
