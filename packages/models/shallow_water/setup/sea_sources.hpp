// A boundary's level from a tidal atlas, or from a gauge's series.
#pragma once

#include <ampotis/core/detail/tide_files.hpp>
#include <ampotis/models/shallow_water/setup/options.hpp>

namespace ampotis::detail::shallow_water {

/// The atlas along the boundary, as a tide file would have it. Throws InputError.
std::shared_ptr<const Table> tabulate_atlas(const Boundary& boundary, const Grid& grid,
                                            const Field& bed, const TideFiles& files);

/// The series, smooth in time, added to the boundary's elevation. Throws InputError.
Field measured_level(const Boundary& boundary, const TimeOptions& time, const TideFiles& files);

}  // namespace ampotis::detail::shallow_water
