#pragma once

#include <ampotis/core/detail/layered_aquifer.hpp>
#include <ampotis/core/detail/progress.hpp>
#include <filesystem>

namespace ampotis::detail::modflow {

/// The one flow model of a MODFLOW 6 simulation, from its mfsim.nam. Throws InputError, with the
/// file and line, for faults and for whatever could change the answer and is not supported.
LayeredAquifer read_simulation(const std::filesystem::path& file, Log& log);

}  // namespace ampotis::detail::modflow
