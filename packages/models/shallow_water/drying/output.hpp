#pragma once

#include <ampotis/models/shallow_water/cell_output.hpp>
#include <ampotis/models/shallow_water/drying/stepper.hpp>

namespace ampotis::detail::shallow_water::drying {

/// The first rows of a state: the depth and the velocities.
inline constexpr Index flow_rows = 3;

struct Snapshot {
  std::vector<double> centred;                ///< As from CellOutput::centred.
  std::array<std::vector<double>, 3> probes;  ///< For each of `flow_variables`.
};

/// Writes the flow variables and the depth. In a dry cell the elevation is that of the bed.
Snapshot write_level(const Basin& basin, const CellOutput& output, const ConstValues& flow,
                     const Load& load, double time, FieldWriter& fields);

/// For each slot, the share of the time in which it is wet.
class WetTime {
 public:
  explicit WetTime(const Basin& basin);

  /// Adds a step from the depths `before` to those `after`, which vary linearly between the two.
  void add(const double* before, const double* after, double share) const;
  [[nodiscard]] const Values& shares() const { return shares_; }
  /// The map, and in the summary the areas that are always and sometimes wet. Collective.
  void write(const CellOutput& output, Summary& results, FieldWriter& fields) const;

 private:
  const Basin& basin_;
  Values shares_;
};

}  // namespace ampotis::detail::shallow_water::drying
