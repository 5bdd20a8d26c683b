// The fields of a 1D run or a narrow strip, and the vectors of a matrix problem, as curves.
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/axes.hpp>
#include <ampotis/io/report/markup.hpp>
#include <ampotis/io/report/run.hpp>

namespace ampotis::detail::html {
namespace {

std::vector<double> middle_row(const Run& run, const StoredVariable& variable, int index) {
  const Slice slice = run.read(variable, index);
  const auto first = slice.values.begin() + slice.points.box().offset(0, slice.points.ny / 2);
  return {first, first + slice.points.nx};
}

Curve profile(const Run& run, const StoredVariable& variable, int index, const std::string& name) {
  Curve curve{name, {}, middle_row(run, variable, index)};
  for (int i = 0; i < run.fields.points().nx; ++i) curve.x.push_back(run.fields.points().x(i));
  if (run.fields.dimension() == 0) curve.style = Curve::Style::joined_dots;
  return curve;
}

// The times that are drawn may miss a short peak.
void add_envelope(const Run& run, const StoredVariable& variable, Chart& chart) {
  const int most_times = std::clamp(1e7 / run.fields.points().size(), 24.0, 400.0);
  Curve lowest = profile(run, variable, 0, ""), highest = lowest;
  for (const int index : spread(variable.count, most_times)) {
    const std::vector<double> values = middle_row(run, variable, index);
    for (std::size_t i = 0; i < values.size(); ++i) {
      lowest.y[i] = std::fmin(lowest.y[i], values[i]);
      highest.y[i] = std::fmax(highest.y[i], values[i]);
    }
  }
  highest.name = "extremes";
  lowest.style = highest.style = Curve::Style::guide;
  chart.curves.insert(chart.curves.end(), {lowest, highest});
}

// Where there is next to no wave, its phase is noise.
void drop_noise(std::vector<double>& phases, const std::vector<double>& amplitudes) {
  Range sizes;
  sizes.include(amplitudes);
  for (std::size_t i = 0; i < phases.size(); ++i) {
    if (!(amplitudes[i] > 1e-6 * sizes.high)) phases[i] = NAN;
  }
}

// A phase that passes 360 degrees goes on rising, and does not jump.
void unwind(std::vector<double>& phases) {
  double before = 150;
  for (double& phase : phases) {
    if (std::isfinite(phase)) before = phase = before + std::remainder(phase - before, 360);
  }
}

Chart profile_chart(const Run& run, const StoredVariable& variable) {
  Chart chart{title_of(variable),
              run.fields.dimension() == 0 ? Measure{"row"} : Measure{"x", "m"},
              {heading(variable.name), variable.units}};
  const StoredVariable* const bed = run.fields.find("bed");
  if (bed != nullptr && (variable.name == "level" || variable.name == "elevation")) {
    Curve ground = profile(run, *bed, 0, "bed");
    ground.style = Curve::Style::ground;
    Range heights, surface;
    heights.include(ground.y);
    surface.include(middle_row(run, variable, 0));
    if (variable.name == "level" || heights.high > surface.low) chart.curves.push_back(ground);
  }
  if (variable.axis == Axis::none) {
    chart.curves.push_back(profile(run, variable, 0, ""));
    if (variable.name == "contact") chart.caption = variable.long_name + ".";
  } else if (variable.axis == Axis::time) {
    chart.in_sequence = true;
    if (run.is_periodic()) chart.title += ", through one period";
    for (const int index : spread(variable.count, most_curves)) {
      chart.curves.push_back(profile(run, variable, index, run.time_label(index)));
    }
    if (variable.count > most_curves) add_envelope(run, variable, chart);
  } else {
    for (const int k : leading_harmonics(run, variable)) {
      chart.curves.push_back(profile(run, variable, k, format("harmonic %d", k + 1)));
      if (const StoredVariable* const amplitude = sibling(run, variable, "_phase", "_amplitude")) {
        drop_noise(chart.curves.back().y, middle_row(run, *amplitude, k));
        unwind(chart.curves.back().y);
      }
    }
  }
  return chart;
}

std::string constituent_profiles(const Run& run) {
  Chart amplitudes{"Amplitude of the surface", {"x", "m"}, {"Amplitude", "m"}};
  Chart phases{"Greenwich phase lag of the surface", {"x", "m"}, {"Phase lag", "degree"}};
  Chart currents{"Amplitude of the current", {"x", "m"}, {"Semi-major axis", "m s-1"}};
  for (const std::string& name : leading_constituents(run)) {
    const auto add = [&](Chart& chart, const std::string& variable) {
      chart.curves.push_back(profile(run, *run.fields.find(variable), 0, name));
    };
    add(amplitudes, "elevation_" + name + "_amplitude");
    add(phases, "elevation_" + name + "_phase");
    add(currents, "current_" + name + "_major");
    drop_noise(phases.curves.back().y, amplitudes.curves.back().y);
    unwind(phases.curves.back().y);
  }
  return render(amplitudes) + render(phases) + render(currents);
}

}  // namespace

std::string field_profiles(const Run& run) {
  const StoredVariable* const across = run.fields.find("v");
  const bool has_flow = across != nullptr;
  Range sideways;
  if (has_flow) sideways.include(middle_row(run, *across, across->count - 1));
  std::string figures = constituent_profiles(run), ground;
  for (const StoredVariable& variable : run.fields.variables()) {
    const std::string start = variable.name.substr(0, 2);
    if (variable.name == "water_share" || !constituent_of(run, variable).empty()) continue;
    if (run.has_constituents() && variable.name == "v_mean") continue;
    if (has_flow &&
        (start == "u_" || start == "v_" || (start == "v" && sideways.magnitude() < 1e-13)))
      continue;
    (variable.name == "bed" ? ground : figures) += render(profile_chart(run, variable));
  }
  return figures + ground;
}

}  // namespace ampotis::detail::html
