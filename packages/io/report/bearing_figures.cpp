// A journal's sweep or orbit, from the summary's tables.
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/axes.hpp>
#include <ampotis/io/report/markup.hpp>
#include <ampotis/io/report/run.hpp>

namespace ampotis::detail::html {
namespace {

std::vector<double> column(const Summary& table, const std::string& name) {
  return values_of(member(table, name));
}

/// The radial clearance, or NaN if the film is a formula or a map.
double radial_clearance(const Run& run) {
  for (const Setting& setting : run.settings) {
    if (setting.given &&
        (setting.path == "Bearing/Radial Clearance" || setting.path == "Physics/Film")) {
      return parse_number(setting.value).value_or(NAN);
    }
  }
  return NAN;
}

Curve clearance_circle(double radius) {
  constexpr int corners = 120;
  Curve circle{"Clearance", {}, {}, Curve::Style::guide};
  for (int k = 0; k <= corners; ++k) {
    circle.x.push_back(radius * std::cos(2 * M_PI * k / corners));
    circle.y.push_back(radius * std::sin(2 * M_PI * k / corners));
  }
  return circle;
}

/// `clearance` may be NaN.
std::string centre_chart(const std::string& title, const Curve& path, double clearance,
                         const std::string& caption) {
  Chart chart{title, {"x", "m"}, {"y", "m"}, {path}, caption};
  chart.is_plane = true;
  chart.curves.push_back({"First", {path.x.front()}, {path.y.front()}, Curve::Style::dots});
  if (std::isfinite(clearance)) chart.curves.push_back(clearance_circle(clearance));
  return render(chart);
}

Curve centre_path(const Summary& table, Curve::Style style) {
  return {"Centre", column(table, "position_x"), column(table, "position_y"), style};
}

std::string sweep_charts(const Run& run, const Summary& table) {
  std::vector<double> along = column(table, "frequency");
  if (along.empty()) return "";
  for (double& speed : along) speed *= 30 / M_PI;
  Range speeds;
  speeds.include(along);
  const Measure swept = speeds.is_flat() ? Measure{"Load", "N"} : Measure{"Speed", "rpm"};
  if (speeds.is_flat()) along = column(table, "load");

  std::string figures =
      centre_chart("Locus of the journal", centre_path(table, Curve::Style::joined_dots),
                   radial_clearance(run), "The maps show the last point.");
  for (const auto& [letter, name] : {std::pair{"k", "stiffness"}, {"c", "damping"}}) {
    Chart chart{heading(name), swept, {heading(name), run.units_of(name)}};
    for (const std::string part : {"xx", "xy", "yx", "yy"}) {
      chart.curves.push_back(
          {part, along, column(table, letter + part), Curve::Style::joined_dots});
    }
    figures += render(chart);
  }
  for (const char* key :
       {"critical_mass", "whirl_ratio", "minimum_film", "power_loss", "side_flow", "temperature"}) {
    Chart chart{heading(key),
                swept,
                {heading(key), run.units_of(key)},
                {{"", along, column(table, key), Curve::Style::joined_dots}}};
    if (key == std::string("critical_mass")) {
      chart.logarithmic = true;
      chart.caption = "A rigid rotor whirls above it. Where there is no point, none does.";
    }
    figures += render(chart);
  }
  return figures;
}

std::string orbit_charts(const Run& run, const Summary& table) {
  Curve path = centre_path(table, Curve::Style::line);
  if (path.x.empty()) return "";
  if (run.is_periodic()) {
    path.x.push_back(path.x.front());
    path.y.push_back(path.y.front());
  }
  const double clearance = radial_clearance(run);
  return (std::isfinite(clearance) ? centre_chart("Orbit in the clearance", path, clearance, "")
                                   : "") +
         centre_chart("Orbit of the journal", path, NAN, "");
}

}  // namespace

std::string bearing_figures(const Run& run) {
  return sweep_charts(run, member(run["tables"], "coefficients")) +
         orbit_charts(run, member(run["tables"], "orbit"));
}

}  // namespace ampotis::detail::html
