#pragma once

#include <ampotis/models/aquifer/layered/flows.hpp>
#include <ampotis/models/aquifer/layered/gauges.hpp>
#include <ampotis/models/model.hpp>

namespace ampotis::detail::aquifer {

/// The course of a layered run, as the summary and its tables give it. Every call is collective.
class FlowRecord {
 public:
  /// All three must outlive it.
  FlowRecord(const Strata& strata, const Piezometers& gauges, Context& context);

  /// The padded heads at the end of a step, or at the start of the first.
  void add_heads(double time, const Values& heads);
  void add_step(const FlowStep& step, const SolveReport& report, const StepFlows& flows);
  /// `repeats` if the steps are one period of a cycle.
  void finish(bool repeats) const;

 private:
  using Terms = std::map<std::string, InAndOut>;

  void write_probes(bool repeats) const;

  const Strata& strata_;
  const Piezometers& gauges_;
  Context& context_;
  long long unknowns_;
  std::vector<double> times_;
  std::vector<std::vector<double>> levels_, thicknesses_;  ///< For each gauge.
  Terms volumes_;
  double worst_error_ = 0;
};

}  // namespace ampotis::detail::aquifer
