#include <algorithm>
#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/projection.hpp>
#include <ampotis/io/raster_values.hpp>
#include <ampotis/io/text_file.hpp>
#include <fstream>

namespace ampotis::detail {
namespace {

namespace fs = std::filesystem;

// GDAL and NetCDF give a meaning to names such as /vsicurl/... and http://...; no other absolute
// path of a regular file has one.
std::string local_path(const std::string& file) {
  std::string path = fs::absolute(file);
  std::error_code ignored;
  const bool remote = file.find(":/") != std::string::npos && !fs::exists(path, ignored);
  if (remote || path.rfind("/vsi", 0) == 0) {
    throw InputError("", file + ": rasters are read from local files only; download or unpack it");
  }
  require_file(file);
  return path;
}

bool fits_degrees(const Extent& extent) {
  return extent.west > -361 && extent.east < 541 && extent.south > -91 && extent.north < 91;
}

// Read as metres, a survey in degrees is a speck far deeper than it is wide. A laboratory's flume
// is small too, but it is shallow, or at least flat and near the origin.
bool is_likely_in_degrees(const Extent& extent, const std::vector<double>& heights) {
  const double size = std::max(extent.east - extent.west, extent.north - extent.south);
  const auto [lowest, highest] = range_of(heights);
  const double from_origin = std::max({extent.west, -extent.east, extent.south, -extent.north});
  return std::max(-lowest, highest) > size && (highest - lowest > size || from_origin > size);
}

class RasterReader {
 public:
  RasterReader(const RasterRequest& request, const RasterHints& hints)
      : request_(request), hints_(hints), path_(local_path(request.file)) {}

  Raster read() {
    RasterFile file = open();
    if (!file.system.empty()) apply_system(file);
    const Lattice& cells = file.cells;
    const Extent extent = circumscribed(extent_of(cells), file.warp.to_world);
    if (!std::isfinite(extent.east - extent.west + extent.north - extent.south)) {
      refuse("its coordinates are not finite");
    }
    const bool in_degrees = !file.system.empty() && is_geographic(file.system);
    if (in_degrees && !fits_degrees(extent)) {
      refuse(concat("is said to be in degrees, but reaches ", place({extent.east, extent.north})));
    }
    Raster raster = in_degrees && !file.warp.to_world ? read_needed_part(file)
                                                      : read_part(file, cells.box(), cells.nx);
    raster.warp = file.warp;
    const double pixel =
        std::max((extent.east - extent.west) / cells.nx, (extent.north - extent.south) / cells.ny);
    if (raster.system.empty() && pixel <= 0.5001) {
      raster.system = guess_system(extent, raster.values, file.labels);
    }
    for (const std::string& text : file.labels.warnings) warn(text);
    for (const std::string& text : convert_values(raster.values, file.labels, request_)) warn(text);
    raster.warnings = warnings_;
    return raster;
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError("", request_.file + ": " + cause);
  }
  void warn(const std::string& text) { warnings_.push_back(request_.file + " " + text); }

  // Takes the unit of heights from the system, and turns grads and other meridians into degrees.
  void apply_system(RasterFile& file) const {
    if (const auto vertical = vertical_axis(file.system); vertical && request_.unit == "m") {
      if (file.labels.unit.empty()) file.labels.unit = format("%.12g m", std::abs(*vertical));
      file.labels.positive_down = file.labels.positive_down || *vertical < 0;
    }
    if (!has_other_angles(file.system)) return;
    file.warp = {chained(file.warp.to_world, map_between(file.system, "EPSG:4326")),
                 chained(map_between("EPSG:4326", file.system), file.warp.to_lattice)};
    file.system = "EPSG:4326";
  }

  RasterFile open() {
    std::string head(2048, '\0');
    std::ifstream stream(path_, std::ios::binary);
    head.resize(stream.read(head.data(), static_cast<std::streamsize>(head.size())).gcount());
    if (head.rfind("CDF", 0) == 0 || head.rfind("\x89HDF", 0) == 0) {
      if (std::optional<RasterFile> file = open_netcdf(path_, request_)) return *file;
    } else if (is_ascii_grid(head)) {
      if (!request_.variable.empty()) refuse("has no named variables; leave Variable out");
      RasterFile file = parse_ascii_grid(read_text(5), request_.file);
      file.system = system_beside();
      return file;
    }
    for (const char* const ending : {".xya", ".xyz", ".csv", ".tsv", ".txt", ".pts", ".tt1"}) {
      const bool is_grass_grid = head.rfind("north:", 0) == 0;
      if (lower_case(fs::path(path_).extension()) == ending && !is_grass_grid)
        return open_soundings();
    }
    return open_with_gdal(path_, request_);
  }

  /// Reading takes `growth` times the memory of the text.
  [[nodiscard]] std::string read_text(double growth) const {
    require_memory(growth * static_cast<double>(fs::file_size(path_)), "");
    return read_text_file(request_.file);
  }

