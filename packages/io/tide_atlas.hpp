#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/detail/tide_files.hpp>

namespace ampotis::detail {

/// Interpolates the elevations of TPXO, FES, EOT and other NetCDF atlases of their layouts. It
/// reads only the part around the points. Throws InputError.
std::vector<AtlasTide> read_tide_atlas(const TideAtlasRequest& request, Log& log);

}  // namespace ampotis::detail
