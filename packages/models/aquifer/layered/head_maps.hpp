#pragma once

#include <ampotis/core/detail/field_writer.hpp>
#include <ampotis/models/aquifer/layered/strata.hpp>

namespace ampotis::detail::aquifer {

/// Writes a layered aquifer's fields. Those of an uneven or rotated grid go on an even and upright
/// one, each point taking the cell that it lies in. Every call is collective.
class HeadMaps {
 public:
  HeadMaps(const Strata& strata, FieldWriter& fields);

  /// From padded `heads`, at the end of the step.
  void save(const FlowStep& step, const Values& heads, bool has_time_axis);

 private:
  /// `value(cell)` of the top cell under each point.
  template <class Value>
  void write(const Variable& variable, Axis axis, int index, const Value& value) const;

  const Strata& strata_;
  FieldWriter& fields_;
  Lattice points_;
  std::vector<int> cells_;  ///< On the root, the top cell under each point; -1 off the grid.
};

}  // namespace ampotis::detail::aquifer
