#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/point_file.hpp>
#include <ampotis/io/table_times.hpp>
#include <ampotis/io/table_titles.hpp>
#include <ampotis/io/units.hpp>
#include <utility>

namespace ampotis::detail {
namespace {

/// Reads records one after another. A quoted cell may hold separators and line ends.
class Records {
 public:
  Records(const std::string& text, char separator) : text_(text), separator_(separator) {}

  [[nodiscard]] bool done() const { return at_ >= text_.size(); }
  [[nodiscard]] bool in_quotes() const { return quoted_; }
  [[nodiscard]] std::size_t position() const { return at_; }
  [[nodiscard]] char separator() const { return separator_; }

  /// With `one_line`, a stray quote does not swallow the lines below.
  Table::Row next(bool one_line) {
    Table::Row row{line_++, {""}};
    for (quoted_ = false; !done();) {
      const char letter = text_[at_++];
      const bool ends_line = letter == '\n' || (letter == '\r' && text_[at_] != '\n');
      if (ends_line && (!quoted_ || one_line)) break;
      if (ends_line) ++line_;
      take(letter, row.cells);
    }
    std::transform(row.cells.begin(), row.cells.end(), row.cells.begin(), trim);
    if (separator_ == ' ') {
      row.cells.erase(std::remove(row.cells.begin(), row.cells.end(), ""), row.cells.end());
    }
    return row;
  }

 private:
  void take(char letter, std::vector<std::string>& cells) {
    if (letter == '"' && quoted_ && text_[at_] == '"') {
      cells.back() += text_[at_++];
    } else if (letter == '"' &&
               (quoted_ || cells.back().find_last_not_of(" \t") == std::string::npos)) {
      quoted_ = !quoted_;
    } else if ((letter == separator_ || (separator_ == ' ' && letter == '\t')) && !quoted_) {
      cells.emplace_back();
    } else {
      cells.back() += letter;
    }
  }

