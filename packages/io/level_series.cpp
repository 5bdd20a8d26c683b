#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/level_series.hpp>
#include <ampotis/io/table_times.hpp>
#include <ampotis/io/units.hpp>

namespace ampotis::detail {
namespace {

struct GaugeReading {
  double time, level;
  int line;
  bool could_be_missing;
};

// ERDDAP has a row such as "UTC,m" below the titles.
void take_row_of_units(Table& table) {
  if (table.rows.empty()) return;
  const std::vector<std::string>& cells = table.rows[0].cells;
  if (std::none_of(cells.begin(), cells.end(), metres_in) ||
      std::any_of(cells.begin(), cells.end(), parse_date) ||
      std::any_of(cells.begin(), cells.end(), parse_number))
    return;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    if (table.columns[k].unit.empty()) table.columns[k].unit = lower_case(cells[k]);
  }
  table.rows.erase(table.rows.begin());
}

/// NOAA's recent levels are preliminary, and follow the verified ones in a column of their own.
std::vector<std::size_t> level_columns(const Table& table, const std::string& wanted) {
  std::vector<std::string> titles;
  for (const Table::Column& column : table.columns) {
    if (!is_time_title(column.title) && !column.title.empty()) titles.push_back(column.title);
  }
  std::vector<std::size_t> found;
  const auto add = [&](const std::vector<std::string>& choices) {
    if (const std::optional<std::size_t> column = table.find(choices)) found.push_back(*column);
  };
  if (!wanted.empty()) {
    add({as_title(wanted.substr(0, wanted.find_first_of("([")))});
  } else if (titles.size() == 1) {
    add(titles);
  } else {
    add({"verified"});
    add({"preliminary"});
    if (found.empty()) add({"waterlevel", "sealevel", "level", "slev", "observed", "prediction"});
  }
  if (found.empty()) {
    throw InputError("",
                     concat(table.file, wanted.empty() ? "" : " has no column " + wanted,
                            ": set Column to the one with the levels, of ", join(titles, ", ")));
  }
  return found;
}

void settle_unit(Table& table, std::size_t column, const std::string& given) {
  auto& [title, unit] = table.columns[column];
  const std::string stated = metres_in(unit) ? unit : "";
  if (!given.empty() && !metres_in(given))
    throw InputError("", "the Unit \"" + given + "\" is unknown; give m, cm, mm or ft");
  if (given.empty() && stated.empty()) {
    throw InputError("", concat(table.file, ": the column ", title,
                                " does not state its unit; set Unit to m, cm, mm or ft"));
  }
  if (!given.empty() && !stated.empty() && metres_in(given) != metres_in(stated))
    throw InputError(
        "", concat(table.file, ": the column ", title, " is in ", stated, ", not in ", given));
  unit = stated.empty() ? given : stated;
}

bool is_blank_reading(const std::string& cell) {
  constexpr std::array words{"", "-", "--", "nan", "na", "n/a", "#n/a", "null", "none", "mm"};
  return std::count(words.begin(), words.end(), lower_case(cell)) > 0;
}

/// Such as -99, 99.99, -9999.0 or -32767.
bool looks_like_missing(std::string cell) {
  std::replace(cell.begin(), cell.end(), ',', '.');
  const double size = std::abs(parse_number(cell).value_or(0));
  return size == 32767 || size == 32768 ||
         (size > 9 && concat(size).find_first_not_of("9.") == std::string::npos);
}

std::vector<GaugeReading> readings_of(Table table, const LevelSeriesRequest& request, Log& log) {
  take_row_of_units(table);
  if (table.rows.empty()) throw InputError("", table.file + " has titles, but no rows");
  const std::vector<std::size_t> columns = level_columns(table, request.column);
  for (const std::size_t column : columns) settle_unit(table, column, request.unit);
  const std::vector<double> times = times_of_rows(table, request, log);
  std::vector<GaugeReading> readings;
  for (std::size_t k = 0; k < times.size(); ++k) {
    const Table::Row& row = table.rows[k];
    const auto column = std::find_if(columns.begin(), columns.end(), [&](std::size_t c) {
      return !is_blank_reading(row.cells[c]);
    });
    if (column == columns.end()) continue;
    readings.push_back({times[k], table.number(row, *column, Table::Quantity::length), row.line,
                        looks_like_missing(row.cells[*column])});
  }
  return readings;
}

/// A level of -99 cm is a level, unless it lies well outside all the others.
void drop_missing(std::vector<GaugeReading>& readings) {
  constexpr double margin = 0.5;
  double lowest = HUGE_VAL, highest = -HUGE_VAL;
  for (const GaugeReading& reading : readings) {
    if (reading.could_be_missing) continue;
    lowest = std::min(lowest, reading.level - margin);
    highest = std::max(highest, reading.level + margin);
  }
  const auto is_out = [&](const GaugeReading& r) { return r.level < lowest || r.level > highest; };
  readings.erase(std::remove_if(readings.begin(), readings.end(), is_out), readings.end());
}

std::string moment(const LevelSeriesRequest& request, double time) {
  return request.start ? format_date(request.start->utc() + time, request.start->zone.value_or(0))
                       : concat(time, " s");
}

/// Sorts them, and keeps those of the run with two more at each end.
void trim_to_run(std::vector<GaugeReading>& readings, const Table& table,
                 const LevelSeriesRequest& request) {
  std::stable_sort(readings.begin(), readings.end(),
                   [](const GaugeReading& a, const GaugeReading& b) { return a.time < b.time; });
  const auto repeats = [](const GaugeReading& a, const GaugeReading& b) {
    return a.time == b.time && a.level == b.level;
  };
  readings.erase(std::unique(readings.begin(), readings.end(), repeats), readings.end());
  if (readings.size() < 2) throw InputError("", table.file + " has fewer than two levels");
  if (readings[0].time > 1e-3 || readings.back().time < request.duration - 1e-3) {
    throw InputError(
        "", concat(table.file, " has levels from ", moment(request, readings[0].time), " to ",
                   moment(request, readings.back().time), ", but the run goes from ",
                   moment(request, 0), " to ", moment(request, request.duration)));
  }
  while (readings.size() > 3 && readings.end()[-3].time >= request.duration) readings.pop_back();
  std::size_t first = 0;
  while (first + 3 < readings.size() && readings[first + 2].time <= 0) ++first;
  readings.erase(readings.begin(), readings.begin() + static_cast<std::ptrdiff_t>(first));
}

void check_gaps(const std::vector<GaugeReading>& readings, const Table& table,
                const LevelSeriesRequest& request, Log& log) {
  std::vector<double> steps;
  for (std::size_t k = 1; k < readings.size(); ++k)
    steps.push_back(readings[k].time - readings[k - 1].time);
  std::sort(steps.begin(), steps.end());
  const double usual = steps[(steps.size() - 1) / 2];
  const double allowed = request.largest_gap.value_or(std::max(7200.0, 1.5 * usual));
  int gaps = 0;
  double longest = 0;
  for (std::size_t k = 1; k < readings.size(); ++k) {
    const GaugeReading &before = readings[k - 1], &after = readings[k];
    const double span = after.time - before.time;
    if (span == 0) {
      table.refuse({after.line, {}}, concat("gives another level for ", moment(request, after.time),
                                            " than line ", before.line));
    }
    if (after.time <= 0 || before.time >= request.duration) continue;
    if (span > allowed) {
      table.refuse({after.line, {}},
                   concat("there is no level between ", moment(request, before.time), " and ",
                          moment(request, after.time), ". Fill the gap, or set Largest Gap to ",
                          std::ceil(span), " to bridge it"));
    }
    if (span <= 1.5 * usual) continue;
    ++gaps;
    longest = std::max(longest, span);
  }
  if (gaps == 0) return;
  log.warn(concat(table.file, ": interpolated over ", gaps, gaps == 1 ? " gap" : " gaps",
                  " of at most ", longest, " s"));
}

}  // namespace

LevelSeries read_level_series(const Table& table, const LevelSeriesRequest& request, Log& log) {
  std::vector<GaugeReading> readings = readings_of(table, request, log);
  drop_missing(readings);
  trim_to_run(readings, table, request);
  check_gaps(readings, table, request, log);
  LevelSeries series;
  for (const GaugeReading& reading : readings) {
    series.times.push_back(reading.time);
    series.levels.push_back(reading.level);
  }
  const auto [lowest, highest] = std::minmax_element(series.levels.begin(), series.levels.end());
  log.line(format("%s: %zu levels from %.3f to %.3f m", request.file.c_str(), readings.size(),
                  *lowest, *highest));
  return series;
}

}  // namespace ampotis::detail
