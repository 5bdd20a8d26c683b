// Writes one made-up tide in the layouts of the published atlases.
#pragma once

#include <netcdf.h>

#include "tides.hpp"

namespace ampotis::detail::shallow_water::atlas_files {

using namespace tides;

/// A exp(-i g) in metres, by name and place; NaN on land.
using Sea = std::function<std::complex<double>(const std::string&, Point)>;

class AtlasWriter {
 public:
  /// Global in longitude, and from 48 to 54 degrees north.
  AtlasWriter(const std::filesystem::path& path, double first_longitude, int columns,
              bool longitude_first)
      : longitude_first_(longitude_first) {
    create_directories(path.parent_path());
    EXPECT_EQ(nc_create(path.c_str(), NC_NETCDF4, &id_), NC_NOERR);
    for (int i = 0; i < columns; ++i) longitudes.push_back(first_longitude + 0.5 * i);
    for (int j = 0; j < 13; ++j) latitudes.push_back(48 + 0.5 * j);
    x = dimension(longitude_first ? "nx" : "lon", longitudes.size());
    y = dimension(longitude_first ? "ny" : "lat", latitudes.size());
  }
  AtlasWriter(const AtlasWriter&) = delete;
  AtlasWriter& operator=(const AtlasWriter&) = delete;
  ~AtlasWriter() { nc_close(id_); }

  [[nodiscard]] int dimension(const char* name, std::size_t length) const {
    int made = 0;
    nc_def_dim(id_, name, length, &made);
    return made;
  }
  void put(const char* name, nc_type type, const std::vector<int>& dimensions,
           std::vector<double> values, const std::string& units, double fill = 0) const {
    const int variable = define(name, type, dimensions);
    nc_put_att_text(id_, variable, "units", units.size(), units.c_str());
    if (fill != 0) nc_put_att_double(id_, variable, "_FillValue", type, 1, &fill);
    for (double& value : values)
      value = std::isnan(value) ? fill : (type == NC_INT ? std::round(value) : value);
    EXPECT_EQ(nc_put_var_double(id_, variable, values.data()), NC_NOERR);
  }
  void put_names(const std::vector<int>& dimensions, const std::string& letters) const {
    EXPECT_EQ(nc_put_var_text(id_, define("con", NC_CHAR, dimensions), letters.c_str()), NC_NOERR);
  }
  void put_order(int layers, const std::string& names) const {
    nc_put_att_text(id_, define("constituents", NC_UBYTE, {layers}), "constituent_order",
                    names.size(), names.c_str());
  }
  /// In the file's order.
  [[nodiscard]] std::vector<double> map(const std::function<double(Point)>& value) const {
    std::vector<double> values;
    const std::size_t nx = longitudes.size(), ny = latitudes.size();
    for (std::size_t k = 0; k < nx * ny; ++k) {
      values.push_back(value({longitudes[longitude_first_ ? k / ny : k % nx],
                              latitudes[longitude_first_ ? k % ny : k / nx]}));
    }
    return values;
  }

  std::vector<double> longitudes, latitudes;
  int x, y;

 private:
  [[nodiscard]] int define(const char* name, nc_type type,
                           const std::vector<int>& dimensions) const {
    int variable = 0;
    nc_def_var(id_, name, type, static_cast<int>(dimensions.size()), dimensions.data(), &variable);
    return variable;
  }

  int id_ = 0;
  bool longitude_first_;
};

inline double lag_of(std::complex<double> constant) { return -std::arg(constant) * 180 / M_PI; }

/// Whole millimetres, with 0 on land.
inline void write_tpxo_atlas(const std::filesystem::path& path, const std::string& name,
                             const Sea& sea) {
  const AtlasWriter file(path, 0.5, 720, true);
  file.put_names({file.dimension("nct", 4)}, lower_case(name) + "   ");
  file.put("lon_z", NC_DOUBLE, {file.x}, file.longitudes, "degree_east");
  file.put("lat_z", NC_DOUBLE, {file.y}, file.latitudes, "degree_north");
  file.put("hRe", NC_INT, {file.x, file.y},
           file.map([&](Point at) { return 1000 * sea(name, at).real(); }), "millimeter");
  file.put("hIm", NC_INT, {file.x, file.y},
           file.map([&](Point at) { return 1000 * sea(name, at).imag(); }), "millimeter");
}

/// All constituents in one file, whose coordinates are arrays in two dimensions.
inline void write_tpxo_model(const std::filesystem::path& path,
                             const std::vector<std::string>& names, const Sea& sea) {
  const AtlasWriter file(path, 0.5, 720, true);
  const int layers = file.dimension("nc", names.size());
  std::string letters;
  std::vector<double> amplitudes, phases;
  for (const std::string& name : names) {
    letters += format("%-4s", lower_case(name).c_str());
    for (const double value : file.map([&](Point at) { return std::abs(sea(name, at)); }))
      amplitudes.push_back(value);
    for (const double value : file.map([&](Point at) { return lag_of(sea(name, at)); }))
      phases.push_back(value);
  }
  file.put_names({layers, file.dimension("nct", 4)}, letters);
  file.put("lon_z", NC_DOUBLE, {file.x, file.y}, file.map([](Point at) { return at.x; }),
           "degree_east");
  file.put("lat_z", NC_DOUBLE, {file.x, file.y}, file.map([](Point at) { return at.y; }),
           "degree_north");
  file.put("ha", NC_FLOAT, {layers, file.x, file.y}, amplitudes, "meter");
  file.put("hp", NC_FLOAT, {layers, file.x, file.y}, phases, "degree, GMT");
}

/// TMD's consolidated form of TPXO, with the other sign of the imaginary part.
inline void write_tmd(const std::filesystem::path& path, const std::vector<std::string>& names,
                      const Sea& sea) {
  AtlasWriter file(path, 0, 720, false);
  std::reverse(file.latitudes.begin(), file.latitudes.end());
  const int layers = file.dimension("constituents", names.size());
  std::vector<double> re, im;
  for (const std::string& name : names) {
    for (const double value : file.map([&](Point at) { return sea(name, at).real(); }))
      re.push_back(value);
    for (const double value : file.map([&](Point at) { return -sea(name, at).imag(); }))
      im.push_back(value);
  }
  file.put_order(layers, join(names, " "));
  file.put("lon", NC_FLOAT, {file.x}, file.longitudes, "degrees");
  file.put("lat", NC_FLOAT, {file.y}, file.latitudes, "degrees");
  file.put("hRe", NC_FLOAT, {layers, file.y, file.x}, re, "m");
  file.put("hIm", NC_FLOAT, {layers, file.y, file.x}, im, "m");
}

/// FES has a fill value. EOT has 0 on land, and repeats its first longitude.
inline void write_fes(const std::filesystem::path& path, const std::string& name, const Sea& sea,
                      bool as_eot = false, const std::string& units = "cm") {
  const AtlasWriter file(path, 0, as_eot ? 721 : 720, false);
  const double fill = as_eot ? 0 : 1.844674e19;
  file.put("lon", NC_DOUBLE, {file.x}, file.longitudes, "degrees_east");
  file.put("lat", NC_DOUBLE, {file.y}, file.latitudes, "degrees_north");
  file.put("amplitude", NC_FLOAT, {file.y, file.x},
           file.map([&](Point at) { return 100 * std::abs(sea(name, at)); }), units, fill);
  file.put("phase", NC_FLOAT, {file.y, file.x},
           file.map([&](Point at) { return lag_of(sea(name, at)); }), "degrees", fill);
}

}  // namespace ampotis::detail::shallow_water::atlas_files
