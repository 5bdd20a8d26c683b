// Which maps a 2D run gets. A variable that is not named here gets a plain map or an animation.
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/map.hpp>
#include <ampotis/io/report/markup.hpp>
#include <ampotis/io/report/run.hpp>
#include <ampotis/io/words.hpp>

namespace ampotis::detail::html {
namespace {

// Points along a side.
constexpr int still_points = 720, moving_points = 360, most_views = 24;

double motion(const MapView& view) {
  double sum = 0;
  for (const Slice* const component : {&view.u, &view.v}) {
    for (const double value : component->values) sum += std::isfinite(value) ? value * value : 0;
  }
  return sum;
}

class Atlas {
 public:
  explicit Atlas(const Run& run)
      : run_(run), fields_(run.fields), u_(fields_.find("u")), v_(fields_.find("v")) {
    if (const StoredVariable* const bed = fields_.find("bed")) bed_ = read(*bed);
  }

  std::string all() {
    std::string tides, animations, stills, ground;
    for (const std::string& name : leading_constituents(run_)) tides += named_cotidal(name);
    for (const StoredVariable& variable : fields_.variables()) {
      if (is_velocity(variable) || !constituent_of(run_, variable).empty()) continue;
      if (const StoredVariable* const phase = sibling(run_, variable, "_amplitude", "_phase")) {
        if (!tides.empty()) continue;
        for (const int k : leading_harmonics(run_, variable)) tides += cotidal(variable, *phase, k);
      } else if (variable.axis == Axis::time) {
        animations += animation(variable, animations.empty() && run_.is_periodic());
      } else if (variable.axis == Axis::none) {
        (is_one_of(variable.name, {"bed", "film", "water_share"}) ? ground : stills) +=
            still(variable);
      }
    }
    return tides + animations + currents() + stills + ground;
  }

 private:
  [[nodiscard]] Slice read(const StoredVariable& variable, int index = 0) const {
    return run_.read(variable, index, still_points);
  }

  [[nodiscard]] bool has_flow() const { return u_ != nullptr && v_ != nullptr; }

  [[nodiscard]] bool is_velocity(const Variable& variable) const {
    return (has_flow() || run_.has_constituents()) &&
           is_one_of(variable.name.substr(0, 2), {"u", "v", "u_", "v_"});
  }

  [[nodiscard]] FieldMap blank(const std::string& title, const std::string& units,
                               int points) const {
    FieldMap map{title, units, {}};
    map.is_sampled = std::max(fields_.points().nx, fields_.points().ny) > still_points;
    if (!bed_.values.empty()) map.ground = bed_.thinned(points);
    return map;
  }

  [[nodiscard]] FieldMap map_of(const std::string& title, const std::string& units,
                                const Slice& field) const {
    FieldMap map = blank(title, units, still_points);
    map.views.push_back({field});
    map.extremes.include(field.values);
    return map;
  }

  // Two hues serve where zero means rest, and both signs are well represented.
  static void choose_palette(FieldMap& map, const std::string& name) {
    const bool both_signs =
        std::min(-map.extremes.low, map.extremes.high) > 0.15 * map.extremes.magnitude();
    if (name == "bed" || name == "film") {
      map.palette = Palette::ground;
    } else if (both_signs && name.rfind("level", 0) != 0) {
      map.palette = Palette::signed_values;
    }
  }

  [[nodiscard]] std::string cotidal(const StoredVariable& amplitude, const StoredVariable& phase,
                                    int k) const {
    const bool is_tide = amplitude.name == "elevation_amplitude";
    return cotidal((is_tide ? "Co-tidal chart" : title_of(amplitude)) +
                       format(": harmonic %d (", k + 1) + quantity(run_.period / (k + 1), "s") +
                       ")",
                   amplitude, phase, k);
  }

  [[nodiscard]] std::string named_cotidal(const std::string& name) const {
    return cotidal("Co-tidal chart: " + name, *fields_.find("elevation_" + name + "_amplitude"),
                   *fields_.find("elevation_" + name + "_phase"), 0);
  }

  [[nodiscard]] std::string cotidal(const std::string& title, const StoredVariable& amplitude,
                                    const StoredVariable& phase, int k) const {
    FieldMap map = map_of(title, amplitude.units, read(amplitude, k));
    map.caption = "Colours are the amplitude.";
    map.lines = read(phase, k);
    map.line_units = phase.units;
    // Where there is next to no wave, its phase is noise.
    const std::vector<double>& sizes = map.views[0].colours.values;
    for (std::size_t n = 0; n < sizes.size(); ++n) {
      if (!(sizes[n] > 2e-3 * map.extremes.high + 1e-12)) map.lines.values[n] = NAN;
    }
    return render(map);
  }

  static void add_arrows(MapView& view, const Slice& u, const Slice& v) {
    view.u = u.thinned(moving_points);
    view.v = v.thinned(moving_points);
  }

