// The budget of a step, term by term.
#pragma once

#include <ampotis/models/aquifer/layered/strata.hpp>

namespace ampotis::detail::aquifer {

/// Into and out of the aquifer; water that leaves storage counts as in.
struct InAndOut {
  double in = 0, out = 0;

  void add(const InAndOut& other, double weight = 1) {
    in += weight * other.in;
    out += weight * other.out;
  }
};

struct StepFlows {
  std::vector<InAndOut> stresses;  ///< [m3/s]
  InAndOut elastic, drainable;
  double volume = 0;  ///< Stored at the end [m3].
  /// The stresses that need wet cells and draw on dry ones.
  std::vector<std::string> starved;
};

/// Collective.
StepFlows measure_flows(const Strata& strata, const LayeredStep& step, const Values& heads);

}  // namespace ampotis::detail::aquifer
