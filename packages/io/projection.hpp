// Coordinate systems by name: "EPSG:32610", well-known text, or a PROJ string. All functions throw
// InputError for a name that is none of these, and in a build without GDAL.
#pragma once

#include <ampotis/io/raster.hpp>

namespace ampotis::detail {

#ifdef AMPOTIS_WITH_GDAL
inline constexpr bool can_project = true;
#else
inline constexpr bool can_project = false;
#endif

bool is_geographic(const std::string& system);
/// Whether it is geographic, but in grads or from another meridian than Greenwich.
bool has_other_angles(const std::string& system);
/// The metres in its unit of length; 1 if it is geographic.
double horizontal_unit(const std::string& system);
/// The same projection in metres.
std::string system_in_metres(const std::string& system);
/// The metres upwards in its unit of height, if it has one.
std::optional<double> vertical_axis(const std::string& system);
/// Empty if the two are the same.
PointMap map_between(const std::string& from, const std::string& to);
/// A transverse Mercator projection, true to scale around `centre`, a point in `system`. Its origin
/// is so far away that no position in metres looks like one in degrees.
std::string local_projection(const std::string& system, Point centre);
/// `system` must be a projection in metres. Its degrees are in its own datum, unless `degrees`
/// names another.
std::shared_ptr<const CoordinateSystem> make_coordinate_system(const std::string& system,
                                                               bool from_degrees,
                                                               const std::string& degrees = "");

/// The metres on the ground in a degree of longitude and of latitude.
inline Point metres_per_degree(double latitude) {
  constexpr double radian = M_PI / 180, equator = 6378137 * radian,
                   eccentricity_squared = 0.00669438;
  const double w = 1 - eccentricity_squared * std::pow(std::sin(latitude * radian), 2);
  return {equator * std::cos(latitude * radian) / std::sqrt(w),
          equator * (1 - eccentricity_squared) / (w * std::sqrt(w))};
}

/// `longitude`, by whole turns as near as can be to `other`.
inline double turned_towards(double longitude, double other) {
  return longitude + 360 * std::round((other - longitude) / 360);
}

}  // namespace ampotis::detail
