// Times and rates from the columns of a table. Failures throw InputError with the file and line.
#pragma once

#include <ampotis/core/detail/table.hpp>

namespace ampotis::detail {

/// Each row's seconds from the run's start; empty if the table has no column of times.
std::vector<double> elapsed_seconds(const Table& table);
/// The numbers of a column, from the unit in its title to `unit`.
std::vector<double> column_in(const Table& table, std::size_t column, const std::string& unit);

}  // namespace ampotis::detail
