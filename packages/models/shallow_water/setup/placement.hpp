#pragma once

#include <ampotis/models/shallow_water/setup/options.hpp>

namespace ampotis::detail::shallow_water {

/// Completes options that have just been read: projects boundaries given in degrees, turns tide
/// files into elevations, and latitudes into the Coriolis parameter. Throws InputError.
void place_on_earth(Options& options, const DeckFiles& files);

}  // namespace ampotis::detail::shallow_water
