#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/raster_values.hpp>
#include <ampotis/io/units.hpp>

namespace ampotis::detail {
namespace {

std::optional<double> unit_factor(const ValueLabels& labels, const RasterRequest& request) {
  // UDUNITS would take an angle for a plain number of radians.
  if (labels.unit.empty() || (request.unit.empty() && labels.unit.rfind("degree", 0) == 0))
    return 1;
  return conversion_factor(labels.unit, request.unit.empty() ? "1" : request.unit);
}

bool is_usual_mark(double value) {
  const double size = std::abs(value);
  for (const double mark : {999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 999999.0,
                            32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0}) {
    if (std::abs(size - mark) < 1e-7 * mark) return true;
  }
  return size >= 1e19;
}

// A mark stands far from all other values; a true depth of 999 m has neighbours.
void remove_marks(std::vector<double>& values, std::vector<std::string>& warnings) {
  const auto [lowest, highest] = range_of(values);
  for (const double mark : {lowest, highest}) {
    if (!is_usual_mark(mark)) continue;
    double low = HUGE_VAL, high = -HUGE_VAL, count = 0;
    for (const double value : values) {
      count += value == mark ? 1 : 0;
      if (value == mark || std::abs(value) >= 1e19) continue;
      low = std::fmin(low, value);
      high = std::fmax(high, value);
    }
    const double gap = std::max(low - mark, mark - high);
    if (low > high || gap < std::max((high - low) / 2, std::abs(mark) / 4)) continue;
    std::replace(values.begin(), values.end(), mark, double{NAN});
    warnings.push_back(concat("has ", count, " values of ", mark,
                              ", far from all others; they are taken to mark no data"));
  }
}

std::string doubt_of_unit(const ValueLabels& labels, const RasterRequest& request) {
  const std::optional<double> factor = unit_factor(labels, request);
  const std::string stated = "has the unit \"" + labels.unit + '"';
  if (factor && request.scale) {
    if (*factor == 1 || std::abs(std::abs(*request.scale) / *factor - 1) < 0.01) return "";
    return concat(stated, ", but Scale overrides that; to convert it, set Scale = ",
                  *request.scale * *factor);
  }
  if (factor || request.scale || labels.unit == "-") return "";
  // Manning's n has a root of a length, and a field without a unit takes any that is SI.
  const bool is_manning = request.unit.find("1/3") != std::string::npos;
  const bool is_sound = is_manning ? labels.unit.find('f') == std::string::npos
                                   : request.unit.empty() && !is_scaled_unit(labels.unit);
  if (is_sound) return "";
  return concat(stated, ", which cannot be converted to ",
                request.unit.empty() ? "a plain number" : request.unit,
                ". The values are taken as they are; set Scale to change or to confirm that");
}

std::string doubt_of_sign(const ValueLabels& labels, double scale, bool is_mostly_positive) {
  const auto named = [&](const char* word) {
    return lower_case(labels.name).find(word) != std::string::npos;
  };
  const std::string advice = concat("; if so, change the sign with Scale = ", -scale);
  if (scale > 0 && (labels.positive_down || (named("depth") && is_mostly_positive)))
    return "seems to hold depths, but is read as elevations" + advice;
  if (scale < 0 && !labels.positive_down && (named("elevation") || named("height")))
    return "seems to hold elevations, but is read as depths" + advice;
  return "";
}

}  // namespace

std::pair<double, double> range_of(const std::vector<double>& values) {
  std::pair range{HUGE_VAL, -HUGE_VAL};
  for (const double value : values) {
    range = {std::fmin(range.first, value), std::fmax(range.second, value)};
  }
  return range;
}

// A Scale says all: decks that turn depths into elevations with it must not be turned back.
double value_factor(const ValueLabels& labels, const RasterRequest& request) {
  return request.scale.value_or((request.is_elevation && labels.positive_down ? -1 : 1) *
                                unit_factor(labels, request).value_or(1));
}

std::vector<std::string> convert_values(std::vector<double>& values, const ValueLabels& labels,
                                        const RasterRequest& request) {
  std::vector<std::string> warnings{doubt_of_unit(labels, request)};
  remove_marks(values, warnings);
  const double scale = value_factor(labels, request);
  const bool has_marks = std::count(values.begin(), values.end(), -9999.0) > 1;
  for (double& value : values) value = scale * value + request.offset;
  if (!request.scale && !labels.unknown_keys.empty()) {
    warnings.push_back("has the unknown header key " + join(labels.unknown_keys, ", ") +
                       ", which is not applied; if it is a factor, set Scale");
  }
  if (request.is_elevation) {
    const auto [lowest, highest] = range_of(values);
    if (lowest < -11100 || (has_marks && lowest == scale * -9999 + request.offset))
      warnings.push_back(
          concat("reaches down to ", lowest, " m; check its unit, and its no-data value"));
    warnings.push_back(doubt_of_sign(labels, scale, highest > -lowest));
  }
  warnings.erase(std::remove(warnings.begin(), warnings.end(), ""), warnings.end());
  return warnings;
}

}  // namespace ampotis::detail
