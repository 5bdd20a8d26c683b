#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/table_titles.hpp>
#include <ampotis/io/units.hpp>
#include <ampotis/io/words.hpp>
#include <map>

namespace ampotis::detail {
namespace {

bool contains(const std::string& text, const char* part) {
  return text.find(part) != std::string::npos;
}

bool has_title(const Table& table, const std::string& title) {
  return std::any_of(table.columns.begin(), table.columns.end(),
                     [&](const Table::Column& column) { return column.title == title; });
}

bool is_height(const std::string& title) {
  return contains(title, "amp") || is_one_of(title, {"z", "depth", "elevation", "elev", "height"});
}

bool is_angle(const std::string& title) {
  return contains(title, "pha") ||
         is_one_of(title, {"lon", "long", "longitude", "lat", "latitude"});
}

// In "amplitude_MM" beside "phase_MM" the ending is a constituent.
void split_off_unit(const std::string& cell, Table::Column& column, const Table& table) {
  const std::string text = lower_case(trim(cell));
  const std::size_t gap = text.find_last_of(" _");
  if (gap == std::string::npos || !column.unit.empty()) return;
  const std::string unit = text.substr(gap + 1);
  std::string stem = text.substr(0, gap);
  if (stem.size() > 3 && is_one_of(stem.substr(stem.size() - 3), {" in", "_in"}))
    stem.resize(stem.size() - 3);
  stem = as_title(stem);
  const bool is_word = unit.find_first_of("0123456789") == std::string::npos;
  const bool is_length = (is_height(stem) || is_one_of(stem, {"x", "y", "easting", "northing"})) &&
                         !has_title(table, "phase" + unit) && !has_title(table, "pha" + unit);
  const bool fits = is_angle(stem) ? is_one_of(unit.substr(0, 3), {"deg", "rad"})
                                   : is_length && is_word && metres_in(unit);
  if (fits && !has_title(table, stem)) column = {stem, unit};
}

void rename_column(Table& table, const std::string& from, const std::string& to) {
  if (has_title(table, to)) return;
  for (Table::Column& column : table.columns) {
    if (column.title == from) column.title = to;
  }
}

std::optional<std::string> without(std::string title, const std::string& word) {
  const std::size_t at = title.find(word);
  if (at == std::string::npos) return std::nullopt;
  return title.erase(at, word.size());
}

void choose_phases(Table& table) {
  for (const char* const reference : {"gmt", "utc", "greenwich", "local"}) {
    for (Table::Column& column : table.columns) {
      const std::optional<std::string> plain = without(column.title, reference);
      if (!plain || !contains(*plain, "pha")) continue;
      column.title = has_title(table, *plain) ? "" : *plain;
      if (!column.title.empty() && std::string(reference) == "local" && table.warnings.empty())
        table.warnings.emplace_back("has local phases, which are taken as they are");
    }
  }
}

void rename_tidal_titles(Table& table) {
  for (const char* const amplitude : {"a", "h"}) {
    if (!has_title(table, amplitude) || !has_title(table, "g")) continue;
    rename_column(table, amplitude, "amplitude");
    rename_column(table, "g", "phase");
  }
  if (!has_title(table, "amplitude") && !has_title(table, "amp")) return;
  for (const char* const other : {"constituentname", "component", "const", "con", "wave", "tide"})
    rename_column(table, other, "constituent");
  for (Table::Column& column : table.columns) {
    for (const char* const word : {"amplitude", "amp", "phase", "pha"}) {
      if (is_one_of(without(column.title, word).value_or(""), {"err", "error", "ci", "std", "sd"}))
        column.title = "";
    }
  }
}

/// By their metres. Only those that a word or a bracket introduces count, as a Navy Yard is none.
std::map<double, std::string> stated_lengths(const std::string& lines) {
  std::map<double, std::string> lengths;
  std::string before, word;
  for (const char letter : lines + '\n') {
    if (std::isalpha(static_cast<unsigned char>(letter)) != 0) {
      word += letter;
      continue;
    }
    const bool is_stated = is_one_of(before, {"in", "unit", "units", "are", "("});
    if (const auto metres = is_stated && word != "in" ? metres_in(word) : std::nullopt)
      lengths[*metres] = word;
    if (!word.empty() || std::isdigit(static_cast<unsigned char>(letter)) != 0) before = word;
    if (letter == '(' || letter == '[') before = "(";
    word.clear();
  }
  return lengths;
}

}  // namespace

Table::Column as_column(const std::string& cell) {
  const std::string text = lower_case(cell);
  const std::size_t bracket = std::min(text.find_first_of("(["), text.size());
  Table::Column column{as_title(text.substr(0, bracket)), ""};
  if (bracket < text.size()) {
    column.unit = trim(text.substr(bracket + 1, text.find_first_of(")]", bracket) - bracket - 1));
  }
  return column;
}

void read_titles(const std::vector<std::string>& cells, Table& table) {
  constexpr std::size_t most_columns = 2000;
  table.metres_in = metres_in;
  for (const std::string& cell : cells) table.columns.push_back(as_column(cell));
  if (cells.size() > most_columns) return;
  for (std::size_t k = 0; k < cells.size(); ++k) split_off_unit(cells[k], table.columns[k], table);
  choose_phases(table);
  rename_tidal_titles(table);
}

void read_preamble(const std::string& lines, Table& table) {
  const std::string text = lower_case(lines);
  if (contains(text, "phase") && contains(text, "local") && !contains(text, "greenwich"))
    table.warnings.emplace_back("speaks of local phases, which are taken as they are");
  const auto lacks_unit = [](const Table::Column& column) {
    return is_height(column.title) && column.unit.empty();
  };
  if (std::none_of(table.columns.begin(), table.columns.end(), lacks_unit)) return;
  std::map<double, std::string> lengths = stated_lengths(text);
  const bool is_clear = lengths.size() == 1;
  lengths.erase(1);
  if (lengths.empty()) return;
  const std::string& unit = lengths.begin()->second;
  table.warnings.push_back(
      concat("speaks of ", unit, " above its titles, and its heights are read in ",
             is_clear ? unit : "metres", "; settle that with a unit in the title, as in z (m)"));
  for (Table::Column& column : table.columns) {
    if (is_clear && lacks_unit(column)) column.unit = unit;
  }
}

}  // namespace ampotis::detail
