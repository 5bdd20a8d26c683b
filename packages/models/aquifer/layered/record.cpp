#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/aquifer/layered/record.hpp>
#include <ampotis/models/aquifer/observations.hpp>
#include <ampotis/models/common/periodic_series.hpp>

namespace ampotis::detail::aquifer {
namespace {

void write_in_and_out(const InAndOut& term, Summary& summary) {
  summary["in"] = term.in;
  summary["out"] = term.out;
}

/// The steps may be uneven, and the harmonics need even ones.
void summarise_cycle(const std::vector<double>& times, const std::vector<double>& values,
                     Summary& summary) {
  const std::size_t count = std::max<std::size_t>(times.size() - 1, 2);
  std::vector<double> even(count);
  for (std::size_t k = 0; k < count; ++k) {
    const double share = static_cast<double>(k) / static_cast<double>(count);
    even[k] = level_at(times, values, times[0] + share * (times.back() - times[0]));
  }
  summarise_series(even, summary, Extremes::sampled);
  summary["min"] = *std::min_element(values.begin(), values.end());
  summary["max"] = *std::max_element(values.begin(), values.end());
}

}  // namespace

FlowRecord::FlowRecord(const Strata& strata, const Piezometers& gauges, Context& context)
    : strata_(strata),
      gauges_(gauges),
      context_(context),
      unknowns_(static_cast<long long>(context.summary.number("unknowns"))),
      levels_(gauges.names().size()),
      thicknesses_(gauges.names().size()) {}

void FlowRecord::add_heads(double time, const Values& heads) {
  times_.push_back(time);
  const std::vector<GaugeReading> readings = gauges_.read(strata_, heads);
  for (std::size_t gauge = 0; gauge < readings.size(); ++gauge) {
    levels_[gauge].push_back(readings[gauge].level);
    thicknesses_[gauge].push_back(readings[gauge].thickness);
  }
}

void FlowRecord::add_step(const FlowStep& step, const SolveReport& report, const StepFlows& flows) {
  const LayeredAquifer& aquifer = strata_.aquifer();
  Summary& results = context_.summary["results"];
  Terms terms;
  if (!aquifer.storativity.empty())
    terms = {{"STO-SS", flows.elastic}, {"STO-SY", flows.drainable}};
  for (std::size_t k = 0; k < flows.stresses.size(); ++k) {
    const Stress& stress = aquifer.stresses[k];
    terms[stress.kind].add(flows.stresses[k]);
    write_in_and_out(flows.stresses[k], results["packages"][stress.name]);
  }
  Summary& table = context_.summary["tables"]["budget"];
  table["time"].append() = step.end;
  InAndOut total;
  for (const auto& [kind, term] : terms) {
    total.add(term);
    volumes_[kind].add(term, step.end - step.begin);
    write_in_and_out(term, results["flows"][kind]);
    table[kind + "_in"].append() = term.in;
    table[kind + "_out"].append() = term.out;
  }
  const double scale = std::max(total.in, total.out) +
                       (step.steady ? 0 : std::abs(flows.volume) / (step.end - step.begin));
  if (scale > 0) worst_error_ = std::max(worst_error_, std::abs(total.in - total.out) / scale);
  results["volume_error"] = worst_error_;
  if (!aquifer.storativity.empty()) results["volume"] = flows.volume;
  if (aquifer.steps.size() == 1 && step.steady) return;

  Summary& entry = context_.summary["steps"].append();
  entry["time"] = step.end;
  entry["iterations"] = report.nonlinear_iterations;
  entry["unknowns"] = unknowns_ - strata_.removed_cells();
  entry["volume"] = flows.volume;
  context_.log.line(format("period %d, step %d: t = %.6g s, %d iterations", step.period + 1,
                           step.number + 1, step.end, report.nonlinear_iterations));
}

void FlowRecord::write_probes(bool repeats) const {
  const std::vector<std::string>& names = gauges_.names();
  const bool has_series = times_.size() > 1 && !names.empty();
  if (has_series) context_.summary["tables"]["series"]["time"] = times_;
  for (std::size_t gauge = 0; gauge < names.size(); ++gauge) {
    Summary& probe = context_.summary["probes"][names[gauge]];
    if (repeats) {
      summarise_cycle(times_, levels_[gauge], probe["level"]);
      summarise_cycle(times_, thicknesses_[gauge], probe["thickness"]);
    } else {
      probe["level"] = levels_[gauge].back();
      probe["thickness"] = thicknesses_[gauge].back();
    }
    if (has_series)
      context_.summary["tables"]["series"][series_title(names[gauge])] = levels_[gauge];
    if (std::count(thicknesses_[gauge].begin(), thicknesses_[gauge].end(), 0.0) == 0) continue;
    context_.log.warn("probe \"" + names[gauge] + "\" lies in a cell that is dry at times; its " +
                      "level is then no water table");
  }
}

void FlowRecord::finish(bool repeats) const {
  if (times_.empty()) return;
  write_probes(repeats && times_.size() > 1);
  if (times_.size() > 1) {
    for (const auto& [kind, term] : volumes_)
      write_in_and_out(term, context_.summary["results"]["volumes"][kind]);
  }
  if (strata_.removed_cells() == 0) return;
  context_.log.warn(concat(strata_.removed_cells(),
                           " cells are dry and, since the model does not ask for NEWTON, have left "
                           "it with their wells; which cells do so depends on the solver"));
}

}  // namespace ampotis::detail::aquifer
