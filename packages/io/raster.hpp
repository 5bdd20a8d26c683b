#pragma once

#include <ampotis/core/detail/coordinate_system.hpp>
#include <ampotis/core/detail/deck.hpp>
#include <ampotis/io/warp.hpp>

namespace ampotis::detail {

/// Values on cells, with rows from south to north and NaN where there are no data.
struct Raster {
  Lattice cells;
  std::vector<double> values;
  std::string system = {};  ///< As projection.hpp takes it; empty if unknown.
  std::vector<std::string> warnings = {};
  Warp warp = {};

  /// In its coordinate system.
  [[nodiscard]] Extent extent() const { return circumscribed(extent_of(cells), warp.to_world); }
};

/// What is known of a raster before it is read.
struct RasterHints {
  /// When a file that names no coordinate system is taken to be in degrees.
  enum class Degrees { never, if_likely, if_possible };

  Degrees degrees = Degrees::if_likely;
  std::string geographic_system = "EPSG:4326";
  /// Longitudes and latitudes, if only that part of a raster in degrees is needed.
  std::vector<double> x_range, y_range;
};

/// Reads a local file: an ASCII grid, scattered points, NetCDF, or one of GDAL's self-contained
/// formats. Throws InputError.
Raster read_raster(const RasterRequest& request, const RasterHints& hints = {});

/// A field that averages the raster over cells at least as large as its own, and interpolates it
/// linearly to smaller ones. A cell less than half covered by data has none.
Field raster_field(Raster raster);

/// The same for a raster in other coordinates than the grid's, which has `cells` by default.
Field raster_field(Raster raster, PointMap to_lattice, const Lattice& cells);

}  // namespace ampotis::detail
