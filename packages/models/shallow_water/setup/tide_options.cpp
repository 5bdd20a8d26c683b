#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/analysis_plan.hpp>

namespace ampotis::detail::shallow_water {
namespace {

void require_entry(bool holds, const std::string& entry, const std::string& cause) {
  if (!holds) throw InputError(entry, cause);
}

void check_prediction(const Options& options) {
  const PredictionOptions& prediction = options.tides.prediction;
  if (!prediction.start && !prediction.end) return;
  const std::string list = "Output/Prediction";
  require_entry(prediction.start.has_value(), list + "/Start", "is missing; End needs it");
  require_entry(prediction.end.has_value(), list + "/End", "is missing; Start needs it");
  require_entry(prediction.start->zone.has_value() == prediction.end->zone.has_value(), list,
                "only one of Start and End has a time zone; give both theirs");
  require_entry(prediction.end->utc() >= prediction.start->utc(), list + "/End",
                "is before the Start");
  const bool has_constants = options.time.end
                                 ? options.time.start && options.tides.analysis.is_wanted()
                                 : !options.time.period && !options.is_steady();
  require_entry(has_constants, list,
                "needs Time/Constituents, or a transient run with Time/Start and Output/Analysis");
  const auto probes = static_cast<double>(options.output.probes.size());
  require_entry(probes > 0, list, "needs Output/Probes or a Probe File");
  require_entry(prediction.rows() * (probes + 1) <= most_table_cells, list,
                format("asks for %.0f times at %.0f probes, but a table holds at most %.0f values. "
                       "Lengthen the Step, or shorten the span",
                       prediction.rows(), probes, most_table_cells));
  const double most_days = most_table_cells / (16 * probes);  // Four turns a day, in four columns.
  require_entry(
      prediction.end->utc() - prediction.start->utc() <= 86400 * most_days, list + "/End",
      format("is too late: a table holds the high and low waters of %.0f days at these probes",
             most_days));
}

void check_analysis(const Options& options, const Log& log) {
  const AnalysisOptions& analysis = options.tides.analysis;
  require_entry(analysis.is_wanted() || !analysis.from, "Output/Analysis/Constituents",
                "is missing; give All, or names such as M2, S2, M4");
  if (!analysis.is_wanted()) return;
  require_entry(options.time.end.has_value(), "Output/Analysis",
                "needs Time/End; other runs give their harmonics anyway");
  require_entry(analysis.from.value_or(0) < *options.time.end, "Output/Analysis/From",
                "must be before Time/End");
  const double ramp = options.time.ramp.value_or(0);
  require_entry(ramp < *options.time.end, "Time/Ramp", "leaves no time for Output/Analysis");
  const AnalysisPlan plan(options, first_recorded_step(options, ramp));
  log.line(format("The analysis can separate %zu lines", plan.unknowns));
}

}  // namespace

void declare_date(Schema& list, const std::string& name, std::optional<Date>& date,
                  const std::string& help) {
  std::string unused;
  Schema::Option& option = list.add(name, unused, help);
  option.type = "date";
  option.read = [&date](const DeckNode& node, const std::string& path, const DeckFiles& /*files*/) {
    date = parse_date(node.value);
    require_entry(date.has_value(), path,
                  '"' + node.value +
                      "\" is no date; write it like 2025-07-01T00:00Z, or with an offset from UTC "
                      "like 2025-07-01T00:00-07:00");
  };
}

void declare_sea_sources(Schema& boundary, SeaSources& sources) {
  boundary
      .add("Tide Atlas", sources.atlas,
           "In place of a Tide File: TPXO, FES or EOT in NetCDF, as one file, a folder, or a "
           "name with * for a file for each constituent.")
      .type = "file";
  LevelSeriesRequest& series = sources.series;
  boundary.list(
      "Level Series", "With End: measured levels, added to Elevation.", [&](Schema& list) {
        list.add("File", series.file, "CSV with dates and levels, as NOAA exports it.").type =
            "file";
        list.add("Column", series.column, "The title of the levels, if there is a choice.");
        list.add("Unit", series.unit, "m, cm, mm or ft, unless that title has it.");
        list.add("Time Zone", series.time_zone,
                 "UTC, or an offset such as -08:00, unless the file has it.");
        list.add("Largest Gap", series.largest_gap, positive, "s",
                 "The longest time between levels that is bridged; by default two hours.");
      });
}

void declare_tide_output(Schema& list, TideOutput& output) {
  list.list("Prediction", "Dated levels, and high and low waters, at the probes.",
            [&](Schema& prediction) {
              declare_date(
                  prediction, "Start", output.prediction.start,
                  "In ISO 8601, such as 2025-07-01T00:00Z. The tables keep its time zone.");
              declare_date(prediction, "End", output.prediction.end, "The same.");
              prediction.add("Step", output.prediction.step, positive, "s",
                             "Between the rows of prediction.csv.");
            });
  list.list("Analysis", "With End: harmonic constants, as maps and at the probes and sections.",
            [&](Schema& analysis) {
              analysis.add(
                  "Constituents", output.analysis.constituents,
                  "Those to fit, such as M2, S2, M4; or All that the record can separate.");
              analysis.add("From", output.analysis.from, non_negative, "s",
                           "The start of the record; by default after the ramp and the settling.");
            });
  list.lists("Sections", output.sections, "Lines through which the discharge is reported.",
             [](Schema& section, SectionLine& item) {
               section
                   .add("Line", item.line, any_number, "m",
                        "Points {x1, y1, x2, y2, ...}; also in degrees, if the bed is. Flow from "
                        "its left to its right is positive. In one dimension, {x}.")
                   .required();
             });
}

void check_tide_options(const Options& options, Log& log) {
  require_entry(!options.time.start || options.time.end, "Time/Start",
                "dates a transient run, and needs an End; Output/Prediction has its own Start");
  check_analysis(options, log);
  check_prediction(options);
  for (const auto& [entry, date] : {std::pair{"Time/Start", options.time.start},
                                    {"Output/Prediction/Start", options.tides.prediction.start}}) {
    if (date && !date->zone) {
      log.warn(concat(entry, " has no time zone, and is taken as UTC. End it with Z, or with an ",
                      "offset such as -08:00"));
    }
  }
}

}  // namespace ampotis::detail::shallow_water