  std::string system_beside() {
    for (const char* const ending : {".prj", ".PRJ"}) {
      const fs::path file = fs::path(path_).replace_extension(ending);
      if (!can_project || !fs::is_regular_file(file)) continue;
      try {
        std::string system = trim(read_text_file(file));
        is_geographic(system);
        return system;
      } catch (const InputError&) {
        warn("has a .prj file that is not understood; set Grid/Coordinate System");
      }
    }
    return "";
  }

  RasterFile open_soundings() {
    const Soundings soundings = parse_soundings(read_text(12), request_.file, request_.variable);
    std::string system = system_beside();
    if (system.empty()) {
      system = soundings.in_degrees
                   ? hints_.geographic_system
                   : guess_system(soundings.extent, soundings.values, soundings.labels);
    }
    const bool in_degrees = !system.empty() && is_geographic(system);
    std::optional<RasterFile> file;
    if (!request_.largest_gap) file = as_regular_grid(soundings);
    if (!file) {
      const Point unit = in_degrees ? metres_per_degree(soundings.extent.centre().y) : Point{1, 1};
      if (!(unit.x > 0)) refuse("is said to be in degrees, but lies beyond a pole");
      file = triangulate(soundings, unit, request_);
    }
    file->system = system;
    file->labels = soundings.labels;
    return *file;
  }

  std::string guess_system(const Extent& extent, std::vector<double> values,
                           const ValueLabels& labels) {
    using Degrees = RasterHints::Degrees;
    if (hints_.degrees == Degrees::never || !fits_degrees(extent)) return "";
    if (hints_.degrees == Degrees::if_possible) return hints_.geographic_system;
    const double factor = value_factor(labels, request_);
    for (double& value : values) value *= factor;
    if (!request_.is_elevation || !is_likely_in_degrees(extent, values)) return "";
    warn(
        concat("names no coordinate system. It lies around ", place(extent.centre()),
               " and is taken to be in degrees; set Grid/Coordinate System to EPSG:4326 to confirm "
               "that, or to None if it is in metres"));
    return hints_.geographic_system;
  }

  /// Columns repeat after `period`, so `box` may cross the seam of a raster that circles the Earth.
  [[nodiscard]] Raster read_part(const RasterFile& file, const Box& box, int period) const {
    constexpr std::int64_t most_cells = 250'000'000;
    if (box.size() > most_cells) {
      refuse(concat(
          "claims ", box.columns(), " x ", box.rows(), " cells, and the limit is ", most_cells,
          "; cut out the part that you need, with gdal_translate or, if it is in degrees, "
          "with Grid/X Range and Y Range"));
    }
    require_memory(16.0 * static_cast<double>(box.size()), "");
    Raster raster{file.cells.part(box), {}, file.system};
    if (box.i0 >= 0 && box.i1 <= period) {
      raster.values = file.read(box);
      return raster;
    }
    raster.values.resize(box.size());
    for (int i = box.i0; i < box.i1;) {
      const int first = (i % period + period) % period;
      const Box piece{first, std::min(period, first + box.i1 - i), box.j0, box.j1};
      const std::vector<double> values = file.read(piece);
      for (int j = box.j0; j < box.j1; ++j) {
        std::copy_n(&values[piece.offset(first, j)], piece.columns(),
                    &raster.values[box.offset(i, j)]);
      }
      i += piece.columns();
    }
    return raster;
  }

  [[nodiscard]] Raster read_needed_part(const RasterFile& file) const {
    const Lattice& cells = file.cells;
    const double turn = 360 / cells.dx;
    const bool circles = turn < cells.nx + 0.5 && std::abs(turn - std::round(turn)) < 0.01;
    const int period = circles ? static_cast<int>(std::lround(turn)) : cells.nx;
    // With a margin for interpolation; all of the axis if the range misses it.
    const auto needed = [](double low, double high, int count, bool wraps) {
      const double first = std::max(std::floor(low) - 2, wraps ? -1.0 * count : 0.0);
      const double end = std::min(std::ceil(high) + 3, (wraps ? 2.0 : 1.0) * count);
      return first < end ? std::pair{static_cast<int>(first), static_cast<int>(end)}
                         : std::pair{0, count};
    };
    Box box{0, period, 0, cells.ny};
    if (const std::vector<double>& x = hints_.x_range; !x.empty()) {
      const double middle = (x[0] + x[1]) / 2;
      const double origin = cells.x0 + middle - turned_towards(middle, extent_of(cells).centre().x);
      std::tie(box.i0, box.i1) =
          needed((x[0] - origin) / cells.dx, (x[1] - origin) / cells.dx, period, circles);
    }
    if (const std::vector<double>& y = hints_.y_range; !y.empty()) {
      std::tie(box.j0, box.j1) =
          needed((y[0] - cells.y0) / cells.dy, (y[1] - cells.y0) / cells.dy, cells.ny, false);
    }
    return read_part(file, box, period);
  }

  const RasterRequest& request_;
  const RasterHints& hints_;
  std::string path_;
  std::vector<std::string> warnings_;
};

}  // namespace

Raster read_raster(const RasterRequest& request, const RasterHints& hints) {
  return RasterReader(request, hints).read();
}

}  // namespace ampotis::detail
