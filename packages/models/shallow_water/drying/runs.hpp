#pragma once

#include <ampotis/models/model.hpp>
#include <ampotis/models/shallow_water/basin.hpp>

namespace ampotis::detail::shallow_water::drying {

/// `Time/Steps` steps to `Time/End`.
SolveReport march_to_end(const Basin& basin, Context& context, FieldWriter& fields);
/// The state that `levels` steps bring back to itself.
SolveReport find_cycle(const Basin& basin, int levels, Context& context, FieldWriter& fields);

/// The mean depth of still water, where there is any: the scale of the steps' tolerances.
double typical_depth(const Basin& basin);

}  // namespace ampotis::detail::shallow_water::drying
