// Faults of a bed that a run would otherwise take at face value. `bed` has a value for each cell.
#pragma once

#include <ampotis/models/shallow_water/setup/domain.hpp>

namespace ampotis::detail::shallow_water {

inline constexpr const char* advice_on_sign =
    "Bed is an elevation, negative under water; if these are depths, change the sign (for a "
    "raster, with Scale = -1, or the opposite of its present Scale)";

/// Throws InputError if no water can ever stand on the bed, and warns if very little does.
void check_bed(const Options& options, const Domain& domain, const std::vector<double>& bed,
               Log& log);

/// Warns of patches without data that have only water around them, and counts them.
int report_data_holes(const Domain& domain, const std::vector<double>& bed, Log& log);

}  // namespace ampotis::detail::shallow_water
