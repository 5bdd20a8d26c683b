// GDAL reads NetCDF too, but takes uneven latitudes for even ones, and loads both axes whole before
// their lengths can be questioned.
#include <algorithm>
#include <ampotis/io/netcdf_axes.hpp>
#include <ampotis/io/netcdf_values.hpp>
#include <ampotis/io/projection.hpp>
#include <ampotis/io/raster_formats.hpp>

namespace ampotis::detail {
namespace {

std::optional<int> choose_variable(const NetcdfInput& file, const std::string& wanted) {
  int count = 0;
  file.check(nc_inq_nvars(file.id(), &count));
  std::vector<int> rasters;
  std::vector<std::string> names;
  for (int variable = 0; variable < count; ++variable) {
    const std::vector<int> dimensions = file.dimensions(variable);
    const auto has_coordinates = [&](int dimension) { return file.coordinates(dimension) >= 0; };
    if (dimensions.size() < 2 ||
        (!std::all_of(dimensions.end() - 2, dimensions.end(), has_coordinates) &&
         !find_degrees(file, variable))) {
      continue;
    }
    if (file.name(variable) == wanted) return variable;
    if (holds_angles(file, variable)) continue;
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
          file.exact_text(variable, "units"),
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
  std::string system = is_mapped ? netcdf_system(path, file->name(*variable)) : "";
  ValueLabels labels = labels_of(*file, *variable);
  const int across = dimensions.end()[-1], along = dimensions.end()[-2];
  const bool has_axes = file->coordinates(across) >= 0 && file->coordinates(along) >= 0;
  const bool only_counts = is_index(*file, across) && is_index(*file, along) && system.empty();
  if (const auto degrees = find_degrees(*file, *variable); degrees && (!has_axes || only_counts)) {
    Warp warp = read_degrees(*file, *degrees);
    const NetcdfAxis x{0, 1, static_cast<int>(file->length(across))},
        y{0, 1, static_cast<int>(file->length(along))};
    return RasterFile{{0, 0, 1, 1, x.count, y.count},
                      "EPSG:4326",
                      labels,
                      NetcdfSlab{file, *variable, x, y, false},
                      std::move(warp)};
  }
  const double metres = system.empty() ? 1 : horizontal_unit(system);
  NetcdfAxis x = read_axis(*file, across, metres), y = read_axis(*file, along, metres);
  for (const NetcdfAxis& axis : {x, y}) {
    if (!axis.doubt.empty()) labels.warnings.push_back(axis.doubt);
  }
  const bool x_first = x.runs_north || y.runs_east;
  if (x_first) std::swap(x, y);
  if (system.empty() && x.in_degrees) system = "EPSG:4326";
  return RasterFile{{x.lowest, y.lowest, x.spacing, y.spacing, x.count, y.count},
                    system,
                    labels,
                    NetcdfSlab{file, *variable, x, y, x_first}};
}

}  // namespace ampotis::detail
