#include <ampotis/core/detail/memory.hpp>
#include <ampotis/io/netcdf_axes.hpp>
#include <ampotis/io/units.hpp>

namespace ampotis::detail {
namespace {

enum class Angle { none, longitude, latitude };

Angle angle_by_unit(const NetcdfInput& file, int variable) {
  const std::string unit = file.text(variable, "units");
  if (unit.rfind("degree", 0) != 0) return Angle::none;
  const auto ends_in = [&](const char* word) {
    return unit.find(word) != std::string::npos ||
           unit.substr(unit.size() - 2) == concat('_', word[0]);
  };
  return ends_in("east") ? Angle::longitude : (ends_in("north") ? Angle::latitude : Angle::none);
}

// A name is less often wrong than a unit that was copied from the other axis.
Angle angle_of(const NetcdfInput& file, int variable) {
  if (metres_in(file.text(variable, "units"))) return Angle::none;
  const std::string name = lower_case(file.name(variable));
  for (const std::string& word :
       {name.substr(0, name.find('_')), file.text(variable, "standard_name")}) {
    if (word == "lon" || word == "longitude") return Angle::longitude;
    if (word == "lat" || word == "latitude") return Angle::latitude;
  }
  return angle_by_unit(file, variable);
}

double degrees_per_unit(const NetcdfInput& file, int variable) {
  const std::string unit = file.text(variable, "units");
  if (unit.rfind("degree", 0) == 0)
    return unit.find("west") == std::string::npos && unit.find("south") == std::string::npos ? 1
                                                                                             : -1;
  return unit == "1" ? 1 : conversion_factor(unit, "arc_degree").value_or(1);
}

NetcdfAxis classify_axis(const NetcdfInput& file, int variable) {
  const std::string name = lower_case(file.name(variable));
  const std::string unit = file.text(variable, "units"), letter = file.text(variable, "axis");
  const Angle angle = angle_of(file, variable), by_unit = angle_by_unit(file, variable);
  NetcdfAxis axis;
  axis.in_degrees = angle != Angle::none || unit.rfind("degree", 0) == 0;
  axis.runs_east = angle == Angle::longitude || letter == "x" || name == "x" || name == "easting";
  axis.runs_north = angle == Angle::latitude || letter == "y" || name == "y" || name == "northing";
  if (by_unit != Angle::none && by_unit != angle)
    axis.doubt = concat("gives ", name, " the unit ", unit, "; its name is trusted");
  return axis;
}

}  // namespace

NetcdfAxis read_axis(const NetcdfInput& file, int dimension, double metres) {
  constexpr std::size_t longest_axis = 10'000'000;
  const int variable = file.coordinates(dimension);
  const std::size_t count = file.length(dimension);
  if (count < 2 || count > longest_axis) {
    file.refuse(concat("claims ", count, " points along ", file.name(variable),
                       "; a raster has from 2 to ", longest_axis));
  }
  NetcdfAxis axis = classify_axis(file, variable);
  std::vector<double> at(count);
  file.check(nc_get_var_double(file.id(), variable, at.data()));
  const std::string stated = file.text(variable, "units");
  const double unit = axis.in_degrees ? degrees_per_unit(file, variable)
                                      : metres_in(stated).value_or(metres) / metres;
  if (!axis.in_degrees && !metres_in(stated) && !stated.empty())
    axis.doubt = concat("has the unit \"", stated, "\" along ", file.name(variable),
                        ", which is no length; it is not converted");
  const double scale = file.number(variable, "scale_factor", 1);
  const double offset = file.number(variable, "add_offset", 0);
  for (std::size_t k = 0; k < count; ++k) {
    at[k] = (scale * at[k] + offset) * unit;
    if (k > 0 && axis.in_degrees) at[k] += 360 * std::round((at[k - 1] - at[k]) / 360);
  }
  const double step = (at.back() - at[0]) / static_cast<double>(count - 1);
  const double single_rounding = 2e-7 * std::max(std::abs(at[0]), std::abs(at.back()));
  for (std::size_t k = 0; k < count; ++k) {
    const double off = std::abs(at[k] - at[0] - static_cast<double>(k) * step);
    if (step != 0 && off <= 0.05 * std::abs(step) + single_rounding) continue;
    file.refuse(
        "the points along " + file.name(variable) +
        " are not evenly spaced; resample the file, or give its points as rows of x, y and z");
  }
  axis.lowest = std::min(at[0], at.back());
  axis.spacing = std::abs(step);
  axis.count = static_cast<int>(count);
  axis.descends = step < 0;
  return axis;
}

bool holds_angles(const NetcdfInput& file, int variable) {
  return angle_of(file, variable) != Angle::none;
}

bool is_index(const NetcdfInput& file, int dimension) {
  const int variable = file.coordinates(dimension);
  return variable < 0 ||
         (!classify_axis(file, variable).in_degrees && !metres_in(file.text(variable, "units")));
}

std::optional<std::array<int, 2>> find_degrees(const NetcdfInput& file, int variable) {
  const std::vector<int> all = file.dimensions(variable), last(all.end() - 2, all.end());
  std::array<int, 2> found{-1, -1};
  int count = 0;
  file.check(nc_inq_nvars(file.id(), &count));
  for (int other = 0; other < count; ++other) {
    if (file.dimensions(other) == last && holds_angles(file, other))
      found[angle_of(file, other) == Angle::longitude ? 0 : 1] = other;
  }
  return found[0] < 0 || found[1] < 0 ? std::nullopt : std::optional(found);
}

Warp read_degrees(const NetcdfInput& file, const std::array<int, 2>& degrees) {
  const std::vector<int> dimensions = file.dimensions(degrees[0]);
  const std::size_t columns = file.length(dimensions[1]), rows = file.length(dimensions[0]);
  if (std::min(columns, rows) < 2) file.refuse("a raster has at least 2 points each way");
  require_memory(40 * static_cast<double>(columns) * static_cast<double>(rows), "");
  std::vector<Point> places(columns * rows);
  std::vector<double> stored(places.size());
  for (const int variable : degrees) {
    file.check(nc_get_var_double(file.id(), variable, stored.data()));
    const double unit = degrees_per_unit(file, variable);
    const double scale = file.number(variable, "scale_factor", 1);
    const double offset = file.number(variable, "add_offset", 0);
    for (std::size_t k = 0; k < places.size(); ++k) {
      const double angle = unit * (scale * stored[k] + offset);
      if (!(std::abs(angle) <= 540))
        file.refuse(file.name(variable) + " has gaps; give the points as rows of lon, lat and z");
      if (variable == degrees[1])
        places[k].y = angle;
      else
        places[k].x = k == 0 ? angle : angle + 360 * std::round((places[0].x - angle) / 360);
    }
  }
  return curvilinear_warp(static_cast<int>(columns), std::move(places));
}

}  // namespace ampotis::detail
