#pragma once

#include <ampotis/core/detail/table.hpp>

namespace ampotis::detail {

/// Reads CSV with commas, semicolons or tabs. The header is the first row with a title that places
/// points or gives a tide; rows above it, empty rows and comments are passed over. `file` names
/// the text in messages. Throws InputError.
Table parse_table(const std::string& text, const std::string& file);

/// The same, but spaces may separate too, and three columns without titles are x, y and z.
Table parse_number_columns(const std::string& text, const std::string& file);

/// A table whose header is the first row with a title of dates or times, and another beside it.
Table parse_timed_table(const std::string& text, const std::string& file);

/// The named points of such a table.
std::vector<NamedPoint> parse_point_file(const std::string& text, const std::string& file);

}  // namespace ampotis::detail
