#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/schedule.hpp>
#include <ampotis/io/table_times.hpp>
#include <ampotis/io/units.hpp>

namespace ampotis::detail {

std::vector<double> elapsed_seconds(const Table& table) {
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    if (!is_time_title(table.columns[k].title)) continue;
    if (!conversion_factor(table.columns[k].unit, "s") || table.columns[k].unit.empty()) {
      throw InputError("", table.file + ": give the time since the run's start, under a title " +
                               "such as \"time (s)\" or \"time (d)\"");
    }
    return column_in(table, k, "s");
  }
  return {};
}

std::vector<double> column_in(const Table& table, std::size_t column, const std::string& unit) {
  const auto& [title, given] = table.columns[column];
  // Titles lose their case, so megalitres could not be told from millilitres.
  const bool is_clear = !given.empty() && given.rfind("ml", 0) != 0;
  const std::optional<double> factor = is_clear ? conversion_factor(given, unit) : std::nullopt;
  if (!factor) {
    throw InputError(
        "", concat(table.file, ": the column ", title, " needs a unit that converts to ", unit,
                   ", in brackets after its title"));
  }
  Table plain = table;
  plain.columns[column].unit.clear();
  std::vector<double> values;
  values.reserve(table.rows.size());
  for (const Table::Row& row : table.rows)
    values.push_back(*factor * plain.number(row, column, Table::Quantity::length));
  return values;
}

}  // namespace ampotis::detail
