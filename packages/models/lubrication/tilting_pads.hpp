// The tilts at which each pad's film presses through its pivot.
#pragma once

#include <ampotis/models/lubrication/steady_film.hpp>

namespace ampotis::detail::lubrication {

/// What a search keeps of a pad, for the next position of the journal.
struct PadMemory {
  double share = 0.5;  ///< Its wedge, over the one at which it would touch.
  bool idle = true;    ///< Whether it carries no pressure.
  /// It is idle once the film at its pivot exceeds its bore's clearance by this much.
  double idle_from = HUGE_VAL;
  int drops = 0;  ///< How often it has lost its load.
};

/// Leaves `film` solved with the journal at `shift` and the pads in balance, or returns false.
/// Collective.
bool settle_pads(SteadyFilm& film, Point shift, std::vector<PadMemory>& memory);

}  // namespace ampotis::detail::lubrication
