#pragma once

#include <ampotis/models/shallow_water/all_at_once/tidal_flow.hpp>
#include <ampotis/models/shallow_water/all_at_once/tide_lines.hpp>
#include <ampotis/models/shallow_water/results/coarse_correction.hpp>
#include <ampotis/models/shallow_water/results/flow_writer.hpp>

namespace ampotis::detail::shallow_water {

struct SpectrumState {
  const LineSet& lines;
  const float* amplitudes;
  const LevelConstants& levels;  ///< With the correction.
  const CoarseCorrection& correction;
};

/// Writes the maps of the reported constituents, and the probes, inflows, sections and tide tables.
/// `flow` must be on the state's lines.
void write_spectrum(TidalFlow& flow, const TideLines& tide, const SpectrumState& state,
                    Context& context, FieldWriter& fields);

}  // namespace ampotis::detail::shallow_water
