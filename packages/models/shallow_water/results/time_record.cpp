#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/basin/stored_flow.hpp>
#include <ampotis/models/shallow_water/results/sections.hpp>
#include <ampotis/models/shallow_water/results/tide_table.hpp>
#include <ampotis/models/shallow_water/results/time_record.hpp>

namespace ampotis::detail::shallow_water {
namespace {

std::vector<double> every_nth(const std::vector<double>& values, std::size_t stride) {
  std::vector<double> kept;
  for (std::size_t k = 0; k < values.size(); k += stride) kept.push_back(values[k]);
  return kept;
}

std::vector<double> from_row(std::vector<double> values, std::size_t first) {
  values.erase(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(first));
  return values;
}

void write_extremes(const std::vector<double>& values, Summary& field) {
  field["min"] = *std::min_element(values.begin(), values.end());
  field["max"] = *std::max_element(values.begin(), values.end());
}

}  // namespace

TimeRecord::TimeRecord(const Options& options)
    : options_(options),
      fields_(options.tides.analysis.is_wanted() ? 3 : 1),
      width_(section_column(options.tides.sections.size())) {}

void TimeRecord::add(const std::array<std::vector<double>, 3>& probes,
                     const std::vector<double>& sections) {
  for (std::size_t field = 0; field < fields_; ++field)
    rows_.insert(rows_.end(), probes[field].begin(), probes[field].end());
  rows_.insert(rows_.end(), sections.begin(), sections.end());
}

void TimeRecord::store(StateWriter& writer) const {
  if (!is_wanted()) return;
  writer.number("record start", first_step_);
  writer.numbers("record", rows_);
}

// A probe file may have changed since.
void TimeRecord::resume(const StoredRun& stored, int steps_done) {
  if (stored.has("record")) {
    first_step_ = static_cast<int>(stored.number("record start"));
    rows_ = stored.numbers("record");
    if (rows_.size() == (steps_done - first_step_ + 1) * width_) return;
  }
  first_step_ = steps_done;
  rows_.clear();
}

Sampling TimeRecord::times(std::size_t first) const {
  const double step = *options_.time.end / *options_.time.steps;
  return {static_cast<double>(first_step_ + first) * step, step, count() - first};
}

std::vector<double> TimeRecord::column(std::size_t index) const {
  std::vector<double> values(count());
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = rows_[k * width_ + index];
  return values;
}

// With drying, a step's flow belongs to its middle.
std::vector<double> TimeRecord::discharges(std::size_t section) const {
  std::vector<double> held = column(section_column(section));
  if (!options_.physics.drying || held.size() < 2) return held;
  held[0] = held.size() > 2 ? 2 * held[1] - held[2] : held[1];
  held.push_back(2 * held.back() - held.end()[-2]);
  const double step = times(0).step;
  for (std::size_t k = 0; k + 1 < held.size(); ++k) held[k] = (held[k] + held[k + 1]) / (2 * step);
  held.pop_back();
  return held;
}

// Without drying, by the trapezoidal rule with its correction for the curve's bend.
std::vector<double> TimeRecord::volumes(std::size_t section) const {
  const std::vector<double> held = column(section_column(section));
  const double step = times(0).step;
  std::vector<double> passed{0};
  for (std::size_t k = 1; k < held.size(); ++k) {
    const bool is_inner = k > 1 && k + 1 < held.size();
    const double bend = is_inner ? held[k - 2] - held[k - 1] - held[k] + held[k + 1] : 0;
    passed.push_back(passed.back() + (options_.physics.drying
                                          ? held[k]
                                          : step * ((held[k - 1] + held[k]) / 2 - bend / 24)));
  }
  return passed;
}

void TimeRecord::write_tables(Summary& summary, Log& log) const {
  const std::vector<NamedPoint>& probes = options_.output.probes;
  const std::vector<SectionLine>& sections = options_.tides.sections;
  const auto stride = static_cast<std::size_t>(std::ceil(
      static_cast<double>(count() * (probes.size() + sections.size() + 1)) / most_table_cells));
  if (stride > 1)
    log.warn(concat("the tables of series have one step in ", stride, ", to bound their size"));
  std::vector<double> seconds;
  for (std::size_t k = 0; k < count(); k += stride)
    seconds.push_back(*options_.time.end * static_cast<double>(first_step_ + k) /
                      *options_.time.steps);
  for (std::size_t p = 0; p < probes.size(); ++p) {
    Summary& table = summary["tables"]["series"];
    if (p == 0) write_time_column(seconds, options_.time.start, table);
    named_column(table, probes[p].name) = every_nth(column(p), stride);
  }
  for (std::size_t s = 0; s < sections.size(); ++s) {
    Summary& table = summary["tables"]["discharges"];
    if (s == 0) write_time_column(seconds, options_.time.start, table);
    named_column(table, sections[s].name) = every_nth(discharges(s), stride);
  }
}

void TimeRecord::write_sections(std::size_t first, Summary& summary) const {
  for (std::size_t s = 0; s < options_.tides.sections.size(); ++s) {
    Summary& section = summary["sections"][options_.tides.sections[s].name];
    const std::vector<double> flow = from_row(discharges(s), first);
    const std::vector<double> passed = from_row(volumes(s), first);
    const Sampling span = times(first);
    const double mean = span.count < 2 ? flow[0]
                                       : (passed.back() - passed[0]) /
                                             (span.step * static_cast<double>(span.count - 1));
    section["discharge"]["final"] = flow.back();
    section["discharge"]["mean"] = mean;
    write_extremes(flow, section["discharge"]);
    section["volume"] = passed.back();
    write_prism(span, passed, mean, section);
  }
}

Summary& TimeRecord::probe_field(std::size_t index, Summary& summary) const {
  const std::vector<NamedPoint>& probes = options_.output.probes;
  return summary["probes"][probes[index % probes.size()].name][flow_names[index / probes.size()]];
}

void TimeRecord::analyse(const HarmonicFit& method, Summary& summary) const {
  const Sampling& span = method.times();
  const AnalysisPlan& plan = method.plan();
  const std::size_t first = count() - span.count;
  std::vector<double> values = from_row(rows_, first * width_);
  for (std::size_t s = 0; s < options_.tides.sections.size(); ++s) {
    const std::vector<double> flow = discharges(s);
    for (std::size_t k = 0; k < span.count; ++k)
      values[k * width_ + section_column(s)] = flow[first + k];
  }
  HarmonicFit::Result fit = method.fit(values.data(), width_);
  const std::vector<std::string> names = plan.names();
  const auto write_fit = [&](std::size_t series, Summary& field) {
    write_constants(fit.lines, series, names, field);
    field["residual"] = fit.residuals[series];
  };
  const std::vector<NamedPoint>& probes = options_.output.probes;
  for (std::size_t k = 0; k < section_column(0); ++k) {
    Summary& field = probe_field(k, summary);
    write_extremes(from_row(column(k), first), field);
    write_fit(k, field);
  }
  for (std::size_t s = 0; s < options_.tides.sections.size(); ++s)
    write_fit(section_column(s), summary["sections"][options_.tides.sections[s].name]["discharge"]);
  if (!options_.time.start) return;
  for (TidalLine& line : fit.lines) line.amplitudes.resize(probes.size());
  write_tide_tables(options_, fit.lines, plan.forced_names(), summary);
}

void TimeRecord::write(double ramp, const HarmonicFit* fit, Summary& summary, Log& log) const {
  if (rows_.empty()) return;
  write_tables(summary, log);
  write_sections(std::clamp(first_recorded_step(options_, ramp) - first_step_, 0,
                            static_cast<int>(count()) - 1),
                 summary);
  if (!options_.tides.analysis.is_wanted()) return;
  for (std::size_t k = 0; k < section_column(0); ++k)
    probe_field(k, summary)["final"] = column(k).back();
  if (fit != nullptr && fit->times().count <= count()) analyse(*fit, summary);
}

}  // namespace ampotis::detail::shallow_water
