// What the titles of a table, and the lines above them, say of its columns.
#pragma once

#include <ampotis/core/detail/table.hpp>

namespace ampotis::detail {

/// With the unit in brackets, as in "x (km)".
Table::Column as_column(const std::string& cell);

/// Also finds units at the end of titles, as in "depth_ft", and renames other programs' titles for
/// tidal constants. What is in doubt goes to the table's warnings.
void read_titles(const std::vector<std::string>& cells, Table& table);

/// Gives amplitudes and depths without a unit the one that the lines above the titles state.
void read_preamble(const std::string& lines, Table& table);

}  // namespace ampotis::detail
