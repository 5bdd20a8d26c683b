#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/raster.hpp>
#include <ampotis/io/text_file.hpp>

#ifdef AMPOTIS_WITH_GDAL
#include <gdal_priv.h>

#include <cmath>

namespace ampotis::detail {
namespace {

[[noreturn]] void refuse(const RasterRequest& request, const std::string& cause) {
  throw InputError("", request.file + ": " + cause);
}

GDALDatasetUniquePtr open(const std::string& name, const RasterRequest& request) {
  // Without this GDAL rounds ASCII grids to single precision.
  const CPLConfigOptionSetter precision("AAIGRID_DATATYPE", "Float64", true);
  GDALDatasetUniquePtr dataset(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER | GDAL_OF_READONLY));
  if (!dataset) refuse(request, concat("not a raster that GDAL reads. ", CPLGetLastErrorMsg()));
  return dataset;
}

GDALDatasetUniquePtr open_variable(const RasterRequest& request) {
  GDALDatasetUniquePtr dataset = open(request.file, request);
  std::vector<std::string> variables;
  for (int k = 1;; ++k) {
    const char* const name = CSLFetchNameValue(dataset->GetMetadata("SUBDATASETS"),
                                               concat("SUBDATASET_", k, "_NAME").c_str());
    if (name == nullptr) break;
    variables.push_back(split(name, ':').back());
    if (variables.back() == request.variable) return open(name, request);
  }
  if (dataset->GetRasterCount() > 0) {
    const char* const only = dataset->GetRasterBand(1)->GetMetadataItem("NETCDF_VARNAME");
    if (request.variable.empty() || (only != nullptr && request.variable == only)) return dataset;
    if (only == nullptr) refuse(request, "has no named variables; leave Variable out");
    variables.emplace_back(only);
  }
  if (request.variable.empty()) refuse(request, "set Variable to one of: " + join(variables, ", "));
  refuse(request,
         "has no variable " + request.variable + "; " + suggest(request.variable, variables));
}

std::vector<double> read_band(GDALDataset& dataset, const RasterRequest& request) {
  if (dataset.GetRasterCount() != 1) {
    refuse(request, concat("has ", dataset.GetRasterCount(), " bands; a field needs one"));
  }
  GDALRasterBand& band = *dataset.GetRasterBand(1);
  const int nx = band.GetXSize();
  const int ny = band.GetYSize();
  std::vector<double> values(static_cast<std::size_t>(nx) * ny);
  std::vector<unsigned char> valid(values.size());
  if (band.RasterIO(GF_Read, 0, 0, nx, ny, values.data(), nx, ny, GDT_Float64, 0, 0) != CE_None ||
      band.GetMaskBand()->RasterIO(GF_Read, 0, 0, nx, ny, valid.data(), nx, ny, GDT_Byte, 0, 0) !=
          CE_None) {
    refuse(request, CPLGetLastErrorMsg());
  }
  const double scale = request.scale.value_or(1) * band.GetScale();
  const double offset = request.scale.value_or(1) * band.GetOffset() + request.offset;
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] = valid[k] != 0 && std::isfinite(values[k]) ? scale * values[k] + offset : NAN;
  }
  return values;
}

}  // namespace

Raster read_raster(const RasterRequest& request) {
  require_file(request.file);
  GDALAllRegister();
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const GDALDatasetUniquePtr dataset = open_variable(request);
  std::array<double, 6> transform{};
  if (dataset->GetGeoTransform(transform.data()) != CE_None) refuse(request, "has no coordinates");
  const auto [left, dx, x_shear, top, y_shear, dy] = transform;
  if (x_shear != 0 || y_shear != 0 || dx <= 0) {
    refuse(request, "is rotated or mirrored; resample it with gdalwarp");
  }
  const OGRSpatialReference* const system = dataset->GetSpatialRef();
  const char* const unit = dataset->GetMetadataItem("lon#units");
  if ((system != nullptr && system->IsGeographic() != 0) || unit != nullptr) {
    refuse(request, "is in degrees; project it to metres with gdalwarp -t_srs");
  }
  const int nx = dataset->GetRasterXSize();
  const int ny = dataset->GetRasterYSize();
  Raster raster{
      {left + dx / 2, std::min(top, top + ny * dy) + std::abs(dy) / 2, dx, std::abs(dy), nx, ny},
      read_band(*dataset, request)};
  const auto row = [&](int j) { return raster.values.begin() + std::int64_t{j} * nx; };
  for (int j = 0; dy < 0 && j < ny / 2; ++j) std::swap_ranges(row(j), row(j + 1), row(ny - 1 - j));
  return raster;
}

}  // namespace ampotis::detail
#else

ampotis::detail::Raster ampotis::detail::read_raster(const RasterRequest& request) {
  throw InputError("", request.file + ": this build reads no rasters; set AMPOTIS_WITH_GDAL=ON");
}
#endif
