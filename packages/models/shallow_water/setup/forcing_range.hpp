#pragma once

#include <ampotis/models/shallow_water/setup/options.hpp>

namespace ampotis::detail::shallow_water {

struct LevelRange {
  double lowest = HUGE_VAL, highest = -HUGE_VAL;

  /// Passes over NaN.
  void include(double level) {
    lowest = level < lowest ? level : lowest;
    highest = level > highest ? level : highest;
  }
};

/// Of the boundaries' elevations, at a few places and many times.
LevelRange range_of_sea(const Options& options, const Grid& grid);
/// Of those, still water and the initial level.
LevelRange range_of_forcing(const Options& options, const Grid& grid);

}  // namespace ampotis::detail::shallow_water
