#pragma once

#include <ampotis/models/shallow_water/setup/named_constituents.hpp>

namespace ampotis::detail::shallow_water {

struct ForcedTide {
  const Constituent* constituent;
  double amplitude;  ///< Only the ratios matter.
};

/// The nodal factors of each line. A forced line has its own. The flow makes any other from the
/// forced ones, so it has those of the strongest sum of them that gives its numbers, whatever the
/// astronomical tide of its name may have.
std::vector<std::vector<Constituent::Factor>> line_modulations(
    const std::vector<Doodson>& lines, const std::vector<ForcedTide>& forced);

}  // namespace ampotis::detail::shallow_water
