// The deck's entries for dates, atlases, series, predictions, sections and harmonic analysis.
#pragma once

#include <ampotis/core/detail/dates.hpp>
#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/detail/schema.hpp>
#include <ampotis/core/detail/tide_files.hpp>

namespace ampotis::detail::shallow_water {

struct Options;

/// The summary holds each table whole.
inline constexpr double most_table_cells = 4e6;

struct PredictionOptions {
  std::optional<Date> start, end;
  double step = 3600;

  [[nodiscard]] bool is_wanted() const { return start.has_value(); }
  /// Both ends count.
  [[nodiscard]] double rows() const {
    return std::floor((end->utc() - start->utc()) / step + 1e-9) + 1;
  }
};

struct AnalysisOptions {
  std::string constituents;
  std::optional<double> from;

  [[nodiscard]] bool is_wanted() const { return !constituents.empty(); }
};

struct SectionLine {
  std::string name;
  std::vector<double> line;  ///< x and y by turns; in metres once the deck has been read.

  [[nodiscard]] std::string entry() const { return "Output/Sections/" + name + "/Line"; }
};

struct TideOutput {
  PredictionOptions prediction;
  AnalysisOptions analysis;
  std::vector<SectionLine> sections;
};

/// Files that give a boundary its level, besides a tide file. Each is empty if not given.
struct SeaSources {
  std::string atlas;
  LevelSeriesRequest series;
};

void declare_sea_sources(Schema& boundary, SeaSources& sources);
/// An entry that holds a date in ISO 8601.
void declare_date(Schema& list, const std::string& name, std::optional<Date>& date,
                  const std::string& help);
/// In the list Output.
void declare_tide_output(Schema& list, TideOutput& output);

/// Throws InputError for entries that do not suit the kind of run. Warns of dates without a zone.
void check_tide_options(const Options& options, Log& log);

}  // namespace ampotis::detail::shallow_water
