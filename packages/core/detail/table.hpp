#pragma once

#include <ampotis/core/detail/deck.hpp>

namespace ampotis::detail {

/// The titled columns of a CSV file, as text. Failures throw InputError with the file and line.
struct Table {
  struct Column {
    std::string title;  ///< In lower case, without spaces, underscores and hyphens.
    std::string unit;   ///< What followed the title in brackets, in lower case.
  };
  struct Row {
    int line = 0;
    std::vector<std::string> cells;
  };
  /// What a column measures, which decides the units that it may have.
  enum class Quantity { length, angle };

  std::string file;
  std::vector<Column> columns;
  std::vector<Row> rows;
  /// Settles numbers such as 1,234; 0 if the file does not.
  char decimal_mark = '.';
  /// The metres in a unit, if it is a length. A table without units needs none.
  std::optional<double> (*metres_in)(const std::string& unit) = nullptr;
  std::vector<std::string> warnings = {};  ///< To follow the file's name.

  /// The column with one of these titles. Two such columns are refused.
  [[nodiscard]] std::optional<std::size_t> find(const std::vector<std::string>& titles) const;
  /// In metres or degrees.
  [[nodiscard]] double number(const Row& row, std::size_t column, Quantity quantity) const;
  [[noreturn]] void refuse(const Row& row, const std::string& cause) const;
};

/// The columns that name and place the rows of a table.
struct PlaceColumns {
  explicit PlaceColumns(const Table& table);

  [[nodiscard]] bool has_position() const { return x || longitude; }
  /// Its `dimension` counts x and y alone, and its name is empty if there is no such column.
  [[nodiscard]] NamedPoint read(const Table& table, const Table::Row& row) const;

  std::optional<std::size_t> name, x, y, longitude, latitude;
};

/// The table's points, which must have names. A table with a row for each tidal constituent may
/// repeat them.
std::vector<NamedPoint> named_points(const Table& table);

/// Whether the point or comma in a number could as well separate thousands, as in 547.016.
bool could_group_thousands(const std::string& number);

/// `text` as the title of a column is held.
std::string as_title(const std::string& text);

}  // namespace ampotis::detail
