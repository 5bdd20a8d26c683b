// GDAL reads NetCDF too, but takes uneven latitudes for even ones, and loads both axes whole before
// their lengths can be questioned.
#include <algorithm>
#include <ampotis/core/detail/table.hpp>
#include <ampotis/io/netcdf_values.hpp>
#include <ampotis/io/raster_formats.hpp>

namespace ampotis::detail {
namespace {

struct NetcdfAxis {
  double lowest = 0, spacing = 0;
  int count = 0;
  bool descends = false, in_degrees = false, runs_east = false, runs_north = false;

  /// Where the file holds the cells from `first` to `end`.
  [[nodiscard]] std::size_t start(int first, int end) const {
    return descends ? count - end : first;
  }
};

NetcdfAxis classify_axis(const NetcdfInput& file, int variable) {
  const std::string name = lower_case(file.name(variable));
  const std::string unit = file.text(variable, "units");
  const std::string letter = file.text(variable, "axis");
  const bool degrees = unit.rfind("degree", 0) == 0;
  const auto is = [&](const std::string& angle, const std::string& direction) {
    return (degrees && unit.find(direction) != std::string::npos) ||
           ((name == angle || name == angle.substr(0, 3)) && !metres_in(unit));
  };
  NetcdfAxis axis;
  axis.in_degrees = is("longitude", "east") || is("latitude", "north") || degrees;
  axis.runs_east = is("longitude", "east") || letter == "x" || name == "x" || name == "easting";
  axis.runs_north = is("latitude", "north") || letter == "y" || name == "y" || name == "northing";
  return axis;
}

NetcdfAxis read_axis(const NetcdfInput& file, int dimension, bool is_mapped) {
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
  // A grid mapping knows of feet, but CF lets it be in metres beside axes in kilometres.
  const double unit = metres_in(file.text(variable, "units")).value_or(1);
  const double scale = file.number(variable, "scale_factor", 1);
  const double offset = file.number(variable, "add_offset", 0);
  for (std::size_t k = 0; k < count; ++k) {
    at[k] = (scale * at[k] + offset) * (is_mapped && unit != 1000 ? 1 : unit);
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

std::optional<int> choose_variable(const NetcdfInput& file, const std::string& wanted) {
  int count = 0;
  file.check(nc_inq_nvars(file.id(), &count));
  std::vector<int> rasters;
  std::vector<std::string> names;
  for (int variable = 0; variable < count; ++variable) {
    const std::vector<int> dimensions = file.dimensions(variable);
    const auto has_coordinates = [&](int dimension) { return file.coordinates(dimension) >= 0; };
    if (dimensions.size() < 2 ||
        !std::all_of(dimensions.end() - 2, dimensions.end(), has_coordinates)) {
      continue;
    }
    if (file.name(variable) == wanted) return variable;
    const std::string meaning = file.text(variable, "standard_name");
    if (meaning == "longitude" || meaning == "latitude") continue;
    rasters.push_back(variable);
    names.push_back(file.name(variable));
  }
  if (rasters.empty()) return std::nullopt;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (same_name(names[k], wanted)) return rasters[k];
  }
  if (!wanted.empty()) file.refuse("has no variable " + wanted + "; " + suggest(wanted, names));
  if (rasters.size() > 1) file.refuse("set Variable to one of: " + join(names, ", "));
  return rasters[0];
}

ValueLabels labels_of(const NetcdfInput& file, int variable) {
  const std::string direction = file.text(variable, "positive");
  const bool is_depth = file.text(variable, "standard_name").rfind("sea_floor_depth", 0) == 0;
  return {file.name(variable),
          file.text(variable, "units"),
          direction.empty() ? is_depth : direction == "down",
          {}};
}

/// One variable on its two axes, in whichever order and direction the file has them.
struct NetcdfSlab {
  std::shared_ptr<const NetcdfInput> file;
  int variable;
  NetcdfAxis x, y;
  bool x_first;

  std::vector<double> operator()(const Box& box) const {
    const std::size_t rank = file->dimensions(variable).size();
    std::vector<std::size_t> start(rank, 0), count(rank, 1);
    const std::size_t along_x = rank - (x_first ? 2 : 1), along_y = rank - (x_first ? 1 : 2);
    start[along_x] = x.start(box.i0, box.i1);
    start[along_y] = y.start(box.j0, box.j1);
    const std::size_t nx = count[along_x] = box.columns();
    const std::size_t ny = count[along_y] = box.rows();
    std::vector<double> stored(box.size()), values(box.size());
    file->check(
        nc_get_vara_double(file->id(), variable, start.data(), count.data(), stored.data()));
    const Unpacking unpack(*file, variable);
    for (std::size_t j = 0; j < ny; ++j) {
      for (std::size_t i = 0; i < nx; ++i) {
        const std::size_t column = x.descends ? nx - 1 - i : i, row = y.descends ? ny - 1 - j : j;
        values[j * nx + i] = unpack(stored[x_first ? column * ny + row : row * nx + column]);
      }
    }
    return values;
  }
};

}  // namespace

std::optional<RasterFile> open_netcdf(const std::string& path, const RasterRequest& request) {
  int id = -1;
  if (nc_open(path.c_str(), NC_NOWRITE, &id) != NC_NOERR) return std::nullopt;
  const auto file = std::make_shared<const NetcdfInput>(id, request.file);
  require_whole(*file, path);
  const std::optional<int> variable = choose_variable(*file, request.variable);
  if (!variable) return std::nullopt;
  const std::vector<int> dimensions = file->dimensions(*variable);
  for (auto other = dimensions.begin(); other != dimensions.end() - 2; ++other) {
    if (file->length(*other) == 1) continue;
    file->refuse(concat(file->name(*variable), " has ", file->length(*other),
                        " layers or times; a field needs one"));
  }
  const bool is_mapped = !file->text(*variable, "grid_mapping").empty();
  NetcdfAxis x = read_axis(*file, dimensions.end()[-1], is_mapped);
  NetcdfAxis y = read_axis(*file, dimensions.end()[-2], is_mapped);
  const bool x_first = x.runs_north || y.runs_east;
  if (x_first) std::swap(x, y);
  std::string system = is_mapped ? netcdf_system(path, file->name(*variable)) : "";
  if (system.empty() && x.in_degrees) system = "EPSG:4326";
  return RasterFile{{x.lowest, y.lowest, x.spacing, y.spacing, x.count, y.count},
                    system,
                    labels_of(*file, *variable),
                    NetcdfSlab{file, *variable, x, y, x_first}};
}

}  // namespace ampotis::detail
