#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/detail/table.hpp>
#include <ampotis/core/detail/tide_files.hpp>

namespace ampotis::detail {

/// The levels of a gauge's table over the run. Units and time zones come from the table or the
/// request; short gaps are reported, and long ones refused. Throws InputError.
LevelSeries read_level_series(const Table& table, const LevelSeriesRequest& request, Log& log);

}  // namespace ampotis::detail
