// The summary's results, budgets and convergence. Keys that are not named here go into tables.
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/axes.hpp>
#include <ampotis/io/report/markup.hpp>
#include <ampotis/io/report/run.hpp>

namespace ampotis::detail::html {
namespace {

// Below these keys the names are the user's.
bool holds_names(const std::string& key) {
  return key == "inflow" || key == "wells" || key == "boundaries" || key == "supplies";
}

void add_result_rows(const Run& run, const Summary& node, const std::string& label,
                     const std::string& units, Table& table) {
  if (is_series(node)) {
    const auto text = [&](const char* key) { return text_of(member(node, key), units); };
    table.rows.push_back({label, text("min") + " to " + text("max") + ", mean " + text("mean")});
  } else if (const Summary& tides = member(node, "constituents"); !tides.children().empty()) {
    const Summary& first = tides.children().front();
    table.rows.push_back({label, "mean " + text_of(member(node, "mean"), units) + ", " +
                                     first.name() + " " +
                                     text_of(member(first, "amplitude"), units)});
  } else if (node.is_array() || node.children().empty()) {
    if (!text_of(node).empty()) table.rows.push_back({label, text_of(node, units)});
  } else {
    for (const Summary& child : node.children()) {
      const bool is_name = holds_names(node.name());
      const std::string own = is_name ? "" : run.units_of(child.name());
      add_result_rows(run, child, label + " › " + (is_name ? child.name() : heading(child.name())),
                      own.empty() ? units : own, table);
    }
  }
}

std::string result_table(const Run& run) {
  Table table{"Results", {"Quantity", ">Value"}};
  for (const Summary& result : run["results"].children()) {
    const std::string& key = result.name();
    if (key == "budget" || key == "free_boundary" || key == "largest_amplitude") continue;
    if (key == "flows" || key == "packages" || key == "volumes") continue;
    add_result_rows(run, result, heading(key), run.units_of(key), table);
  }
  if (table.rows.size() <= 14) return render(table);
  Table rest{"Results, continued", table.columns};
  rest.rows.assign(table.rows.end() - table.rows.size() / 2, table.rows.end());
  table.rows.resize(table.rows.size() - rest.rows.size());
  return render(table) + render(rest);
}

// Bars to either side of zero.
std::string budget_figure(const Run& run) {
  const Summary& budget = member(run["results"], "budget");
  if (budget.children().empty()) return "";
  constexpr double pitch = 26, left = 120, width = 270;
  Range range{0, 0};
  range.include(values_of(budget));
  const Ruler ruler{"", range.opened(), {}};
  const double zero = left + width * ruler.share(0);
  std::string bars;
  double y = 4;
  for (const Summary& term : budget.children()) {
    const double value = value_of(term),
                 end = std::isfinite(value) ? left + width * ruler.share(value) : zero;
    bars += svg_text(0, y + 16, heading(term.name()), "start") +
            format("<rect class='%s' x='%.1f' y='%g' width='%.1f' height='16'/>",
                   value < 0 ? "loss" : "gain", std::min(zero, end), y + 4, std::abs(end - zero)) +
            svg_text(half_page, y + 16, text_of(term, run.units_of("budget")), "end");
    y += pitch;
  }
  bars += format("<path class='axis' d='M%.1f 2V%g'/>", zero, y);
  return figure(
      run.is_periodic() ? "Budget over one period" : "Budget",
      element("svg", bars,
              format("viewBox='0 0 %g %g' role='img' aria-label='Budget'", half_page, y + 4)),
      "Gains are positive. The error is the change of storage less the other terms.");
}

// What is constant, or zero but for rounding, needs no chart.
bool varies(const Curve& curve) {
  Range range;
  range.include(curve.y);
  return !range.is_flat() && range.magnitude() > 1e-15;
}

// A chart for each result that is periodic; boundaries share one.
std::string series_charts(const Run& run, const Summary& node) {
  const std::string name = heading(node.name());
  Chart chart{name + " through one period", {"Time", "s"}, {name, run.units_of(node.name())}};
  if (is_series(node)) {
    chart.curves.push_back(run.curve_of(node));
    chart.curves[0].name.clear();
    return varies(chart.curves[0]) ? render(chart) : "";
  }
  std::string figures;
  for (const Summary& part : node.children()) {
    if (!holds_names(node.name())) {
      figures += series_charts(run, part);
    } else if (is_series(part) && chart.curves.size() < most_curves) {
      chart.curves.push_back(run.curve_of(part));
    }
  }
  return render(chart) + figures;
}

std::string step_chart(const Run& run, const std::string& key, const std::string& title) {
  const Summary& steps = run["steps"];
  return render(
      Chart{title,
            {"Time", "s"},
            {heading(key), run.units_of(key)},
            {{"", column_of(steps, "time"), column_of(steps, key), Curve::Style::joined_dots}}});
}

std::string step_charts(const Run& run) {
  if (run["steps"].children().size() < 2) return "";
  std::string figures;
  for (const Summary& column : run["steps"].children().front().children()) {
    const std::string& key = column.name();
    if (key == "time" || key == "iterations" || key == "unknowns") continue;
    if (key != "volume" && !varies({"", {}, column_of(run["steps"], key)})) continue;
    figures += step_chart(run, key, heading(key) + " by step");
  }
  return figures;
}

std::string residual_chart(const Run& run) {
  Chart chart{"Residual", {"Iteration"}, {"Residual"}};
  chart.logarithmic = true;
  double before = HUGE_VAL;
  for (const Summary& entry : run["history"].children()) {
    const std::string stage = text_of(member(entry, "stage"));
    const double iteration = value_of(member(entry, "iteration"));
    if (iteration <= before || stage != chart.curves.back().name) {
      chart.curves.push_back({stage, {}, {}, Curve::Style::joined_dots});
    }
    chart.curves.back().x.push_back(before = iteration);
    chart.curves.back().y.push_back(value_of(member(entry, "residual")));
  }
  if (chart.curves.size() > most_curves) {
    chart.caption = format("The last %d solves that were recorded.", most_curves);
    chart.curves.erase(chart.curves.begin(), chart.curves.end() - most_curves);
  }
  return render(chart);
}

std::string spectrum_chart(const Run& run) {
  const std::vector<double> sizes = values_of(member(run["results"], "largest_amplitude"));
  if (sizes.size() < 2) return "";
  Chart chart{"Largest amplitude of each harmonic",
              {"Harmonic"},
              {"Amplitude", run.units_of("largest_amplitude")},
              {{"", counting(sizes.size(), 1), sizes, Curve::Style::joined_dots}},
              "The levels resolve the solution if the last harmonics are small."};
  chart.logarithmic = true;
  return render(chart);
}

std::string effort_table(const Run& run) {
  Table table{"Effort", {"Quantity", ">Value"}};
  for (const Summary& count : run["iterations"].children()) {
    table.rows.push_back({"Iterations, " + count.name(), text_of(count)});
  }
  table.rows.push_back({"MPI ranks", text_of(run["ranks"])});
  table.rows.push_back({"Peak memory", text_of(member(run["peak_memory"], "total"), "B")});
  for (const Summary& timer : run["timers"].children()) {
    table.rows.push_back({"Time, " + timer.name(), fixed(value_of(timer), 3) + " s"});
  }
  return render(table);
}

}  // namespace

std::string result_figures(const Run& run) {
  return budget_figure(run) + aquifer_figures(run) + series_charts(run, run["results"]) +
         step_charts(run) + result_table(run);
}

std::string convergence_figures(const Run& run) {
  return residual_chart(run) + spectrum_chart(run) +
         step_chart(run, "iterations", "Iterations by step") + effort_table(run);
}

}  // namespace ampotis::detail::html
