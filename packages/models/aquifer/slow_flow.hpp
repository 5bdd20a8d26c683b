// Where the slow drift of a yearly cycle will end. The change over a period is taken as a steady
// source on top of the cycle, and one very long upwind step follows the aquifer's answer to it. For
// small changes that solves the mean equation, mode 0, of the periodic problem; being nonlinear, it
// also wets ground and fills ponds to their rims.
#pragma once

#include <ampotis/models/aquifer/ponds.hpp>
#include <ampotis/models/aquifer/scheme.hpp>

namespace ampotis::detail::aquifer {

/// What the correction needs to know of a period. All are in metres.
struct PeriodRecord {
  Values peak;        ///< Of each cell's thickness.
  Values shortfall;   ///< What each cell's sinks lacked.
  Values level_peak;  ///< Of each level face's depth.
};

class SlowFlow {
 public:
  SlowFlow(const Ground& ground, Ponds& ponds);

  /// Adds to `end` what further periods would. False, with `end` as it was, if a solve fails.
  /// Collective.
  bool correct(const PeriodRecord& period, const ConstValues& start, const Values& end);

 private:
  /// Leaves the rise after so many periods in `answer_`.
  bool follow(double periods);

  const Ground& ground_;
  Ponds& ponds_;
  std::unique_ptr<Scheme> scheme_;
  Forcing forcing_;
  Teuchos::RCP<Vector> base_, answer_;
};

}  // namespace ampotis::detail::aquifer
