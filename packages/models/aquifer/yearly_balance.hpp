#pragma once

#include <ampotis/models/aquifer/ponds.hpp>

namespace ampotis::detail::aquifer {

/// A closed part of the aquifer whose sources and sinks do not cancel over a period.
struct Unbalanced {
  std::string description;
  /// Otherwise it loses water through sinks that give way when it dries, and may still repeat.
  bool rules_out_repeating;
};

/// The worst such part, for the first guess `thickness`. Collective.
std::optional<Unbalanced> find_unbalanced_part(const Ground& ground, const Parts& parts,
                                               const Vector& thickness);

}  // namespace ampotis::detail::aquifer
