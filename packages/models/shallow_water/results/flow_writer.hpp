#pragma once

#include <ampotis/models/model.hpp>
#include <ampotis/models/shallow_water/basin/stored_flow.hpp>

namespace ampotis::detail::shallow_water {

inline const std::array<Variable, 3> flow_variables{
    {{"elevation", "m", "surface elevation above still water"},
     {"u", "m s-1", "velocity along x"},
     {"v", "m s-1", "velocity along y"}}};

struct Snapshot {
  std::vector<double> centred;                ///< Elevation, u and v, as rows of slots.
  std::array<std::vector<double>, 3> probes;  ///< For each of the three.
};

/// Turns states into fields at the cells' centres, and into probe values.
class FlowWriter {
 public:
  /// Defines the grid, and writes the bed. Probes take for land the slots in which `reached`, if
  /// given, is 0.
  FlowWriter(const Basin& basin, Context& context, FieldWriter& fields,
             const double* reached = nullptr);

  /// Writes the level's fields; with drying, also the depth. `load` is null on the ranks that
  /// hold other times.
  Snapshot write(const ConstValues& level, const Load* load, Axis axis, int index) const;
  /// The probes alone, at a small part of the cost.
  [[nodiscard]] std::array<std::vector<double>, 3> probe_flow(const ConstValues& level,
                                                              const Load& load) const;
  /// The same without writing, and without drying.
  [[nodiscard]] Snapshot sample(const ConstValues& level, const Load& load) const;
  /// From a row of slots, with NaN on land.
  [[nodiscard]] Patch patch(const double* row) const;
  /// The means, amplitudes and phases of the `centred` fields of the local levels. Returns for each
  /// harmonic the largest amplitude of the elevation.
  std::vector<double> write_harmonics(const SpaceTimeLayout& layout, const Values& centred) const;

 private:
  [[nodiscard]] std::vector<double> centre(const std::vector<double>& state,
                                           const Load& load) const;
  void centre_cell(int slot, const std::vector<double>& state, std::vector<double>& fields) const;
  void add_rivers(const std::vector<double>& state, const Load& load,
                  std::vector<double>& fields) const;
  [[nodiscard]] std::vector<double> probe(Patch values, Patch depth) const;

  const Basin& basin_;
  FieldWriter& fields_;
  Probes probes_;
};

}  // namespace ampotis::detail::shallow_water
