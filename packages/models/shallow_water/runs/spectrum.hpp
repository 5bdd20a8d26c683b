#pragma once

#include <ampotis/models/model.hpp>
#include <ampotis/models/shallow_water/all_at_once/tide_lines.hpp>

namespace ampotis::detail::shallow_water {

/// Finds all constituents at once, on as many lines as the deck's Accuracy needs, and writes the
/// results.
SolveReport run_spectrum(const Basin& basin, const TideLines& tide, Context& context,
                         FieldWriter& fields);

}  // namespace ampotis::detail::shallow_water
