#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/io/raster.hpp>

namespace ampotis::detail {

/// Brings the rasters of a deck into one coordinate system in metres: that which the deck names,
/// or else that of the first raster, or a local projection if that is in degrees.
class Atlas {
 public:
  /// `log` may be null.
  explicit Atlas(Log* log) : log_(log) {}

  void plan(const GridPlan& plan);
  [[nodiscard]] Field read(const RasterRequest& request);
  /// Null if the grid's place on Earth is unknown.
  [[nodiscard]] std::shared_ptr<const CoordinateSystem> system();

 private:
  void settle_on(const Raster& raster, bool in_degrees, const RasterRequest& request);
  void project_locally(const std::string& source, Extent extent);
  void adopt(const std::string& name, bool from_degrees, const std::string& degrees = "");
  [[nodiscard]] Field project(Raster raster, const RasterRequest& request) const;
  void check_scale(const Extent& extent) const;
  void warn(const std::string& text) const;

  Log* log_;
  RasterHints hints_;
  std::string planned_;  ///< A projection that the deck names.
  bool planned_degrees_ = false;
  bool has_metres_ = false;  ///< Whether a range or a raster has come in metres.
  bool has_raster_ = false, has_ranges_ = false;
  std::string name_;
  std::shared_ptr<const CoordinateSystem> system_;
};

}  // namespace ampotis::detail
