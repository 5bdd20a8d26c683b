#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/axes.hpp>
#include <ampotis/io/report/markup.hpp>
#include <ampotis/io/report/run.hpp>

namespace ampotis::detail::html {
namespace {

// The keys that have a unit. An empty problem is any.
struct KnownUnit {
  const char* problem;
  const char* keys;
  const char* units;
  const char* in_1d = units;
};

constexpr KnownUnit known_units[] = {
    {"", "time", "s"},
    {"Shallow Water", "volume", "m3"},
    {"Shallow Water", "inflow", "m3 s-1"},
    {"Shallow Water", "largest_amplitude departure change start_level estimated_error", "m"},
    {"Shallow Water", "ramp from", "s"},
    {"Shallow Water", "eddy_viscosity", "m2 s-1"},
    {"Shallow Water", "always_wet_area intertidal_area", "m2"},
    {"Aquifer", "volume", "m3"},
    {"Aquifer", "period", "s"},
    {"Aquifer", "mean_residual rms_residual largest_residual", "m"},
    {"Lubrication", "peak_pressure", "Pa"},
    {"Lubrication", "load friction friction_on_stationary force force_x force_y force_magnitude",
     "N", "N m-1"},
    {"Lubrication", "power_loss", "W", "W m-1"},
    {"Lubrication", "torque", "N m", "N m m-1"},
    {"Lubrication", "inflow outflow side_flow", "m3 s-1", "m2 s-1"},
    {"Lubrication", "volume", "m3", "m2"},
    {"Lubrication",
     "minimum_film rupture reformation position position_x position_y eccentricity pivot_film",
     "m"},
    {"Lubrication", "stiffness", "N m-1", "N m-2"},
    {"Lubrication", "damping", "N s m-1", "N s m-2"},
    {"Lubrication", "critical_mass", "kg", "kg m-1"},
    {"Lubrication", "temperature", "°C"},
    {"Lubrication", "viscosity", "Pa s"},
    {"Lubrication", "attitude_angle tilt", "degree"},
    {"Obstacle", "contact_area", "m2", "m"}};

}  // namespace

const Summary& member(const Summary& node, const std::string& name) {
  static const Summary nothing;
  for (const Summary& child : node.children()) {
    if (child.name() == name) return child;
  }
  return nothing;
}

double value_of(const Summary& node) {
  if (const auto* const whole = std::get_if<long long>(&node.scalar())) return *whole;
  const auto* const real = std::get_if<double>(&node.scalar());
  return real == nullptr ? NAN : *real;
}

std::vector<double> values_of(const Summary& array) {
  std::vector<double> values;
  for (const Summary& item : array.children()) values.push_back(value_of(item));
  return values;
}

std::vector<double> column_of(const Summary& items, const std::string& name) {
  std::vector<double> values;
  for (const Summary& item : items.children()) values.push_back(value_of(member(item, name)));
  return values;
}

std::string text_of(const Summary& node, const std::string& units) {
  constexpr std::size_t most_items = 6;
  const Summary::Scalar& scalar = node.scalar();
  if (const auto* const truth = std::get_if<bool>(&scalar)) return *truth ? "yes" : "no";
  if (const auto* const whole = std::get_if<long long>(&scalar)) return whole_number(*whole);
  if (const auto* const real = std::get_if<double>(&scalar)) return quantity(*real, units);
  if (const auto* const text = std::get_if<std::string>(&scalar)) return *text;
  std::vector<std::string> items;
  for (const Summary& item : node.children()) {
    if (items.size() == most_items)
      return join(items, "; ") + format("; … (%zu in all)", node.children().size());
    items.push_back((node.is_array() ? "" : item.name() + " ") + text_of(item, units));
  }
  return join(items, node.is_array() ? "; " : ", ");
}

bool is_series(const Summary& node) {
  return member(node, "amplitude").is_array() && std::isfinite(value_of(member(node, "mean")));
}

Run::Run(const std::filesystem::path& solution, const RunRecord& record)
    : RunRecord(record), fields(solution) {
  const auto setting = [&](const char* path) {
    const auto found = std::find_if(settings.begin(), settings.end(),
                                    [&](const Setting& one) { return one.path == path; });
    return found == settings.end() ? 0 : parse_number(found->value).value_or(0);
  };
  period = std::fmax(setting("Time/Period"), value_of(member((*this)["results"], "period")));
  levels = std::max<int>(setting("Time/Levels"), fields.times().size());
  wet_depth_ = setting("Output/Wet Depth");
}

Slice Run::read(const StoredVariable& variable, int index, int most) const {
  Slice slice = fields.read(variable, index, most);
  const StoredVariable *const wet_fraction = fields.find("wet_fraction"), *const depth =
                                                                              fields.find("depth");
  if (wet_fraction == nullptr || depth == nullptr) return slice;
  const auto keep_above = [&](double least, const Slice& test) {
    for (std::size_t k = 0; k < slice.values.size(); ++k) {
      if (!(test.values[k] > least)) slice.values[k] = NAN;
    }
  };
  if (variable.axis == Axis::time) {
    keep_above(wet_depth_, fields.read(*depth, index, most));
  } else if (variable.name.rfind("elevation_", 0) == 0) {
    keep_above(1 - 1e-6, fields.read(*wet_fraction, 0, most));
  } else if (fields.dimension() == 2) {
    keep_above(0, fields.read(*wet_fraction, 0, most));  // What is never wet is land.
  }
  return slice;
}

Curve Run::curve_of(const Summary& series) const {
  const std::vector<double> amplitudes = values_of(member(series, "amplitude"));
  const std::vector<double> phases = values_of(member(series, "phase"));
  // A long series is drawn through the levels alone: between them it rings where there are corners.

  const int count = levels >= 24 ? std::min(levels, 1000) : 144;
  Curve curve{series.name(), {}, std::vector<double>(count + 1, value_of(member(series, "mean")))};
  const double least = value_of(member(series, "min")), most = value_of(member(series, "max"));
  for (int n = 0; n <= count; ++n) {
    curve.x.push_back(period * n / count);
    for (std::size_t k = 0; k < std::min(amplitudes.size(), phases.size()); ++k) {
      curve.y[n] += amplitudes[k] * std::cos(2 * M_PI * ((k + 1.0) * n / count - phases[k] / 360));
    }
    curve.y[n] = std::fmin(std::fmax(curve.y[n], least), most);
  }
  return curve;
}

std::string Run::time_label(int index) const {
  const std::vector<double>& times = fields.times();
  return Unit::fitting("s", is_periodic() ? period : times.back()).show(times[index]);
}

std::string Run::units_of(const std::string& key) const {
  const std::string problem = text_of(member(summary, "problem"));
  const auto is_among = [&](const char* keys) {
    return (" " + std::string(keys) + " ").find(" " + key + " ") != std::string::npos;
  };
  if (problem == "Aquifer" && is_among("budget inflow shortfall")) {
    return fields.times().empty() ? "m3 s-1" : "m3";
  }
  for (const KnownUnit& known : known_units) {
    if ((*known.problem == 0 || problem == known.problem) && is_among(known.keys)) {
      return fields.dimension() == 1 ? known.in_1d : known.units;
    }
  }
  return "";
}

std::string title_of(const Variable& variable) {
  if (variable.name == "contact") return "Contact";
  if (variable.name == "reaction") return "Reaction: " + variable.long_name;
  return heading(variable.long_name.empty() ? variable.name : variable.long_name);
}

std::vector<int> leading_harmonics(const Run& run, const StoredVariable& amplitude) {
  const std::vector<double> sizes = values_of(member(run["results"], "largest_amplitude"));
  std::vector<int> order =
      spread(std::min<std::size_t>(sizes.size(), amplitude.count), amplitude.count);
  if (order.empty() || !std::isfinite(sizes[0])) return {0};
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return sizes[a] > sizes[b]; });
  order.resize(order.size() > 1 && sizes[order[1]] > 0.02 * sizes[order[0]] ? 2 : 1);
  return order;
}

const StoredVariable* sibling(const Run& run, const Variable& variable,
                              const std::string& own_suffix, const std::string& suffix) {
  const std::string& name = variable.name;
  if (name.size() <= own_suffix.size()) return nullptr;
  const std::size_t stem = name.size() - own_suffix.size();
  return name.substr(stem) == own_suffix ? run.fields.find(name.substr(0, stem) + suffix) : nullptr;
}

}  // namespace ampotis::detail::html