  std::string animation(const StoredVariable& variable, bool with_strip) {
    FieldMap map = blank(title_of(variable), variable.units, moving_points);
    const bool with_flow = has_flow() && variable.name == "elevation";
    double most_motion = 0;
    for (const int index : spread(variable.count, most_views)) {
      const Slice field = read(variable, index);
      map.extremes.include(field.values);
      map.views.push_back({field.thinned(moving_points), "t = " + run_.time_label(index)});
      if (!with_flow) continue;
      const Slice u = read(*u_, index), v = read(*v_, index);
      add_arrows(map.views.back(), u, v);
      raise_to_speed(strongest_, u, v);
      // The view that is seen first should not be that of slack water.
      if (const double now = motion(map.views.back()); now > most_motion) {
        most_motion = now;
        map.first_view = map.views.size() - 1;
      }
    }
    if (run_.is_periodic()) {
      map.title += ", through one period";
    } else {
      map.first_view = map.views.size() - 1;
      map.probes = run_.probes;
    }
    if (variable.count > most_views)
      map.caption = format("%d of the %d stored times.", most_views, variable.count);
    if (map.views.size() == 1) map.caption = "At " + map.views[0].label + ".";
    if (with_strip) map.strip_id = variable.name;
    choose_palette(map, variable.name);
    return render(map);
  }

  [[nodiscard]] std::string still(const StoredVariable& variable) const {
    FieldMap map = map_of(title_of(variable), variable.units, read(variable));
    choose_palette(map, variable.name);
    if (is_one_of(variable.name, {"wet_fraction", "water_share"})) map.scale = {0, 1};
    if (variable.name == "contact") {
      map.palette = Palette::signed_values;
      map.classes = {"lower", "free", "upper"};
    }
    if (is_one_of(variable.name,
                  {"level", "level_mean", "pressure", "pressure_mean", "potential", "u"})) {
      map.lines = map.views[0].colours;
      map.line_units = variable.units;
    }
    if (is_one_of(variable.name, {"bed", "film", "contact", "content"})) map.probes = run_.probes;
    return render(map);
  }

  static void raise_to_speed(Slice& speed, const Slice& u, const Slice& v) {
    if (speed.values.empty()) speed = {u.points, std::vector<double>(u.values.size(), NAN)};
    for (std::size_t k = 0; k < u.values.size(); ++k) {
      const double here = std::sqrt(u.values[k] * u.values[k] + v.values[k] * v.values[k]);
      if (here > speed.values[k] || std::isnan(speed.values[k])) speed.values[k] = here;
    }
  }

  [[nodiscard]] std::string flow(const std::string& title, const StoredVariable& east,
                                 const StoredVariable& north) const {
    const Slice u = read(east), v = read(north);
    Slice speed;
    raise_to_speed(speed, u, v);
    FieldMap map = map_of(title, east.units, speed);
    if (map.extremes.high < 1e-10) return "";
    map.palette = Palette::speed;
    add_arrows(map.views[0], u, v);
    return render(map);
  }

  [[nodiscard]] std::string tidal_current(const std::string& name) const {
    const Slice major = read(*fields_.find("current_" + name + "_major"));
    Slice u = read(*fields_.find("current_" + name + "_inclination")), v = u;
    for (std::size_t k = 0; k < u.values.size(); ++k) {
      u.values[k] = major.values[k] * std::cos(u.values[k] * M_PI / 180);
      v.values[k] = major.values[k] * std::sin(v.values[k] * M_PI / 180);
    }
    FieldMap map = map_of("Tidal current: " + name, "m s-1", major);
    map.caption =
        "The semi-major axis of the current's ellipse. The water runs both ways along it.";
    map.palette = Palette::speed;
    add_arrows(map.views[0], u, v);
    return render(map);
  }

  [[nodiscard]] std::string currents() const {
    if (run_.has_constituents()) {
      return tidal_current(leading_constituents(run_).front()) +
             flow("Mean current", *fields_.find("u_mean"), *fields_.find("v_mean"));
    }
    if (!has_flow()) return "";
    if (u_->axis == Axis::none) return flow("Current", *u_, *v_);
    if (strongest_.values.empty()) return "";
    FieldMap map = map_of("Strongest current", u_->units, strongest_);
    map.caption = format("The largest speed at the %d times of the animation.",
                         std::min(u_->count, most_views));
    map.palette = Palette::speed;
    const StoredVariable *const u = fields_.find("u_mean"), *const v = fields_.find("v_mean");
    return render(map) + (u != nullptr && v != nullptr ? flow("Mean current", *u, *v) : "");
  }

  const Run& run_;
  const StoredFields& fields_;
  const StoredVariable *u_, *v_;
  Slice bed_, strongest_;
};

}  // namespace

std::string field_maps(const Run& run) { return Atlas(run).all(); }

}  // namespace ampotis::detail::html
