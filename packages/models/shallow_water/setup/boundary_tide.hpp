#pragma once

#include <ampotis/models/shallow_water/setup/options.hpp>

namespace ampotis::detail::shallow_water {

/// The level that a boundary's Tide File gives along it, added to its Elevation if there is one.
/// Throws InputError, also for a constituent that does not fit `time`. With Time/Constituents the
/// tide goes to the boundary's `constants` instead.
Field boundary_tide(Boundary& boundary, const Grid& grid, const TimeOptions& time,
                    bool shares_table);

}  // namespace ampotis::detail::shallow_water
