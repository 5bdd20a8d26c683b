// The readers behind read_raster. All throw InputError, which names the file.
#pragma once

#include <ampotis/io/raster.hpp>

namespace ampotis::detail {

/// What a file says about its values.
struct ValueLabels {
  std::string name;
  std::string unit;
  bool positive_down = false;
  std::vector<std::string> unknown_keys;   ///< Of a header, which may have meant a scale.
  std::vector<std::string> warnings = {};  ///< To follow the file's name.
};

/// A raster whose header has been read.
struct RasterFile {
  Lattice cells;
  std::string system;
  ValueLabels labels;
  /// The unpacked values in a box, from south to north, with NaN where there are no data.
  std::function<std::vector<double>(const Box&)> read;
  Warp warp = {};
};

RasterFile in_memory(const Lattice& cells, std::vector<double> values);
void reverse_rows(std::vector<double>& values, int columns);

/// Whether a file that begins like this is an ASCII grid.
bool is_ascii_grid(const std::string& head);
/// ESRI's ASCII grid, or GeoClaw's, where the numbers come before their keys.
RasterFile parse_ascii_grid(const std::string& text, const std::string& file);

struct Soundings {
  std::vector<Point> points;  ///< No two are the same.
  std::vector<double> values;
  Extent extent;
  bool in_degrees = false;  ///< By the titles of the columns.
  ValueLabels labels;
};
/// Rows of x, y and a value, with or without titles. Repeated points are averaged. `column` is the
/// title of the values, where there is a choice.
Soundings parse_soundings(const std::string& text, const std::string& file,
                          const std::string& column = "");
/// The raster that the points form, if they do.
std::optional<RasterFile> as_regular_grid(const Soundings& soundings);
/// Interpolates in Delaunay triangles with no side longer than `request.largest_gap`. `unit` has
/// the metres in a unit of x and of y.
RasterFile triangulate(const Soundings& soundings, Point unit, const RasterRequest& request);

/// Nothing unless the file is NetCDF with a variable on two coordinate axes. `path` is absolute.
std::optional<RasterFile> open_netcdf(const std::string& path, const RasterRequest& request);
RasterFile open_with_gdal(const std::string& path, const RasterRequest& request);
/// The coordinate system that GDAL finds for a NetCDF variable, if any.
std::string netcdf_system(const std::string& path, const std::string& variable);

}  // namespace ampotis::detail
