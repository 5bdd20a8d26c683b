#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/detail/table.hpp>
#include <ampotis/core/detail/tide_files.hpp>

namespace ampotis::detail {

/// Whether a title, as a Table holds it, is that of dates or times.
bool is_time_title(const std::string& title);

/// Each row's seconds from the run's start: from a column of dates, one of days and one of times,
/// or one of seconds, minutes, hours or days. Throws InputError for whatever it would have to
/// guess.
std::vector<double> times_of_rows(const Table& table, const LevelSeriesRequest& request, Log& log);

}  // namespace ampotis::detail
