#pragma once

#include <ampotis/models/shallow_water/all_at_once/tidal_flow.hpp>
#include <ampotis/models/shallow_water/all_at_once/tide_lines.hpp>
#include <ampotis/models/shallow_water/results/flow_writer.hpp>

namespace ampotis::detail::shallow_water {

/// Turns many rows of slots into patches, at a cost that does not count the land.
class WaterPatch {
 public:
  explicit WaterPatch(const Basin& basin);

  /// NaN on land.
  [[nodiscard]] const Patch& water() const { return patch_; }
  /// Valid until the next call.
  const Patch& of(const ConstValues& row);

 private:
  Patch patch_;
  std::vector<std::pair<int, Index>> places_;  ///< In a row and in the patch.
};

/// Writes the maps of the reported constituents, and the probes, inflows, sections and tide tables.
/// `x` has the amplitudes of the `lines`, on which `flow` stands.
void write_spectrum(TidalFlow& flow, const TideLines& tide, const LineSet& lines, const float* x,
                    Context& context, FieldWriter& fields);

}  // namespace ampotis::detail::shallow_water
