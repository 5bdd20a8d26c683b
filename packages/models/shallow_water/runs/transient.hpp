#pragma once

#include <ampotis/models/model.hpp>
#include <ampotis/models/shallow_water/basin/basin.hpp>

namespace ampotis::detail::shallow_water {

/// Marches to the deck's End and writes the results. The report's residual is the volume error.
SolveReport run_transient(const Basin& basin, Context& context, FieldWriter& fields);

}  // namespace ampotis::detail::shallow_water
