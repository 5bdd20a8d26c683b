#pragma once

#include <ampotis/models/model.hpp>
#include <ampotis/models/shallow_water/basin.hpp>

namespace ampotis::detail::shallow_water {

/// Elevation, u and v.
extern const std::array<Variable, 3> flow_variables;

/// Turns states into fields at the cells' centres, and into probe values.
class CellOutput {
 public:
  /// Defines the grid, and writes the bed. Probes take for land the slots in which `reached`, if
  /// given, is 0.
  CellOutput(const Basin& basin, Context& context, FieldWriter& fields,
             const double* reached = nullptr);

  /// For one level, the three variables as rows of slots. `ground` may be empty, and `openings` are
  /// Forcing::values. Collective over the blocks.
  [[nodiscard]] std::vector<double> centred(const ConstValues& level, const ConstValues& ground,
                                            const double* openings) const;
  /// From a row of slots, with NaN on land.
  [[nodiscard]] Patch patch(const double* row) const;
  /// Collective over the blocks.
  [[nodiscard]] std::vector<double> probe(const Patch& patch) const {
    return probes_.sample(patch);
  }
  /// The means, amplitudes and phases of the `centred` fields of the local levels. Returns for each
  /// harmonic the largest amplitude of the elevation.
  std::vector<double> write_harmonics(const SpaceTimeLayout& layout, const Values& centred,
                                      FieldWriter& fields) const;

 private:
  const Basin& basin_;
  Probes probes_;
};

}  // namespace ampotis::detail::shallow_water
