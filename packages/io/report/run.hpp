// A finished run, as the sections of the report see it.
#pragma once

#include <ampotis/io/report/chart.hpp>
#include <ampotis/io/report/report.hpp>
#include <ampotis/io/report/stored_fields.hpp>
#include <climits>

namespace ampotis::detail::html {

/// The named member, or an empty node. Unlike a path, a name may hold a slash.
const Summary& member(const Summary& node, const std::string& name);
/// NaN if the node is not a number.
double value_of(const Summary& node);
std::vector<double> values_of(const Summary& array);
/// The member `name` of each item.
std::vector<double> column_of(const Summary& items, const std::string& name);
/// A number with its unit, a word, or the start of an array of these.
std::string text_of(const Summary& node, const std::string& units = "");
/// Whether the node has the mean, amplitudes and phases of something periodic.
bool is_series(const Summary& node);

class Run : public RunRecord {
 public:
  Run(const std::filesystem::path& solution, const RunRecord& record);

  [[nodiscard]] const Summary& operator[](const std::string& name) const {
    return member(summary, name);
  }
  [[nodiscard]] bool is_periodic() const { return period > 0; }
  /// Whether it found named constituents, which have maps such as elevation_M2_amplitude.
  [[nodiscard]] bool has_constituents() const {
    return !(*this)["constituents"].children().empty();
  }
  /// One period of a series, under the node's name.
  [[nodiscard]] Curve curve_of(const Summary& series) const;
  /// The time of a stored slice, with its unit.
  [[nodiscard]] std::string time_label(int index) const;
  /// Of a figure in the summary, by its key; empty if it has none or is not known.
  [[nodiscard]] std::string units_of(const std::string& key) const;

  /// A slice as it should be drawn. Where shallow water dries, the file has the bed for the
  /// surface;
  /// here dry cells have no value, and those that are ever dry have no mean and no harmonics.
  [[nodiscard]] Slice read(const StoredVariable& variable, int index = 0, int most = INT_MAX) const;

  StoredFields fields;
  double period = 0;
  int levels = 0;  ///< Of the period; the file may have fewer.

 private:
  double wet_depth_ = 0;
};

/// The figures of each section, as markup; empty where the run has nothing to show.
std::string field_maps(const Run& run);
std::string field_profiles(const Run& run);
std::string probe_figures(const Run& run);
std::string gauge_figures(const Run& run);
std::string constituent_tables(const Run& run);
std::string tide_figures(const Run& run);
std::string section_figures(const Run& run);
std::string bearing_figures(const Run& run);
std::string result_figures(const Run& run);
std::string aquifer_figures(const Run& run);
std::string convergence_figures(const Run& run);

/// At most `most` columns of a table that begins with `time`, over the first `longest` seconds.
Chart table_chart(const Summary& table, const std::string& title, const Measure& measure, int most,
                  double longest = HUGE_VAL);

/// The constituent that a variable is of, or nothing.
std::string constituent_of(const Run& run, const Variable& variable);
/// The names of the few that are worth a figure: the largest, and the largest compound one.
std::vector<std::string> leading_constituents(const Run& run);

/// What to call a variable in a title.
std::string title_of(const Variable& variable);
/// The indices of the one or two harmonics of a variable NAME_amplitude that are worth a figure.
std::vector<int> leading_harmonics(const Run& run, const StoredVariable& amplitude);
/// The variable whose name is that of `variable` with `suffix` in place of `own_suffix`, or null.
const StoredVariable* sibling(const Run& run, const Variable& variable,
                              const std::string& own_suffix, const std::string& suffix);

}  // namespace ampotis::detail::html
