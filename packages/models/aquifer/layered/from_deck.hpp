#pragma once

#include <ampotis/models/aquifer/options.hpp>

namespace ampotis::detail::aquifer {

/// Samples a deck's fields on all cells. `options` must outlive the result. Not collective; throws
/// InputError.
LayeredAquifer aquifer_from_deck(const Options& options);

}  // namespace ampotis::detail::aquifer
