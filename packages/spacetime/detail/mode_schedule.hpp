#pragma once

#include <vector>

namespace ampotis::detail {

/// The consecutive ranks that solve a mode.
struct RankGroup {
  int first = 0;
  int size = 1;

  [[nodiscard]] bool contains(int rank) const { return first <= rank && rank < first + size; }
};

/// Shares modes among ranks so that their costs balance. With more ranks than modes, each mode
/// gets a group of its own, in proportion to its cost. Ranks stay in teams of `team`, which divides
/// their number.
std::vector<RankGroup> schedule_modes(const std::vector<double>& costs, int ranks, int team = 1);

}  // namespace ampotis::detail
