// Probes, and their comparison with gauges.
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/axes.hpp>
#include <ampotis/io/report/markup.hpp>
#include <ampotis/io/report/run.hpp>
#include <map>

namespace ampotis::detail::html {
namespace {

// A curve reads one slice for each of its times.
constexpr double most_values_read = 3e7;
// No field is truly this small in SI units.
constexpr double rounding_level = 1e-13;

std::string field_units(const Run& run, const std::string& name) {
  const StoredVariable* const variable = run.fields.find(name);
  return variable == nullptr ? "" : variable->units;
}

// A probe on land takes the nearest water.
Point in_water(const Slice& bed, Point place) {
  if (bed.values.empty() || !std::isnan(bed.interpolate(place))) return place;
  Point nearest = place;
  double least = HUGE_VAL;
  for (int j = 0; j < bed.points.ny; ++j) {
    for (int i = 0; i < bed.points.nx; ++i) {
      const double dx = bed.points.x(i) - place.x, dy = bed.points.y(j) - place.y;
      if (dx * dx + dy * dy >= least || std::isnan(bed.at(i, j))) continue;
      least = dx * dx + dy * dy;
      nearest = {bed.points.x(i), bed.points.y(j)};
    }
  }
  return nearest;
}

std::vector<Curve> stored_curves(const Run& run, const StoredVariable& variable,
                                 const std::vector<NamedPoint>& probes) {
  const int most = std::clamp(most_values_read / run.fields.points().size(), 24.0, 1000.0);
  std::vector<Curve> curves;
  curves.reserve(probes.size());
  for (const NamedPoint& probe : probes)
    curves.push_back({probe.name, {}, {}, Curve::Style::joined_dots});
  for (const int index : spread(variable.count, most)) {
    const Slice field = run.read(variable, index);
    for (std::size_t p = 0; p < probes.size(); ++p) {
      curves[p].x.push_back(run.fields.times()[index]);
      curves[p].y.push_back(field.interpolate(probes[p].position));
    }
  }
  return curves;
}

bool all_zero(const std::vector<Curve>& curves) {
  Range range;
  for (const Curve& curve : curves) range.include(curve.y);
  return range.magnitude() < rounding_level;
}

std::string probe_curves(const Run& run) {
  // The series has each probe's own layer, which the stored fields have not.
  if (const Summary& table = member(run["tables"], "series");
      !member(run["results"], "flows").children().empty()) {
    return render(table_chart(table, "Head at the probes", {"Head", "m"}, most_curves));
  }
  if (run.fields.times().size() < 2 || run.probes.empty()) return "";
  const StoredVariable* const stored_bed = run.fields.find("bed");
  const Slice bed = stored_bed == nullptr || run.is_periodic() ? Slice{} : run.read(*stored_bed);
  std::vector<NamedPoint> shown;
  for (const int k : spread(run.probes.size(), most_curves)) {
    shown.push_back({run.probes[k].name, in_water(bed, run.probes[k].position)});
  }
  std::string figures;
  for (const StoredVariable& variable : run.fields.variables()) {
    if (variable.axis != Axis::time) continue;
    Chart chart{title_of(variable), {"Time", "s"}, {heading(variable.name), variable.units}};
    if (const Summary& table = member(run["tables"], "series");
        variable.name == "elevation" && !table.children().empty()) {
      figures += render(table_chart(table, chart.title, chart.y, most_curves));
      continue;
    }
    for (const NamedPoint& probe : shown) {
      const Summary& series = member(member(run["probes"], probe.name), variable.name);
      if (!is_series(series)) continue;
      chart.curves.push_back(run.curve_of(series));
      chart.curves.back().name = probe.name;
    }
    if (chart.curves.empty()) {
      chart.curves = stored_curves(run, variable, shown);
      chart.caption = format("At %zu stored times. ", chart.curves[0].x.size());
    }
    if (shown.size() < run.probes.size())
      chart.caption += format("%zu of the %zu probes.", shown.size(), run.probes.size());
    if (!all_zero(chart.curves)) figures += render(chart);
  }
  return figures;
}

struct ProbeColumn {
  std::string name, units;
  std::vector<double> values;
  double resolution = 0;  // The least difference to show, if four digits are not the rule.
};

// A single value for each field; if they are periodic, the main figures of the first.
std::vector<ProbeColumn> probe_columns(const Run& run, std::string& title) {
  const Summary& probes = run["probes"];
  std::vector<ProbeColumn> columns;
  for (const Summary& field : probes.children().front().children()) {
    const std::string& name = field.name();
    const std::string units = field_units(run, name);
    if (!is_series(field)) {
      columns.push_back({heading(name), units, column_of(probes, name)});
      continue;
    }
    const StoredVariable* const amplitudes = run.fields.find(name + "_amplitude");
    const int k = amplitudes == nullptr ? 0 : leading_harmonics(run, *amplitudes)[0];
    title = heading(name) + format(" at the probes, with harmonic %d", k + 1);
    columns = {{"Mean", units, {}},
               {"Lowest", units, {}},
               {"Highest", units, {}},
               {"Amplitude", units, {}},
               {"Phase lag", "degree", {}}};
    for (const Summary& probe : probes.children()) {
      int column = 0;
      for (const char* const key : {"mean", "min", "max", "amplitude", "phase"}) {
        const Summary& node = member(member(probe, name), key);
        columns[column++].values.push_back(
            value_of(node.is_array() ? member(node, std::to_string(k)) : node));
      }
    }
    break;
  }
  return columns;
}

// Columns in one unit share its multiple and their decimals.
void append_columns(Table& table, const std::vector<ProbeColumn>& columns, bool share_units) {
  for (const ProbeColumn& column : columns) {
    Range range;
    for (const ProbeColumn& other : columns) {
      if (&other == &column || (share_units && other.units == column.units))
        range.include(other.values);
    }
    const double magnitude =
        range.empty() || range.magnitude() < rounding_level ? 1 : range.magnitude();
    const bool is_angle = column.units == "degree";
    const Unit unit = Unit::fitting(column.units, is_angle ? 360 : magnitude);
    const double digit = column.resolution > 0 ? column.resolution : magnitude / 1000;
    const int decimals =
        is_angle ? 1 : std::clamp(-std::floor(std::log10(digit / unit.size)), 0.0, 6.0);
    table.columns.push_back(">" + with_unit(column.name, unit.symbol));
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
      table.rows[row].push_back(fixed(column.values[row] / unit.size, decimals));
    }
  }
}

std::string probe_table(const Run& run) {
  if (run["probes"].children().empty()) return "";
  Table table{run.fields.times().empty() ? "Values at the probes" : "Last values at the probes",
              {">No.", "Probe"}};
  std::map<std::string, std::size_t> places;
  for (std::size_t k = 0; k < run.probes.size(); ++k) places[run.probes[k].name] = k;
  std::vector<ProbeColumn> position{{"x", "m", {}, run.fields.points().dx / 10},
                                    {"y", "m", {}, run.fields.points().dy / 10}};
  for (const Summary& probe : run["probes"].children()) {
    const auto found = places.find(probe.name());
    const bool known = found != places.end();
    table.rows.push_back({known ? std::to_string(found->second + 1) : "", probe.name()});
    position[0].values.push_back(known ? run.probes[found->second].position.x : NAN);
    position[1].values.push_back(known ? run.probes[found->second].position.y : NAN);
  }
  position.resize(run.fields.dimension());
  append_columns(table, position, true);
  append_columns(table, probe_columns(run, table.title), run.is_periodic());
  return render(table);
}

std::string against_observed(const std::string& title, const Measure& measure,
                             const std::vector<double>& observed,
                             const std::vector<double>& errors) {
  Curve gauges{"gauges", observed, observed, Curve::Style::dots};
  for (std::size_t k = 0; k < errors.size(); ++k) gauges.y[k] += errors[k];
  Range range;
  range.include(gauges.x);
  range.include(gauges.y);
  range = range.opened();
  const std::vector<double> ends{range.low - 0.05 * range.span(), range.high + 0.05 * range.span()};
  return render(Chart{title,
                      {"Observed " + measure.name, measure.units},
                      {"Computed " + measure.name, measure.units},
                      {{"agreement", ends, ends, Curve::Style::guide}, gauges}});
}

std::string constituent_figures(const Summary& constituent) {
  const std::string& name = constituent.name();
  const Summary& stations = member(constituent, "stations");
  const auto column = [&](const char* key) { return column_of(stations, key); };
  Table table{name + " at each gauge", {"Gauge"}};
  for (const Summary& station : stations.children()) table.rows.push_back({station.name()});
  append_columns(table,
                 {{"Observed amplitude", "m", column("observed_amplitude")},
                  {"Computed", "m", column("amplitude")},
                  {"Observed phase", "degree", column("observed_phase")},
                  {"Computed", "degree", column("phase")},
                  {"Phase error", "degree", column("phase_error")},
                  {"Error", "m", column("error")}},
                 true);
  return against_observed(name + " amplitude", {"amplitude", "m"}, column("observed_amplitude"),
                          column("amplitude_error")) +
         against_observed(name + " phase lag", {"phase", "degree"}, column("observed_phase"),
                          column("phase_error")) +
         render(table);
}

}  // namespace

std::string probe_figures(const Run& run) {
  return probe_curves(run) + (run.has_constituents() ? constituent_tables(run) : probe_table(run));
}

std::string gauge_figures(const Run& run) {
  Table table{"Errors by constituent", {"Constituent", ">Gauges"}};
  if (run.is_periodic()) table.columns.emplace_back(">Harmonic");
  table.note =
      "A gauge's error is the largest difference between the computed and the observed curve of a "
      "constituent, so it counts both amplitude and phase.";
  std::string figures;
  const Summary& gauges = run["gauges"];
  for (const Summary& constituent : gauges.children()) {
    table.rows.push_back({constituent.name(), text_of(member(constituent, "count"))});
    if (run.is_periodic()) table.rows.back().push_back(text_of(member(constituent, "harmonic")));
    figures += constituent_figures(constituent);
  }
  append_columns(table,
                 {{"Median", "m", column_of(gauges, "median_error")},
                  {"Root mean square", "m", column_of(gauges, "rms_error")},
                  {"Largest", "m", column_of(gauges, "largest_error")}},
                 true);
  return render(table) + figures;
}

}  // namespace ampotis::detail::html
