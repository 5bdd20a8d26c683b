#pragma once

#include <ampotis/models/shallow_water/setup/options.hpp>

namespace ampotis::detail::shallow_water {

/// Throws InputError if the run plainly cannot fit in memory. It judges by a coarse look at the
/// bed, since finding the water of a huge grid takes minutes, and much memory itself.
void refuse_oversized(const Options& options, int ranks);

}  // namespace ampotis::detail::shallow_water
