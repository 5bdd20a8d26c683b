#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/point_file.hpp>
#include <ampotis/io/raster_formats.hpp>

namespace ampotis::detail {
namespace {

std::size_t value_column(const Table& table, const PlaceColumns& place, const std::string& wanted) {
  std::vector<std::size_t> others;
  std::vector<std::string> titles;
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    if (table.columns[k].title.empty() || k == place.name || k == place.x || k == place.y ||
        k == place.longitude || k == place.latitude) {
      continue;
    }
    others.push_back(k);
    titles.push_back(table.columns[k].title);
  }
  if (others.empty()) throw InputError("", table.file + ": has no column of values");
  if (wanted.empty() && others.size() == 1) return others[0];
  // A title may have lost the unit at its end.
  const std::optional<std::size_t> found =
      wanted.empty()
          ? table.find({"z", "elevation", "depth"})
          : table.find({as_title(wanted), as_title(wanted.substr(0, wanted.find_last_of(" _")))});
  if (!found) throw InputError("", table.file + ": set Variable to one of: " + join(titles, ", "));
  return *found;
}

struct RegularAxis {
  double first, spacing;
  int count;

  [[nodiscard]] int index(double at) const {
    return static_cast<int>(std::lround((at - first) / spacing));
  }
};

// Lines may be missing, and the coordinates may have been rounded for print.
std::optional<RegularAxis> regular_axis(const std::vector<Point>& points, double Point::*axis) {
  std::vector<double> lines(points.size());
  std::transform(points.begin(), points.end(), lines.begin(), [&](Point at) { return at.*axis; });
  std::sort(lines.begin(), lines.end());
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
  double least = HUGE_VAL;
  for (std::size_t k = 1; k < lines.size(); ++k) least = std::min(least, lines[k] - lines[k - 1]);
  double steps = 0;
  for (std::size_t k = 1; k < lines.size(); ++k)
    steps += std::round((lines[k] - lines[k - 1]) / least);
  if (!(steps >= 1 && steps <= 2.0 * static_cast<double>(lines.size()))) return std::nullopt;
  const RegularAxis found{lines[0], (lines.back() - lines[0]) / steps, static_cast<int>(steps) + 1};
  const bool regular = std::all_of(lines.begin(), lines.end(), [&](double at) {
    return std::abs(std::remainder(at - found.first, found.spacing)) < 0.05 * found.spacing;
  });
  return regular ? std::optional(found) : std::nullopt;
}

}  // namespace

Soundings parse_soundings(const std::string& text, const std::string& file,
                          const std::string& column) {
  Table table = parse_number_columns(text, file);
  const PlaceColumns place(table);
  const std::size_t values = value_column(table, place, column);
  Soundings soundings;
  soundings.in_degrees = !(place.x && place.y) && place.longitude;
  soundings.labels.warnings = table.warnings;
  soundings.labels.name = table.columns[values].title;
  std::swap(soundings.labels.unit, table.columns[values].unit);
  std::vector<std::array<double, 3>> rows;
  for (const Table::Row& row : table.rows) {
    if (row.cells[values].empty() || same_name(row.cells[values], "nan")) continue;
    const NamedPoint point = place.read(table, row);
    if (!point.degrees && point.dimension < 2) table.refuse(row, "needs an x and a y");
    const Point at = soundings.in_degrees ? point.degrees.value_or(Point{}) : point.position;
    if (std::abs(at.x) + std::abs(at.y) > 1e12) table.refuse(row, "the position is too far out");
    rows.push_back({at.x, at.y, table.number(row, values, Table::Quantity::length)});
  }
  std::sort(rows.begin(), rows.end());
  Extent& extent = soundings.extent = {HUGE_VAL, -HUGE_VAL, HUGE_VAL, -HUGE_VAL};
  int repeats = 0;
  for (const auto& [x, y, value] : rows) {
    if (repeats > 0 && soundings.points.back().x == x && soundings.points.back().y == y) {
      soundings.values.back() += (value - soundings.values.back()) / ++repeats;
      continue;
    }
    repeats = 1;
    soundings.points.push_back({x, y});
    soundings.values.push_back(value);
    extent = {std::min(extent.west, x), std::max(extent.east, x), std::min(extent.south, y),
              std::max(extent.north, y)};
  }
  if (soundings.points.size() < 3 || extent.west == extent.east || extent.south == extent.north) {
    throw InputError("", file + ": needs at least three points that are not on one line");
  }
  return soundings;
}

std::optional<RasterFile> as_regular_grid(const Soundings& soundings) {
  const std::optional<RegularAxis> x = regular_axis(soundings.points, &Point::x);
  const std::optional<RegularAxis> y = regular_axis(soundings.points, &Point::y);
  if (!x || !y) return std::nullopt;
  const Lattice cells{x->first, y->first, x->spacing, y->spacing, x->count, y->count};
  if (cells.size() > 4 * static_cast<std::int64_t>(soundings.points.size())) return std::nullopt;
  std::vector<double> values(cells.size(), NAN);
  for (std::size_t k = 0; k < soundings.points.size(); ++k) {
    const Point at = soundings.points[k];
    values[cells.box().offset(x->index(at.x), y->index(at.y))] = soundings.values[k];
  }
  return in_memory(cells, std::move(values));
}

}  // namespace ampotis::detail