  const std::string& text_;
  char separator_;
  std::size_t at_ = 0;
  int line_ = 1;
  bool quoted_ = false;
};

bool is_header(const std::vector<Table::Column>& columns) {
  const auto has = [&](std::initializer_list<std::string_view> titles) {
    return std::any_of(columns.begin(), columns.end(), [&](const Table::Column& column) {
      return std::count(titles.begin(), titles.end(), column.title) > 0;
    });
  };
  const auto gives_phase = [](const Table::Column& column) {
    return column.title.size() < 12 && column.title.find("pha") != std::string::npos;
  };
  const auto gives_amplitude = [](const Table::Column& column) {
    return column.title.size() < 16 && column.title.find("amp") != std::string::npos;
  };
  return (has({"x", "easting"}) && has({"y", "northing", "name", "station"})) ||
         (has({"lon", "long", "longitude"}) && has({"lat", "latitude"})) ||
         (columns.size() > 1 && std::any_of(columns.begin(), columns.end(), gives_phase) &&
          std::any_of(columns.begin(), columns.end(), gives_amplitude));
}

// Spreadsheets separate with semicolons just where the decimal mark is a comma, but people also do
// so with points. Numbers that can be read in one way only decide.
char find_decimal_mark(const Table& table, char separator) {
  if (separator == ',') return '.';
  std::string seen, certain;
  for (const Table::Row& row : table.rows) {
    for (std::string cell : row.cells) {
      const std::size_t at = cell.find_first_of(".,");
      if (at == std::string::npos) continue;
      const char mark = std::exchange(cell[at], '.');
      if (!parse_number(cell)) continue;
      if (seen.find(mark) == std::string::npos) seen += mark;
      if (!could_group_thousands(cell) && certain.find(mark) == std::string::npos) certain += mark;
    }
  }
  if (!certain.empty()) return certain.size() == 1 ? certain[0] : '\0';
  const char usual = separator == ';' ? ',' : '.';
  return seen.empty() || seen == std::string(1, usual) ? usual : '\0';
}

// Data servers such as ERDDAP put a row of units below the titles.
bool take_units(const std::vector<std::string>& cells, std::vector<Table::Column>& columns) {
  std::vector<std::string> units;
  for (const std::string& cell : cells) {
    if (std::isdigit(static_cast<unsigned char>(cell.empty() ? ' ' : cell.back())) != 0)
      return false;
    const bool bracketed = cell.find_first_of("([") == 0;
    units.push_back(cell == "-" ? "" : (bracketed ? as_column(cell).unit : lower_case(cell)));
  }
  const auto is_unit = [](const std::string& unit) {
    return metres_in(unit) || unit.rfind("deg", 0) == 0;
  };
  if (std::count_if(units.begin(), units.end(), is_unit) < 2) return false;
  for (std::size_t k = 0; k < units.size(); ++k) {
    if (columns[k].unit.empty()) columns[k].unit = units[k];
  }
  return true;
}

void read_rows(Records& records, Table& table) {
  const auto is_blank = [](const std::string& cell) { return cell.empty(); };
  const std::size_t width = table.columns.size();
  while (!records.done()) {
    Table::Row row = records.next(false);
    if (records.in_quotes()) table.refuse(row, "a quotation mark is never closed");
    std::vector<std::string>& cells = row.cells;
    if (std::all_of(cells.begin(), cells.end(), is_blank)) continue;
    // A name may begin with # too, but then numbers follow it.
    if (cells[0][0] == '#' && std::none_of(cells.begin(), cells.end(), parse_number)) continue;
    while (cells.size() > width && cells.back().empty()) cells.pop_back();
    while (cells.size() < width && table.columns[cells.size()].title.empty()) cells.emplace_back();
    if (cells.size() != width) {
      const bool commas = records.separator() == ',' && cells.size() > width;
      table.refuse(row,
                   concat("has ", cells.size(), " columns, but the header has ", width,
                          commas ? "; write decimal points, and quote names with commas" : ""));
    }
    if (table.rows.empty() && take_units(cells, table.columns)) continue;
    table.rows.push_back(std::move(row));
  }
}

bool is_row_of_numbers(std::vector<std::string> cells) {
  return cells.size() >= 3 && std::all_of(cells.begin(), cells.end(), [](std::string& cell) {
           if (cell.empty() || cell.back() == ',') return false;
           std::replace(cell.begin(), cell.end(), ',', '.');
           return parse_number(cell).has_value();
         });
}

// A line of a preamble, such as "Date,2025-07-01", has a value beside its title.
bool is_timed_header(const std::vector<Table::Column>& columns) {
  const auto is_time = [](const Table::Column& column) { return is_time_title(column.title); };
  return columns.size() > 1 && std::any_of(columns.begin(), columns.end(), is_time) &&
         !parse_date(columns[1].title);
}

enum class TableKind { points, numbers, times };

Table parse_records(const std::string& text, const std::string& file, TableKind kind) {
  const bool of_numbers = kind == TableKind::numbers;
  constexpr int most_title_rows = 1000;
  std::vector<Records> readings{{text, ','}, {text, ';'}, {text, '\t'}, {text, '|'}};
  if (of_numbers) readings.emplace_back(text, ' ');
  for (int line = 0; line < most_title_rows && !readings[0].done(); ++line) {
    for (Records& records : readings) {
      Table table{file, {}, {}};
      const std::size_t preamble = records.position();
      const Table::Row row = records.next(true);
      read_titles(row.cells, table);
      if (of_numbers && is_row_of_numbers(row.cells)) {
        if (row.cells.size() > 3)
          table.refuse(row, "more than three columns need titles, such as x, y and z");
        table = {file, {{"x", ""}, {"y", ""}, {"z", ""}}, {row}, '.', metres_in};
      } else if (!(kind == TableKind::times ? is_timed_header : is_header)(table.columns) ||
                 (records.separator() == ' ' && row.cells[0][0] == '#')) {
        continue;
      }
      read_rows(records, table);
      read_preamble(text.substr(0, preamble), table);
      table.decimal_mark = find_decimal_mark(table, records.separator());
      return table;
    }
  }
  throw InputError("", concat(file, ": no row has column titles such as ",
                              of_numbers                 ? "x, y and z, or three numbers"
                              : kind == TableKind::times ? "time and level"
                                                         : "name, x and y, or name, lon and lat",
                              ", between commas, semicolons or tabs"));
}

}  // namespace

Table parse_table(const std::string& text, const std::string& file) {
  return parse_records(text, file, TableKind::points);
}

Table parse_number_columns(const std::string& text, const std::string& file) {
  return parse_records(text, file, TableKind::numbers);
}

Table parse_timed_table(const std::string& text, const std::string& file) {
  return parse_records(text, file, TableKind::times);
}

std::vector<NamedPoint> parse_point_file(const std::string& text, const std::string& file) {
  return named_points(parse_table(text, file));
}

}  // namespace ampotis::detail
