#pragma once

#include <ampotis/models/shallow_water/results/flow_writer.hpp>

namespace ampotis::detail::shallow_water {

/// For each slot, the share of the time in which it is wet.
class WetTime {
 public:
  explicit WetTime(const Basin& basin);

  /// Adds a step from the level `before` to that `after`, between which the depths vary linearly.
  void add(const ConstValues& before, const ConstValues& after, double share) const;
  [[nodiscard]] const Values& shares() const { return shares_; }
  /// The map, and in the summary the areas that are always and sometimes wet. Collective.
  void write(const FlowWriter& output, Summary& results, FieldWriter& fields) const;
  void store(const FlowWriter& output, StateWriter& writer) const;
  void resume(const StoredRun& stored) const;

 private:
  const Basin& basin_;
  Values shares_;
};

}  // namespace ampotis::detail::shallow_water
