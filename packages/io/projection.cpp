#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/projection.hpp>

#ifdef AMPOTIS_WITH_GDAL
#include <cpl_conv.h>
#include <ogr_spatialref.h>

#include <map>

namespace ampotis::detail {
namespace {

OGRSpatialReference parse_system(const std::string& name, bool with_heights = false) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  OSRSetPROJEnableNetwork(FALSE);
  OGRSpatialReference system;
  const std::array<const char*, 3> limits{"ALLOW_NETWORK_ACCESS=NO", "ALLOW_FILE_ACCESS=NO",
                                          nullptr};
  if (system.SetFromUserInput(name.c_str(), limits.data()) != OGRERR_NONE ||
      (system.IsProjected() == 0 && system.IsGeographic() == 0)) {
    throw InputError("", concat('"', name.substr(0, 60),
                                "\" is not a coordinate system; write it like EPSG:32610"));
  }
  if (system.IsCompound() != 0 && !with_heights) system.StripVertical();
  system.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return system;
}

bool is_unusual(const OGRSpatialReference& system) {
  return std::abs(system.GetAngularUnits() * 180 / M_PI - 1) > 1e-9 ||
         system.GetPrimeMeridian() != 0;
}

// That which the system is built on. A rotated pole gives no true longitudes.
OGRSpatialReference degrees_of(const OGRSpatialReference& system) {
  if (system.IsDerivedGeographic() != 0 || is_unusual(system)) return parse_system("EPSG:4326");
  OGRSpatialReference degrees;
  degrees.CopyGeogCSFrom(&system);
  degrees.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return degrees;
}

// The first version of the format is that which most programs read.
std::string as_text(const OGRSpatialReference& system) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  std::string copy;
  for (const char* const version : {"FORMAT=WKT1", "FORMAT=WKT2"}) {
    char* text = nullptr;
    const std::array<const char*, 2> options{version, nullptr};
    if (copy.empty() && system.exportToWkt(&text, options.data()) == OGRERR_NONE) copy = text;
    CPLFree(text);
  }
  return copy;
}

PointMap transformation(const OGRSpatialReference& from, const OGRSpatialReference& to) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const std::shared_ptr<OGRCoordinateTransformation> shared(
      OGRCreateCoordinateTransformation(&from, &to), OGRCoordinateTransformation::DestroyCT);
  if (!shared)
    throw InputError("", concat("cannot project ", from.GetName(), " to ", to.GetName()));
  shared->SetEmitErrors(false);
  return [shared](Point at) {
    const bool mapped = shared->Transform(1, &at.x, &at.y) != 0 && std::isfinite(at.x + at.y);
    return mapped ? at : Point{NAN, NAN};
  };
}

CoordinateSystem::Description describe_for_cf(const OGRSpatialReference& system) {
  using Names = std::vector<std::pair<const char*, const char*>>;
  const Names conic{{"longitude_of_central_meridian", SRS_PP_CENTRAL_MERIDIAN},
                    {"latitude_of_projection_origin", SRS_PP_LATITUDE_OF_ORIGIN}};
  Names cylindrical = conic;
  cylindrical.emplace_back("scale_factor_at_central_meridian", SRS_PP_SCALE_FACTOR);
  const std::map<std::string, std::pair<const char*, Names>> methods{
      {SRS_PT_TRANSVERSE_MERCATOR, {"transverse_mercator", cylindrical}},
      {SRS_PT_LAMBERT_CONFORMAL_CONIC_2SP, {"lambert_conformal_conic", conic}}};
  const char* const projection = system.GetAttrValue("PROJECTION");
  const auto method = methods.find(projection == nullptr ? "" : projection);
  if (method == methods.end()) return {};
  CoordinateSystem::Description description{
      method->second.first,
      {{"semi_major_axis", {system.GetSemiMajor()}},
       {"inverse_flattening", {system.GetInvFlattening()}},
       {"false_easting", {system.GetNormProjParm(SRS_PP_FALSE_EASTING)}},
       {"false_northing", {system.GetNormProjParm(SRS_PP_FALSE_NORTHING)}}}};
  for (const auto& [name, parameter] : method->second.second) {
    description.parameters.push_back({name, {system.GetNormProjParm(parameter)}});
  }
  if (method->first == SRS_PT_LAMBERT_CONFORMAL_CONIC_2SP) {
    description.parameters.push_back({"standard_parallel",
                                      {system.GetNormProjParm(SRS_PP_STANDARD_PARALLEL_1),
                                       system.GetNormProjParm(SRS_PP_STANDARD_PARALLEL_2)}});
  }
  return description;
}

class Projection final : public CoordinateSystem {
 public:
  Projection(const OGRSpatialReference& system, const OGRSpatialReference& degrees,
             bool from_degrees)
      : system_(system),
        forward_(transformation(degrees, system)),
        back_(transformation(system, degrees)),
        meridian_(system.GetNormProjParm(SRS_PP_CENTRAL_MERIDIAN)),
        from_degrees_(from_degrees) {}

