// A search of the whole clearance, for when Newton's method finds no balance from where it starts.
#pragma once

#include <ampotis/models/lubrication/balance.hpp>

namespace ampotis::detail::lubrication {

struct Findings {
  Balanced balanced;  ///< If none was found, the best try.
  /// If none was found: the greatest forces met, straight against the load and in any direction.
  double capacity = 0, strongest = 0;
  int failed_solves = 0;
};

/// Tries Newton's method from `start`, and then wherever the unbalanced force turns full circle
/// round a part of the clearance. Collective; the support is left solved at the position returned.
Findings find_balance(Support& support, Point start, const Demand& demand, const Log& log);

}  // namespace ampotis::detail::lubrication
