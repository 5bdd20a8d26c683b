#pragma once

#include <ampotis/models/shallow_water/results/flow_writer.hpp>
#include <ampotis/models/shallow_water/results/harmonic_fit.hpp>

namespace ampotis::detail::shallow_water {

/// The harmonic analysis of a transient run's fields, summed step by step. Calls are collective.
class FlowAnalysis {
 public:
  /// It leaves out the `ramp`, and warns of what the rest is too short for.
  FlowAnalysis(const Basin& basin, const FlowWriter& output, double ramp, Log& log);

  [[nodiscard]] const HarmonicFit& fit() const { return fit_; }

  /// After that many steps.
  void add(int step, const ConstValues& level, const Load& load) const;
  void store(StateWriter& writer) const;
  void resume(const StoredRun& stored) const;
  /// Once all steps have been added: the maps, and `results/analysis`.
  void write(Summary& summary, FieldWriter& fields) const;

 private:
  /// The elevation, u and v of one of the `mapped_`.
  [[nodiscard]] std::vector<double> sums_of(std::size_t weight) const;

  const Basin& basin_;
  const FlowWriter& output_;
  HarmonicFit fit_;
  std::vector<std::size_t> mapped_;  ///< Places among the fit's weights.
  Values sums_;
};

}  // namespace ampotis::detail::shallow_water
