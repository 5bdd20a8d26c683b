// Writes one made-up survey in the forms that surveys come in.
#pragma once

#include <gmock/gmock.h>
#include <netcdf.h>

#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/raster.hpp>
#include <map>

#include "support/decks.hpp"

#ifdef AMPOTIS_WITH_GDAL
#include <gdal_frmts.h>
#include <gdal_priv.h>
#endif

namespace ampotis::detail::surveys {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using namespace support;
using support::operator+;

template <class Work>
std::string error_of(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

inline RasterRequest elevations(const std::string& file) {
  RasterRequest request{file, ""};
  request.is_elevation = true;
  request.unit = "m";
  return request;
}

inline std::string complaint(const std::string& file) {
  return error_of([&] { return read_raster(elevations(file)); });
}

/// Without symmetry, and exact in eighths of a metre.
inline double bed(int i, int j) { return -20 + 0.5 * i + 0.25 * j + 0.125 * (i * j % 3); }

inline std::vector<double> beds(const Lattice& cells) {
  std::vector<double> values;
  for (int j = 0; j < cells.ny; ++j) {
    for (int i = 0; i < cells.nx; ++i) values.push_back(bed(i, j));
  }
  return values;
}

/// From north to south.
inline std::string rows_of(const Lattice& cells, const std::string& separator = " ") {
  std::string text;
  for (int j = cells.ny - 1; j >= 0; --j) {
    for (int i = 0; i < cells.nx; ++i) text += concat(bed(i, j), separator);
    text += '\n';
  }
  return text;
}

inline std::string ascii_grid(const Lattice& cells, bool by_corner) {
  const char* const point = by_corner ? "corner" : "center";
  const double shift = by_corner ? cells.dx / 2 : 0;
  return format("ncols %d\nnrows %d\nxll%s %.12f\nyll%s %.12f\ncellsize %.12f\n", cells.nx,
                cells.ny, point, cells.x0 - shift, point, cells.y0 - shift, cells.dx) +
         rows_of(cells);
}

inline std::string geoclaw_grid(const Lattice& cells) {
  return format(
             "%d ncols\n%d nrows\n%.15e xlower\n%.15e ylower\n%.15e cellsize\n-9999 nodata_value\n",
             cells.nx, cells.ny, cells.x0, cells.y0, cells.dx) +
         rows_of(cells, "\n");
}

inline std::string point_rows(const Lattice& cells, char separator) {
  std::string text;
  for (int i = 0; i < cells.nx; ++i) {
    for (int j = 0; j < cells.ny; ++j) {
      text += format("%.10f%c%.10f%c%g\n", cells.x(i), separator, cells.y(j), separator, bed(i, j));
    }
  }
  return text;
}

struct NetcdfForm {
  bool in_degrees = false, north_up = false, transposed = false;
  /// The bed is stored as (bed - offset) / scale, in shorts with attributes if `packed`.
  double scale = 1, offset = 0;
  bool packed = false;
  std::map<std::string, std::string> attributes;
  std::function<double(double)> x_as = [](double x) { return x; };
};

inline std::string netcdf_grid(const std::string& file, const Lattice& cells,
                               const NetcdfForm& form) {
  int id = 0, x = 0, y = 0, z = 0;
  std::array<int, 2> axes{};
  nc_create(file.c_str(), form.packed ? NC_CLOBBER : NC_NETCDF4, &id);
  nc_def_dim(id, form.in_degrees ? "lat" : "y", cells.ny, &axes[0]);
  nc_def_dim(id, form.in_degrees ? "lon" : "x", cells.nx, &axes[1]);
  nc_def_var(id, form.in_degrees ? "lat" : "y", NC_DOUBLE, 1, &axes[0], &y);
  nc_def_var(id, form.in_degrees ? "lon" : "x", NC_DOUBLE, 1, &axes[1], &x);
  if (form.transposed) std::swap(axes[0], axes[1]);
  nc_def_var(id, "z", form.packed ? NC_SHORT : NC_DOUBLE, 2, axes.data(), &z);
  for (const auto& [name, text] : form.attributes)
    nc_put_att_text(id, z, name.c_str(), text.size(), text.c_str());
  if (form.packed) {
    const short fill = 999;
    nc_put_att_double(id, z, "scale_factor", NC_DOUBLE, 1, &form.scale);
    nc_put_att_double(id, z, "add_offset", NC_DOUBLE, 1, &form.offset);
    nc_put_att_short(id, z, "_FillValue", NC_SHORT, 1, &fill);
  }
  nc_enddef(id);
  std::vector<double> xs(cells.nx), ys(cells.ny), values(cells.size());
  for (int row = 0; row < cells.ny; ++row) {
    const int j = form.north_up ? cells.ny - 1 - row : row;
    ys[row] = cells.y(j);
    for (int i = 0; i < cells.nx; ++i) {
      xs[i] = form.x_as(cells.x(i));
      values[form.transposed ? i * cells.ny + row : row * cells.nx + i] =
          (bed(i, j) - form.offset) / form.scale;
    }
  }
  nc_put_var_double(id, x, xs.data());
  nc_put_var_double(id, y, ys.data());
  nc_put_var_double(id, z, values.data());
  EXPECT_EQ(nc_close(id), NC_NOERR);
  return file;
}

#ifdef AMPOTIS_WITH_GDAL
/// Its values are left unwritten if it is huge.
inline std::string geotiff(const std::string& file, const Lattice& cells, int epsg,
                           bool north_up = true, bool by_centre = false) {
  GDALRegister_GTiff();
  const std::array<const char*, 5> huge{"SPARSE_OK=YES", "TILED=YES", "BLOCKXSIZE=4096",
                                        "BLOCKYSIZE=4096", nullptr};
  const bool is_huge = cells.size() > 1'000'000;
  const GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
      file.c_str(), cells.nx, cells.ny, 1, GDT_Float32,
      is_huge ? const_cast<char**>(huge.data()) : nullptr));
  const Extent extent = extent_of(cells);
  std::array<double, 6> transform{extent.west, cells.dx,
                                  0,           north_up ? extent.north : extent.south,
                                  0,           north_up ? -cells.dy : cells.dy};
  OGRSpatialReference system;
  system.importFromEPSG(epsg);
  dataset->SetSpatialRef(&system);
  dataset->SetGeoTransform(transform.data());
  if (by_centre) dataset->SetMetadataItem("AREA_OR_POINT", "Point");
  std::vector<double> values = is_huge ? std::vector<double>() : beds(cells);
  for (int j = 0; j < cells.ny && !is_huge; ++j) {
    EXPECT_EQ(dataset->GetRasterBand(1)->RasterIO(GF_Write, 0, north_up ? cells.ny - 1 - j : j,
                                                  cells.nx, 1, &values[cells.box().offset(0, j)],
                                                  cells.nx, 1, GDT_Float64, 0, 0),
              CE_None);
  }
  return file;
}
#endif

}  // namespace ampotis::detail::surveys
