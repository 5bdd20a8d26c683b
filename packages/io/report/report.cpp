#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/axes.hpp>
#include <ampotis/io/report/markup.hpp>
#include <ampotis/io/report/run.hpp>
#include <ampotis/io/report/style.hpp>

namespace ampotis::detail {
namespace html {
namespace {

struct Section {
  std::string id, title, figures, note = {};
};

bool has_converged(const Run& run) { return text_of(run["converged"]) == "yes"; }

std::string card(const std::string& name, const std::string& value) {
  return value.empty() ? ""
                       : element("div", element("dt", escape(name)) + element("dd", escape(value)));
}

std::string describe_grid(const StoredFields& fields) {
  if (fields.dimension() == 0) return "";
  const Lattice& points = fields.points();
  std::string count = whole_number(points.nx), spacing = quantity(points.dx, "m");
  if (fields.dimension() == 2) {
    count += " × " + whole_number(points.ny);
    if (quantity(points.dy, "m") != spacing) spacing += " × " + quantity(points.dy, "m");
  }
  return points.nx == 1 && points.ny == 1 ? count : count + " at " + spacing;
}

std::string cards(const Run& run) {
  const std::vector<double>& times = run.fields.times();
  const double residual = value_of(run["residual"]);
  std::string markup = card("Status", has_converged(run) ? "Converged" : "Not converged");
  markup += card("Residual", number(parse_number(format("%.1e", residual)).value_or(NAN)));
  markup += card("Grid", describe_grid(run.fields));
  if (run.is_periodic()) {
    markup += card("Period", quantity(run.period, "s") +
                                 (run.levels == 0 ? "" : format(", %d levels", run.levels)));
  } else if (!times.empty()) {
    markup += card("Time reached", quantity(times.back(), "s"));
  }
  markup += card("Unknowns", text_of(run["unknowns"]));
  const double seconds = value_of(member(run["seconds"], "solve"));
  return element("dl", markup + card("Solve time", fixed(seconds, seconds < 1 ? 3 : 1) + " s"));
}

std::string notices(const Run& run) {
  constexpr std::size_t most_warnings = 40;
  std::string markup, items;
  if (!has_converged(run)) {
    markup = element(
        "div",
        "<h3>This run did not converge. The figures show its last state, not a solution.</h3>" +
            element("p", escape(text_of(run["failure"]))),
        "class='failure'");
  }
  std::size_t count = 0;
  for (const Summary& warning : run["warnings"].children()) {
    if (++count <= most_warnings) items += element("li", escape(text_of(warning)));
  }
  if (count > most_warnings)
    items += format("<li>summary.json has %zu more.</li>", count - most_warnings);
  if (count == 0) return markup;
  return markup + element("div", "<h3>Warnings</h3>" + element("ul", items), "class='warnings'");
}

std::string settings_table(const Run& run) {
  Table table{"", {"Entry", "Value", "Unit", "From", "Meaning"}};
  table.most_rows = 5000;
  table.note = "Entries that are not listed were not given, and are off or were chosen by the run.";
  std::string group;
  for (const Setting& setting : run.settings) {
    if (setting.value.empty()) continue;
    const std::size_t slash = setting.path.find('/');
    const std::string list = slash == std::string::npos ? "General" : setting.path.substr(0, slash);
    if (list != group) table.rows.push_back({group = list});
    table.rows.push_back({setting.path.substr(slash + 1), setting.value, setting.unit,
                          setting.given ? "given" : "default", setting.help});
  }
  return render(table);
}

std::string map_note(const StoredFields& fields) {
  std::string note;
  if (!fields.coordinate_system().empty())
    note = "Coordinates are in " + fields.coordinate_system() + ". ";
  return note + (fields.find("elevation") != nullptr ? "Land is grey." : "");
}

std::vector<Section> sections(const Run& run) {
  const Lattice& points = run.fields.points();
  const bool is_plane = run.fields.dimension() == 2;
  const bool is_strip = is_plane && points.ny <= 8 && points.nx > 8 * points.ny;
  return {{"profiles", is_strip ? "Along the middle" : "Solution",
           is_plane && !is_strip ? "" : field_profiles(run)},
          {"maps", "Maps", is_plane ? field_maps(run) : "", map_note(run.fields)},
          {"journal", "Journal", bearing_figures(run)},
          {"probes", "Probes", probe_figures(run)},
          {"tides", "Tide tables", tide_figures(run)},
          {"sections", "Sections", section_figures(run)},
          {"gauges", "Gauges", gauge_figures(run)},
          {"results", "Results and budgets", result_figures(run)},
          {"convergence", "Convergence", convergence_figures(run)},
          {"settings", "Settings", settings_table(run)}};
}

std::string page(const Run& run) {
  std::string links, body;
  for (const Section& section : sections(run)) {
    if (section.figures.empty()) continue;
    links += element("a", section.title, "href='#" + section.id + "'") + " ";
    body +=
        element("section",
                element("h2", section.title) + element("div", section.figures, "class='figures'") +
                    element("p", escape(section.note), "class='note'"),
                "id='" + section.id + "'");
  }
  const std::string title = escape(std::filesystem::path(run.deck).stem());
  const char* const kind = run.is_periodic()             ? ", periodic state"
                           : run.has_constituents()      ? ", tide of several constituents"
                           : !run.fields.times().empty() ? ", transient"
                           : run.fields.dimension() > 0  ? ", steady state"
                                                         : "";
  // The policy forbids the page to fetch anything.
  return "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>"
         "<meta name='viewport' content='width=device-width, initial-scale=1'>"
         "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; img-src data:; "
         "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">" +
         element("title", title + " – Ampotis") + element("style", style_sheet) +
         "</head><body class='" + (has_converged(run) ? "converged" : "failed") + "'>" +
         element("header", element("h1", title) +
                               element("p", escape(text_of(run["problem"])) + kind) +
                               element("nav", links)) +
         cards(run) + notices(run) + element("main", body) +
         element("footer",
                 escape("Computed by Ampotis " + text_of(run["version"]) + " from " + run.deck +
                        ". The numbers are in solution.nc and summary.json.")) +
         element("script", player_script) + "</body></html>\n";
}

}  // namespace
}  // namespace html

std::string html_report(const std::filesystem::path& solution, const RunRecord& record) {
  return html::page(html::Run(solution, record));
}

}  // namespace ampotis::detail
