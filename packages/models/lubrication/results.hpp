// What an engineer asks of a solved film. Every call is collective; 1D results are per metre.
#pragma once

#include <ampotis/core/detail/summary.hpp>
#include <ampotis/models/lubrication/reynolds.hpp>

namespace ampotis::detail::lubrication {

/// Those of `summarise_film`'s figures that a run in time reports for each step.
inline constexpr std::array figures_in_time{
    "peak_pressure",   "load",   "friction", "power_loss", "minimum_film", "peak_void_fraction",
    "cavitated_share", "volume", "inflow",   "outflow"};

/// Load, friction, flows and the cavity's extent. The imbalance of flows far below
/// `reference_flow`, which are only rounding, is measured against that.
void summarise_film(const Mesh& mesh, const Film& film, const Pair& state, const Storage& storage,
                    double reference_flow, Summary& results);

/// The owned nodes' void fraction for output: within 0 to 1, and continued on to outlets that are
/// at the cavitation pressure.
Values void_fraction(const Mesh& mesh, const Film& film, const Pair& state);

/// Of unpadded values, over the film's area.
double integral(const Mesh& mesh, const ConstValues& values);

/// The integral of `values` (cos, sin) of the angle round the journal, for unpadded values.
Point first_harmonic(const Mesh& mesh, const ConstValues& values);

}  // namespace ampotis::detail::lubrication
