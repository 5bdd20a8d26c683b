// Within the model all heights count from still water; decks and results count from the bed's
// datum.
#pragma once

#include <ampotis/models/shallow_water/setup/options.hpp>

namespace ampotis::detail::shallow_water {

/// `field` less `height`, with its pixels. One that is not given stays so.
Field lowered(const Field& field, double height);

/// Lowers the bed, the land and the initial level by the deck's Still Level.
void count_from_still_level(PhysicsOptions& physics);

}  // namespace ampotis::detail::shallow_water
