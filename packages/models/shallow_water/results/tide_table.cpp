#include <ampotis/models/common/periodic_series.hpp>
#include <ampotis/models/shallow_water/results/high_and_low.hpp>
#include <ampotis/models/shallow_water/results/tide_table.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// The hours of 1983 to 2001: NOAA's datum epoch, and a whole turn of the moon's node.
constexpr Sampling datum_epoch{410227200, 3600, 166560};

double to_tenths_of_millimetres(double level) { return std::round(level * 1e4) / 1e4 + 0.0; }

// NOAA counts no tide of less than 3 cm, which would leave none in a nearly tideless sea.
std::vector<TurningPoint> high_and_low_waters(const Sampling& dates,
                                              const std::vector<double>& levels) {
  return turning_points(dates, levels, std::clamp(0.1 * spread_of(levels), 1e-9, 0.03));
}

double mean_level(const std::vector<TidalLine>& lines, std::size_t probe) {
  double sum = 0;
  for (const TidalLine& line : lines)
    sum += line.doodson == Doodson{} ? line.amplitudes[probe].real() : 0;
  return sum;
}

void write_datums(const TidePredictor& predictor, const std::vector<TidalLine>& lines,
                  const std::vector<NamedPoint>& probes, Summary& summary) {
  Summary& table = summary["tables"]["datums"];
  predictor.predict(datum_epoch, 10, [&](std::size_t probe, const std::vector<double>& levels) {
    const Datums datums = tidal_datums(high_and_low_waters(datum_epoch, levels));
    table["probe"].append() = probes[probe].name;
    for (const auto& [name, level] : {std::pair{"HAT", datums.hat},
                                      {"MHHW", datums.mhhw},
                                      {"MHW", datums.mhw},
                                      {"MSL", mean_level(lines, probe)},
                                      {"MLW", datums.mlw},
                                      {"MLLW", datums.mllw},
                                      {"LAT", datums.lat}}) {
      summary["datums"][probes[probe].name][name] = level;
      table[name].append() = to_tenths_of_millimetres(level);
    }
  });
}

void write_predicted_levels(const TidePredictor& predictor, const PredictionOptions& wanted,
                            const std::vector<NamedPoint>& probes, Summary& table) {
  const Sampling dates{wanted.start->utc(), wanted.step, static_cast<std::size_t>(wanted.rows())};
  std::vector<double> seconds(dates.count);
  for (std::size_t k = 0; k < dates.count; ++k) seconds[k] = static_cast<double>(k) * dates.step;
  write_time_column(seconds, wanted.start, table);
  predictor.predict(dates, 1, [&](std::size_t probe, const std::vector<double>& levels) {
    Summary& column = named_column(table, probes[probe].name);
    for (const double level : levels) column.append() = to_tenths_of_millimetres(level);
  });
}

// They are found on samples of their own, with two days to either side, so the Step plays no part.
void write_high_and_low(const TidePredictor& predictor, const PredictionOptions& wanted,
                        const std::vector<NamedPoint>& probes, Summary& table) {
  constexpr double margin = 2 * 86400, step = 1200;
  const double start = wanted.start->utc(), end = wanted.end->utc();
  const Sampling dates{start - margin, step,
                       static_cast<std::size_t>((end - start + 2 * margin) / step)};
  for (const char* const column : {"probe", "time", "type", "level"})
    table[column] = std::vector<double>{};
  predictor.predict(dates, 1, [&](std::size_t probe, const std::vector<double>& levels) {
    for (const TurningPoint& turn : high_and_low_waters(dates, levels)) {
      if (turn.time < start || turn.time > end) continue;
      table["probe"].append() = probes[probe].name;
      table["time"].append() =
          format_date(60 * std::round(turn.time / 60), wanted.start->zone.value_or(0));
      table["type"].append() = turn.is_high ? "high" : "low";
      table["level"].append() = to_tenths_of_millimetres(turn.value);
    }
  });
}

}  // namespace

void write_constants(const std::vector<TidalLine>& lines, std::size_t place,
                     const std::vector<std::string>& names, Summary& field) {
  field["mean"] = mean_level(lines, place);
  for (const std::string& name : names) {
    const Constituent* const tide = find_constituent(name);
    if (tide == nullptr || tide->doodson == Doodson{}) continue;
    for (const TidalLine& line : lines) {
      if (line.doodson != tide->doodson) continue;
      const std::complex<double> lagging =
          std::polar(1.0, tide->offset * M_PI / 180) * std::conj(line.amplitudes[place]);
      Summary& constant = field["constituents"][name];
      constant["amplitude"] = std::abs(lagging);
      constant["phase"] = phase_in_degrees(lagging.real(), lagging.imag());
    }
  }
}

void write_time_column(const std::vector<double>& seconds, const std::optional<Date>& start,
                       Summary& table) {
  Summary& column = table["time"];
  column = start ? std::vector<double>{} : seconds;
  if (!start) return;
  for (const double time : seconds)
    column.append() = format_date(start->utc() + time, start->zone.value_or(0));
}

Summary& named_column(Summary& table, const std::string& name) {
  return table[name == "time" ? "time (place)" : name];
}

void write_tide_tables(const Options& options, const std::vector<TidalLine>& lines,
                       const std::vector<std::string>& forced, Summary& summary) {
  const std::vector<NamedPoint>& probes = options.output.probes;
  if (probes.empty() || lines.empty()) return;
  const TidePredictor predictor(lines, forced);
  write_datums(predictor, lines, probes, summary);
  const PredictionOptions& wanted = options.tides.prediction;
  if (!wanted.is_wanted()) return;
  write_predicted_levels(predictor, wanted, probes, summary["tables"]["prediction"]);
  write_high_and_low(predictor, wanted, probes, summary["tables"]["high_and_low"]);
}

}  // namespace ampotis::detail::shallow_water
