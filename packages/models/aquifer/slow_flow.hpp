// Where the slow drift of a yearly cycle will end. The change over a period is taken as a steady
// source on top of the cycle, and one very long upwind step follows the aquifer's answer to it. For
// small changes that solves the mean equation, mode 0, of the periodic problem; being nonlinear, it
// also wets ground and fills ponds to their rims.
#pragma once

#include <ampotis/models/aquifer/period_record.hpp>
#include <ampotis/models/aquifer/ponds.hpp>

namespace ampotis::detail::aquifer {

class SlowFlow {
 public:
  /// `first` is the thickness that the run began with. All three must outlive this.
  SlowFlow(const Ground& ground, Ponds& ponds, const Vector& first);

  /// Adds to `end` what further periods would. False, with `end` as it was, if a solve fails.
  /// Collective.
  bool correct(const PeriodRecord& period, const ConstValues& start, const Values& end);

 private:
  /// Leaves the rise after so many periods in `answer_`.
  bool follow(const PeriodRecord& period, const ConstValues& gain, double periods);

  const Ground& ground_;
  Ponds& ponds_;
  const Vector& first_;
  std::unique_ptr<Scheme> scheme_;
  Forcing forcing_;
  Teuchos::RCP<Vector> base_, answer_;
};

}  // namespace ampotis::detail::aquifer