  [[nodiscard]] std::string name() const override { return system_.GetName(); }
  [[nodiscard]] std::string well_known_text() const override { return as_text(system_); }
  [[nodiscard]] Description description() const override { return describe_for_cf(system_); }
  [[nodiscard]] bool from_degrees() const override { return from_degrees_; }
  [[nodiscard]] Point to_metres(Point degrees) const override {
    return forward_({turned_towards(degrees.x, 0), degrees.y});
  }
  /// Longitudes run on across the date line.
  [[nodiscard]] Point to_degrees(Point metres) const override {
    const Point degrees = back_(metres);
    return {turned_towards(degrees.x, meridian_), degrees.y};
  }

 private:
  OGRSpatialReference system_;
  PointMap forward_, back_;
  double meridian_;
  bool from_degrees_;
};

}  // namespace

bool is_geographic(const std::string& system) { return parse_system(system).IsGeographic() != 0; }

bool has_other_angles(const std::string& system) {
  const OGRSpatialReference parsed = parse_system(system);
  return parsed.IsGeographic() != 0 && is_unusual(parsed);
}

double horizontal_unit(const std::string& system) {
  const OGRSpatialReference parsed = parse_system(system);
  return parsed.IsProjected() != 0 ? parsed.GetLinearUnits() : 1;
}

std::string system_in_metres(const std::string& system) {
  OGRSpatialReference parsed = parse_system(system);
  parsed.SetLinearUnitsAndUpdateParameters(SRS_UL_METER, 1);
  return as_text(parsed);
}

std::optional<double> vertical_axis(const std::string& system) {
  const OGRSpatialReference parsed = parse_system(system, true);
  if (parsed.IsCompound() == 0 || parsed.IsVertical() == 0) return std::nullopt;
  OGRAxisOrientation direction = OAO_Up;
  parsed.GetAxis(nullptr, 2, &direction);
  return (direction == OAO_Down ? -1 : 1) * parsed.GetTargetLinearUnits("VERT_CS");
}

PointMap map_between(const std::string& from, const std::string& to) {
  const OGRSpatialReference source = parse_system(from), target = parse_system(to);
  return source.IsSame(&target) != 0 ? PointMap() : transformation(source, target);
}

std::string local_projection(const std::string& system, Point centre) {
  constexpr double false_origin = 1e6;
  const OGRSpatialReference source = parse_system(system);
  OGRSpatialReference local = degrees_of(source);
  centre = transformation(source, local)(centre);
  // The bias keeps rounding in a file's coordinates from deciding a tie.
  const auto rounded = [](double degrees) { return std::floor(100 * degrees + 0.51234) / 100; };
  const double longitude = rounded(turned_towards(centre.x, 1e-3)), latitude = rounded(centre.y);
  local.SetProjCS(format("Transverse Mercator about %.2f %c %.2f %c", std::abs(longitude),
                         longitude < 0 ? 'W' : 'E', std::abs(latitude), latitude < 0 ? 'S' : 'N')
                      .c_str());
  local.SetTM(latitude, longitude, 1, false_origin, false_origin);
  return as_text(local);
}

std::shared_ptr<const CoordinateSystem> make_coordinate_system(const std::string& system,
                                                               bool from_degrees,
                                                               const std::string& degrees) {
  const OGRSpatialReference parsed = parse_system(system);
  const char* unit = nullptr;
  if (parsed.GetLinearUnits(&unit) != 1) {
    throw InputError("",
                     concat(parsed.GetName(), " is in units of ", unit,
                            ". Set Grid/Coordinate System to one in metres, or to EPSG:4326 for "
                            "a local projection"));
  }
  return std::make_shared<Projection>(
      parsed, degrees_of(degrees.empty() ? parsed : parse_system(degrees)), from_degrees);
}

}  // namespace ampotis::detail
#else

namespace ampotis::detail {
namespace {

[[noreturn]] void refuse_projection() {
  throw InputError("", "degrees and coordinate systems need a build with AMPOTIS_WITH_GDAL=ON");
}

}  // namespace

bool is_geographic(const std::string& /*system*/) { refuse_projection(); }
bool has_other_angles(const std::string& /*system*/) { refuse_projection(); }
double horizontal_unit(const std::string& /*system*/) { refuse_projection(); }
std::string system_in_metres(const std::string& /*system*/) { refuse_projection(); }
std::optional<double> vertical_axis(const std::string& /*system*/) { refuse_projection(); }
PointMap map_between(const std::string& /*from*/, const std::string& /*to*/) {
  refuse_projection();
}
std::string local_projection(const std::string& /*system*/, Point /*centre*/) {
  refuse_projection();
}
std::shared_ptr<const CoordinateSystem> make_coordinate_system(const std::string& /*system*/,
                                                               bool /*from_degrees*/,
                                                               const std::string& /*degrees*/) {
  refuse_projection();
}

}  // namespace ampotis::detail
#endif
