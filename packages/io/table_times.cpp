#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/table_times.hpp>
#include <map>

namespace ampotis::detail {
namespace {

bool names_utc(const std::string& title) {
  return title.size() > 3 && parse_time_zone(title.substr(title.size() - 3));
}

std::vector<double> elapsed_times(const Table& table, std::size_t column) {
  static const std::map<std::string, double> units{
      {"s", 1},    {"sec", 1},   {"seconds", 1},  {"min", 60},  {"minutes", 60},
      {"h", 3600}, {"hr", 3600}, {"hours", 3600}, {"d", 86400}, {"days", 86400}};
  const auto unit = units.find(table.columns[column].unit);
  if (unit == units.end()) {
    table.refuse(table.rows[0],
                 "the times are plain numbers; write dates like 2025-07-01 00:00, or give the time "
                 "since the run's start under a title such as \"time (s)\" or \"time (h)\"");
  }
  Table plain = table;
  plain.columns[column].unit.clear();
  std::vector<double> times;
  times.reserve(table.rows.size());
  for (const Table::Row& row : table.rows)
    times.push_back(unit->second * plain.number(row, column, Table::Quantity::length));
  return times;
}

/// A date as spreadsheets write it, such as 7/1/2025 0:00.
struct YearLast {
  int first, second;
  char mark;
  std::string year, rest;

  static std::optional<YearLast> parse(const std::string& text) {
    const char* const digits = "0123456789";
    const std::size_t one = text.find_first_not_of(digits);
    if (one < 1 || one > 2) return std::nullopt;
    const std::size_t two = text.find_first_not_of(digits, one + 1);
    if (two < one + 2 || two > one + 3 || text[one] != text[two] ||
        std::min(text.find_first_not_of(digits, two + 1), text.size()) != two + 5)
      return std::nullopt;
    return YearLast{std::stoi(text), std::stoi(text.substr(one + 1)), text[one],
                    text.substr(two + 1, 4), text.substr(two + 5)};
  }
};

// A day beyond the 12th tells the order. Only those who put the day first write points.
void put_years_first(const Table& table, std::vector<std::string>& stamps) {
  bool day_first = false, month_first = false;
  for (const std::string& stamp : stamps) {
    const std::optional<YearLast> date = YearLast::parse(stamp);
    day_first = day_first || (date && (date->first > 12 || date->mark == '.'));
    month_first = month_first || (date && date->second > 12);
  }
  for (std::size_t k = 0; k < stamps.size(); ++k) {
    const std::optional<YearLast> date = YearLast::parse(stamps[k]);
    if (!date) continue;
    if (day_first == month_first) {
      table.refuse(table.rows[k], '"' + stamps[k] +
                                      "\" could have the day or the month first; write dates like "
                                      "2025-07-01 00:00");
    }
    stamps[k] = concat(date->year, '-', day_first ? date->second : date->first, '-',
                       day_first ? date->first : date->second, date->rest);
  }
}

/// That of the dates which state none.
std::optional<double> zone_of_columns(const Table& table, const std::vector<std::size_t>& columns,
                                      const std::string& given, Log& log) {
  std::optional<double> zone = parse_time_zone(given);
  if (!given.empty() && !zone) {
    throw InputError("", "the Time Zone \"" + given +
                             "\" is unknown; give UTC, or an offset from it such as -08:00");
  }
  for (const std::size_t column : columns) {
    const auto& [title, unit] = table.columns[column];
    const std::optional<double> stated = names_utc(title) ? 0 : parse_time_zone(unit);
    if (stated && zone && *stated != *zone) {
      throw InputError("", concat(table.file, ": the title of the column ", title,
                                  " states another time zone than ", given));
    }
    if (stated) zone = stated;
    if (zone && unit.find("ldt") != std::string::npos) {
      log.warn(table.file +
               " follows daylight saving time, but is read with one Time Zone throughout; if the "
               "clocks change within it, export it in GMT");
    }
  }
  return zone;
}

}  // namespace

bool is_time_title(const std::string& title) {
  const std::string stem = names_utc(title) ? title.substr(0, title.size() - 3) : title;
  constexpr std::array titles{"t",       "time",      "date",        "datetime", "date/time",
                              "obsdate", "timestamp", "dateandtime", "date&time"};
  return std::count(titles.begin(), titles.end(), stem) > 0;
}

std::vector<double> times_of_rows(const Table& table, const LevelSeriesRequest& request, Log& log) {
  std::vector<std::size_t> columns;
  for (std::size_t k = 0; k < table.columns.size() && columns.size() < 2; ++k) {
    if (is_time_title(table.columns[k].title)) columns.push_back(k);
  }
  const std::vector<std::string>& first = table.rows.at(0).cells;
  const auto has_day = [&](std::size_t k) {
    return parse_date(first[k]) || YearLast::parse(first[k]);
  };
  std::stable_partition(columns.begin(), columns.end(), has_day);
  if (!has_day(columns.at(0)) &&
      first[columns[0]].find_first_not_of("0123456789.,+-eE") == std::string::npos)
    return elapsed_times(table, columns[0]);
  if (columns.size() == 2 &&
      (has_day(columns[1]) || first[columns[0]].find(':') != std::string::npos))
    columns.pop_back();
  if (!request.start)
    throw InputError("Time/Start",
                     "is missing; " + table.file + " has dates, so the run needs one");

  std::vector<std::string> stamps;
  stamps.reserve(table.rows.size());
  for (const Table::Row& row : table.rows)
    stamps.push_back(row.cells[columns[0]] +
                     (columns.size() == 2 ? " " + row.cells[columns[1]] : ""));
  put_years_first(table, stamps);
  const std::optional<double> zone = zone_of_columns(table, columns, request.time_zone, log);
  std::vector<double> times;
  for (std::size_t k = 0; k < stamps.size(); ++k) {
    const std::optional<Date> date = parse_date(stamps[k]);
    if (!date)
      table.refuse(table.rows[k],
                   '"' + stamps[k] + "\" is no date; write it like 2025-07-01 00:00");
    else if (!date->zone && !zone)
      table.refuse(table.rows[k],
                   "the date has no time zone; set Time Zone to UTC, or to an offset "
                   "from it such as -08:00");
    else
      times.push_back((date->clock - request.start->utc()) - date->zone.value_or(zone.value_or(0)));
  }
  return times;
}

}  // namespace ampotis::detail
