// A layered aquifer's flows in and out, and the fit to observed heads.
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/axes.hpp>
#include <ampotis/io/report/markup.hpp>
#include <ampotis/io/report/run.hpp>

namespace ampotis::detail::html {
namespace {

std::string in_and_out_table(const Summary& terms, const std::string& title,
                             const std::string& units) {
  if (terms.children().empty()) return "";
  Table table{title, {"Term", ">In", ">Out"}};
  double in = 0, out = 0;
  for (const Summary& term : terms.children()) {
    table.rows.push_back(
        {term.name(), text_of(member(term, "in"), units), text_of(member(term, "out"), units)});
    in += value_of(member(term, "in"));
    out += value_of(member(term, "out"));
  }
  if (terms.name() != "packages")
    table.rows.push_back({"Total", quantity(in, units), quantity(out, units)});
  return render(table);
}

std::string net_flow_chart(const Run& run) {
  const Summary& budget = member(run["tables"], "budget");
  const std::vector<double> times = values_of(member(budget, "time"));
  if (times.size() < 2) return "";
  Chart chart{"Net flows into the aquifer", {"Time", "s"}, {"Flow", "m3 s-1"}};
  chart.caption = "Means over each step. Water that leaves storage counts as an inflow.";
  for (const Summary& term : member(run["results"], "flows").children()) {
    std::vector<double> net = values_of(member(budget, term.name() + "_in"));
    const std::vector<double> out = values_of(member(budget, term.name() + "_out"));
    for (std::size_t k = 0; k < net.size(); ++k) net[k] -= out[k];
    if (chart.curves.size() < most_curves) chart.curves.push_back({term.name(), times, net});
  }
  return render(chart);
}

std::string observed_head_chart(const Run& run) {
  const Summary& table = member(run["tables"], "residuals");
  const std::vector<double> observed = values_of(member(table, "observed"));
  if (observed.empty()) return "";
  const auto [least, most] = std::minmax_element(observed.begin(), observed.end());
  return render(Chart{"Computed against observed heads",
                      {"Observed", "m"},
                      {"Computed", "m"},
                      {{"", observed, values_of(member(table, "computed")), Curve::Style::dots},
                       {"", {*least, *most}, {*least, *most}, Curve::Style::guide}},
                      "The dashed line is a perfect fit. residuals.csv lists each point."});
}

}  // namespace

std::string aquifer_figures(const Run& run) {
  const Summary& results = run["results"];
  const bool has_steps = !run["steps"].children().empty();
  return in_and_out_table(member(results, "flows"), has_steps ? "Flows in the last step" : "Flows",
                          "m3 s-1") +
         in_and_out_table(member(results, "packages"), "The same, one by one", "m3 s-1") +
         in_and_out_table(member(results, "volumes"), "Volumes over all steps", "m3") +
         net_flow_chart(run) + observed_head_chart(run);
}

}  // namespace ampotis::detail::html
