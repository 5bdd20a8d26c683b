#pragma once

#include <ampotis/models/shallow_water/results/flow_writer.hpp>
#include <ampotis/models/shallow_water/setup/named_constituents.hpp>
#include <complex>

namespace ampotis::detail::shallow_water {

/// Writes the maps of a tide with many constituents. Flows have the elevation, u and v at the
/// cells' centres, as rows of slots. The calls are collective.
struct ConstituentMaps {
  const Basin& basin;
  const FlowWriter& output;
  FieldWriter& fields;
  Summary& summary;

  void write_mean(const std::vector<double>& flow) const;
  /// From A exp(-i g): the amplitude and the lag, the current's ellipse, and `constituents/NAME`.
  void write(const Constituent& tide, bool is_forced,
             const std::vector<std::complex<double>>& flow) const;
};

}  // namespace ampotis::detail::shallow_water
