// Predicted tides, datums, and the flow through sections.
#include <ampotis/core/detail/dates.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/axes.hpp>
#include <ampotis/io/report/markup.hpp>
#include <ampotis/io/report/run.hpp>

namespace ampotis::detail::html {
namespace {

double seconds_of(const Summary& time) {
  const auto* const text = std::get_if<std::string>(&time.scalar());
  return text == nullptr ? value_of(time) : parse_date(*text).value_or(Date{NAN, {}}).utc();
}

std::string prediction_chart(const Run& run) {
  // Two cycles of springs and neaps, in which single tides can still be told apart.
  constexpr double longest = 31 * 86400;
  return render(table_chart(member(run["tables"], "prediction"), "Predicted tide", {"Level", "m"},
                            3, longest));
}

std::string datum_table(const Run& run) {
  Table table{"Tidal datums", {"Probe"}};
  table.note = "In metres above the bed's datum, from the tide of 1983 to 2001.";
  for (const Summary& probe : run["datums"].children()) {
    table.rows.push_back({probe.name()});
    for (const Summary& datum : probe.children()) {
      if (table.rows.size() == 1) table.columns.push_back(">" + datum.name());
      table.rows.back().push_back(fixed(value_of(datum), 3));
    }
  }
  return render(table);
}

std::string section_chart(const Run& run) {
  const Measure discharge{"Discharge", "m3 s-1"};
  Chart chart = table_chart(member(run["tables"], "discharges"), "Discharge through the sections",
                            discharge, most_curves);
  for (const Summary& section : run["sections"].children()) {
    const Summary& series = member(section, "discharge");
    if (!is_series(series) || chart.curves.size() == most_curves) continue;
    chart.curves.push_back(run.curve_of(series));
    chart.curves.back().name = section.name();
  }
  return render(chart);
}

std::string section_table(const Run& run) {
  Table table{"Sections", {"Section", ">Mean discharge", ">Tidal prism", ">Largest prism"}};
  table.note = "Flow from the left of a section's line to its right is positive.";
  for (const Summary& section : run["sections"].children()) {
    const Summary& discharge = member(section, "discharge");
    table.rows.push_back(
        {section.name(),
         text_of(discharge.children().empty() ? discharge : member(discharge, "mean"), "m3 s-1"),
         text_of(member(section, "tidal_prism"), "m3"),
         text_of(member(section, "largest_prism"), "m3")});
  }
  return render(table);
}

}  // namespace

Chart table_chart(const Summary& table, const std::string& title, const Measure& measure, int most,
                  double longest) {
  Chart chart{title, {"Time", "s"}, measure};
  const std::list<Summary>& times = member(table, "time").children();
  if (times.empty()) return chart;
  const bool is_dated = std::holds_alternative<std::string>(times.front().scalar());
  const double origin = is_dated ? seconds_of(times.front()) : 0;
  if (is_dated) chart.caption = "From " + text_of(times.front()) + ". ";
  std::vector<double> x;
  for (const Summary& time : times) {
    if (seconds_of(time) - origin > longest) break;
    x.push_back(seconds_of(time) - origin);
  }
  if (x.size() < times.size()) chart.caption += format("The first %.0f days. ", longest / 86400);
  const std::size_t places = table.children().size() - 1;
  for (const int k : spread(places, most)) {
    const Summary& column = *std::next(table.children().begin(), k + 1);
    chart.curves.push_back({column.name(), x, values_of(column)});
    chart.curves.back().y.resize(x.size());
  }
  if (chart.curves.size() < places)
    chart.caption +=
        format("%zu of the %zu in %s.csv.", chart.curves.size(), places, table.name().c_str());
  return chart;
}

std::string tide_figures(const Run& run) { return prediction_chart(run) + datum_table(run); }

std::string section_figures(const Run& run) { return section_chart(run) + section_table(run); }

}  // namespace ampotis::detail::html
