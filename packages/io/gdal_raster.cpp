#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/raster_formats.hpp>

#ifdef AMPOTIS_WITH_GDAL
#include <gdal_priv.h>

#include <algorithm>
#include <mutex>

namespace ampotis::detail {
namespace {

// Many of GDAL's formats only point to other data, which may be on the network. Their drivers are
// removed, and not just passed over, since GDAL tries every driver on a file's mask and overviews.
void register_local_formats() {
  const std::vector<std::string> kept{
      "GTiff",          "netCDF",     "GMT",  "BAG",  "AIG",  "EHdr", "ENVI", "HFA", "GSAG",
      "GSBG",           "GS7BG",      "GXF",  "ZMap", "SAGA", "RST",  "BT",   "GTX", "USGSDEM",
      "SRTMHGT",        "DTED",       "GRIB", "GPKG", "PNG",  "JPEG", "BMP",  "PNM", "XYZ",
      "GRASSASCIIGrid", "JP2OpenJPEG"};
  GDALAllRegister();
  GDALDriverManager& manager = *GetGDALDriverManager();
  for (int k = manager.GetDriverCount() - 1; k >= 0; --k) {
    GDALDriver* const driver = manager.GetDriver(k);
    if (std::count(kept.begin(), kept.end(), driver->GetDescription()) > 0) continue;
    manager.DeregisterDriver(driver);
    delete driver;
  }
  CPLSetConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
  CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES");  // For the unit of heights.
}

std::shared_ptr<GDALDataset> open_dataset(const std::string& name) {
  static std::once_flag once;
  std::call_once(once, register_local_formats);
  CPLErrorReset();
  return GDALDatasetUniquePtr(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER | GDAL_OF_READONLY));
}

std::string system_of(const GDALDataset& dataset) {
  const OGRSpatialReference* const system = dataset.GetSpatialRef();
  if (system == nullptr || (system->IsProjected() == 0 && system->IsGeographic() == 0)) return "";
  char* text = nullptr;
  const std::array<const char*, 2> options{"FORMAT=WKT2", nullptr};
  system->exportToWkt(&text, options.data());
  std::string copy = text == nullptr ? "" : text;
  CPLFree(text);
  return copy;
}

// Surveys often come with their uncertainty as a second band.
GDALRasterBand& choose_band(GDALDataset& dataset, const RasterRequest& request) {
  const int count = dataset.GetRasterCount();
  std::vector<std::string> names;
  for (int k = 1; k <= count && k <= 100; ++k) {
    GDALRasterBand& band = *dataset.GetRasterBand(k);
    const std::string name = band.GetDescription();
    names.push_back(name.empty() ? std::to_string(k) : name);
    if (request.variable.empty() ? count == 1 : same_name(names.back(), request.variable))
      return band;
  }
  if (count == 0) throw InputError("", request.file + ": holds no raster on regular axes");
  throw InputError("", concat(request.file, ": has ", count, count == 1 ? " band" : " bands", "; ",
                              count == 1 ? "leave Variable out"
                                         : "set Variable to one of: " + join(names, ", ")));
}

std::vector<double> read_window(GDALRasterBand& band, const Box& box, bool north_up,
                                const std::string& file) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const int nx = box.columns(), ny = box.rows();
  const int top = north_up ? band.GetYSize() - box.j1 : box.j0;
  std::vector<double> values(box.size());
  std::vector<unsigned char> valid(values.size());
  const auto read = [&](GDALRasterBand& from, void* to, GDALDataType type) {
    if (from.RasterIO(GF_Read, box.i0, top, nx, ny, to, nx, ny, type, 0, 0) == CE_None) return;
    throw InputError("", concat(file, ": is damaged or cut short. ", CPLGetLastErrorMsg()));
  };
  read(band, values.data(), GDT_Float64);
  read(*band.GetMaskBand(), valid.data(), GDT_Byte);
  const double scale = band.GetScale(), offset = band.GetOffset();
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] = valid[k] != 0 && std::isfinite(values[k]) ? scale * values[k] + offset : NAN;
  }
  if (north_up) reverse_rows(values, nx);
  return values;
}

}  // namespace

std::string netcdf_system(const std::string& path, const std::string& variable) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const std::shared_ptr<GDALDataset> dataset = open_dataset("NETCDF:\"" + path + "\":" + variable);
  return dataset ? system_of(*dataset) : "";
}

RasterFile open_with_gdal(const std::string& path, const RasterRequest& request) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const auto refuse = [&](const std::string& cause) {
    throw InputError("", request.file + ": " + cause);
  };
  const std::shared_ptr<GDALDataset> dataset = open_dataset(path);
  if (!dataset) {
    refuse(
        concat("not a raster that holds its own data, such as GeoTIFF, NetCDF or an ASCII grid. "
               "Formats that point elsewhere, such as VRT and WMS, are not read; convert them "
               "with gdal_translate. ",
               CPLGetLastErrorMsg()));
  }
  GDALRasterBand& band = choose_band(*dataset, request);
  std::array<double, 6> transform{};
  if (dataset->GetGeoTransform(transform.data()) != CE_None) refuse("has no coordinates");
  const auto [left, dx, x_shear, top, y_shear, dy] = transform;
  if (!(std::abs(dx * dy - x_shear * y_shear) > 0)) refuse("has pixels of no size");
  const int nx = band.GetXSize(), ny = band.GetYSize();
  const bool is_upright = x_shear == 0 && y_shear == 0 && dx > 0;
  const char* const direction = band.GetMetadataItem("positive");
  return {is_upright ? Lattice{left + dx / 2, std::min(top, top + ny * dy) + std::abs(dy) / 2, dx,
                               std::abs(dy), nx, ny}
                     : Lattice{0.5, 0.5, 1, 1, nx, ny},
          system_of(*dataset),
          {band.GetDescription(),
           band.GetUnitType(),
           direction != nullptr && same_name(direction, "down"),
           {}},
          [dataset, &band, north_up = is_upright && dy < 0, file = request.file](const Box& box) {
            return read_window(band, box, north_up, file);
          },
          is_upright ? Warp{} : affine_warp(transform)};
}

}  // namespace ampotis::detail
#else

namespace ampotis::detail {

std::string netcdf_system(const std::string& /*path*/, const std::string& /*variable*/) {
  return "";
}

RasterFile open_with_gdal(const std::string& /*path*/, const RasterRequest& request) {
  throw InputError("", request.file +
                           ": is neither an ASCII grid nor NetCDF; other rasters need a build with "
                           "AMPOTIS_WITH_GDAL=ON");
}

}  // namespace ampotis::detail
#endif
