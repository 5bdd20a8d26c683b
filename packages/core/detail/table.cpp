#include <algorithm>
#include <ampotis/core/detail/table.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <map>

namespace ampotis::detail {
namespace {

std::optional<double> degrees_in(const std::string& unit) {
  if (unit.rfind("deg", 0) == 0 || unit.rfind("\xC2\xB0", 0) == 0) {
    // Longitudes west and latitudes south would be read with the wrong sign.
    for (const char* const reversed : {"west", "south", "\xC2\xB0w", "\xC2\xB0s", " w", " s"}) {
      if (unit.find(reversed) != std::string::npos) return -1;
    }
    return 1;
  }
  if (unit.rfind("rad", 0) == 0) return 180 / M_PI;
  return std::nullopt;
}

}  // namespace

bool could_group_thousands(const std::string& number) {
  const std::size_t first = number.find_first_not_of("+-");
  const std::size_t mark = number.find_first_not_of("0123456789", first);
  return mark != std::string::npos && mark > first && mark <= first + 3 && number[first] != '0' &&
         (number[mark] == '.' || number[mark] == ',') && number.size() == mark + 4 &&
         number.find_first_not_of("0123456789", mark + 1) == std::string::npos;
}

std::string as_title(const std::string& text) {
  std::string title;
  for (const char letter : lower_case(trim(text))) {
    if (std::string_view(" _-#").find(letter) == std::string::npos) title += letter;
  }
  return title;
}

std::optional<std::size_t> Table::find(const std::vector<std::string>& titles) const {
  for (const std::string& title : titles) {
    const auto named = [&](const Column& column) { return column.title == title; };
    const auto first = std::find_if(columns.begin(), columns.end(), named);
    if (first == columns.end()) continue;
    if (std::any_of(first + 1, columns.end(), named)) {
      throw InputError("", concat(file, ": two columns have the title ", title));
    }
    return first - columns.begin();
  }
  return std::nullopt;
}

void Table::refuse(const Row& row, const std::string& cause) const {
  throw InputError("", concat(file, ':', row.line, ": ", cause));
}

double Table::number(const Row& row, std::size_t column, Quantity quantity) const {
  const std::string& title = columns[column].title;
  const std::string& unit = columns[column].unit;
  const bool is_length = quantity == Quantity::length;
  const std::optional<double> factor =
      unit.empty() ? 1.0 : (is_length ? metres_in(unit) : degrees_in(unit));
  if (!factor) {
    refuse(row, concat("the column ", title, " has the unit \"", unit, "\"; give it in ",
                       is_length ? "metres (m)" : "degrees (deg)"));
  }
  const std::string& cell = row.cells[column];
  const auto refuse_cell = [&](const std::string& cause) {
    refuse(row, concat('"', cell, "\" in the column ", title, cause));
  };
  if (could_group_thousands(cell) && cell.find(decimal_mark) == std::string::npos) {
    refuse_cell(" is ambiguous; write decimal points throughout, and no thousands separators");
  }
  std::string text = cell;
  std::replace(text.begin(), text.end(), ',', '.');
  const std::optional<double> value = parse_number(text);
  if (!value || !std::isfinite(*factor * *value)) {
    refuse_cell(" is not a number; write it like -1234.5, with no unit or thousands separator");
  }
  return *factor * value.value_or(0);
}

PlaceColumns::PlaceColumns(const Table& table)
    : name(table.find({"name", "station"})),
      x(table.find({"x", "easting"})),
      y(table.find({"y", "northing"})),
      longitude(table.find({"lon", "longitude", "long"})),
      latitude(table.find({"lat", "latitude"})) {
  if (!longitude || !latitude) longitude = latitude = std::nullopt;
}

NamedPoint PlaceColumns::read(const Table& table, const Table::Row& row) const {
  using Quantity = Table::Quantity;
  NamedPoint point{name ? row.cells[*name] : "", {}, x ? (y ? 2 : 1) : 0};
  if (x) point.position.x = table.number(row, *x, Quantity::length);
  if (x && y) point.position.y = table.number(row, *y, Quantity::length);
  if (!longitude || !latitude) return point;
  try {
    point.degrees = {table.number(row, *longitude, Quantity::angle),
                     table.number(row, *latitude, Quantity::angle)};
  } catch (const InputError&) {
    // Beside x and y they may be mere remarks, such as 37 48' N.
    if (!x) throw;
  }
  return point;
}

std::vector<NamedPoint> named_points(const Table& table) {
  const PlaceColumns columns(table);
  if (!columns.name || !columns.has_position()) {
    throw InputError("",
                     table.file + ": needs the column titles name, x and y, or name, lon and lat");
  }
  const bool may_repeat = table.find({"constituent"}).has_value();
  std::vector<NamedPoint> points;
  std::map<std::string, std::size_t> index_of;
  const auto coordinates = [](const NamedPoint& point) {
    const Point at = point.degrees.value_or(Point{});
    return std::array<double, 4>{point.position.x, point.position.y, at.x, at.y};
  };
  for (const Table::Row& row : table.rows) {
    const NamedPoint point = columns.read(table, row);
    if (point.name.empty()) table.refuse(row, "the name is empty");
    const auto [earlier, is_new] = index_of.try_emplace(point.name, points.size());
    if (is_new) {
      points.push_back(point);
    } else if (!may_repeat || coordinates(point) != coordinates(points[earlier->second])) {
      table.refuse(row, '"' + point.name + "\" is named twice");
    }
  }
  return points;
}

}  // namespace ampotis::detail
