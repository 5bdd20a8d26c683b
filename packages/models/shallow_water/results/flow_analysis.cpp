#include <ampotis/models/shallow_water/results/constituent_maps.hpp>
#include <ampotis/models/shallow_water/results/flow_analysis.hpp>
#include <ampotis/models/shallow_water/results/stored_row.hpp>

namespace ampotis::detail::shallow_water {
namespace {

constexpr const char* analysis_field = "analysis_sums";

HarmonicFit plan_fit(const Options& options, double ramp) {
  const int first = first_recorded_step(options, ramp);
  const double step = *options.time.end / *options.time.steps;
  return {AnalysisPlan(options, first),
          options.time.start,
          {first * step, step, static_cast<std::size_t>(*options.time.steps - first + 1)}};
}

void add_weighted(const Values& weights, const Values& flow, const Values& sums) {
  const auto width = static_cast<Index>(flow.size());
  for_each_2d(
      "analysis: sums", static_cast<int>(width), static_cast<int>(weights.size()),
      KOKKOS_LAMBDA(int k, int row) { sums(row * width + k) += weights(row) * flow(k); });
}

}  // namespace

FlowAnalysis::FlowAnalysis(const Basin& basin, const FlowWriter& output, double ramp, Log& log)
    : basin_(basin), output_(output), fit_(plan_fit(basin.options, ramp)), mapped_{0} {
  fit_.plan().warn_of_doubts(log);
  for (const std::size_t unknown : fit_.plan().mapped_unknowns())
    mapped_.insert(mapped_.end(), {1 + 2 * unknown, 2 + 2 * unknown});
  sums_ = zeros<double>("analysis", static_cast<Index>(3 * mapped_.size()) * basin.block.slots());
}

void FlowAnalysis::add(int step, const ConstValues& level, const Load& load) const {
  const long long index =
      step + static_cast<long long>(fit_.times().count) - 1 - *basin_.options.time.steps;
  if (index < 0) return;
  const std::vector<double> all = fit_.weights(index);
  std::vector<double> weights;
  weights.reserve(mapped_.size());
  for (const std::size_t place : mapped_) weights.push_back(all[place]);
  add_weighted(to_device("weights", weights),
               to_device("centred flow", output_.sample(level, load).centred), sums_);
}

void FlowAnalysis::store(StateWriter& writer) const {
  const Index slots = basin_.block.slots();
  for (int row = 0; row < static_cast<int>(3 * mapped_.size()); ++row) {
    writer.field(analysis_field + std::to_string(row), basin_.domain.grid().cells(),
                 output_.patch(to_host(slice(sums_, row * slots, slots)).data()));
  }
}

void FlowAnalysis::resume(const StoredRun& stored) const {
  const Index slots = basin_.block.slots();
  for (int row = 0; row < static_cast<int>(3 * mapped_.size()); ++row) {
    Kokkos::deep_copy(slice(sums_, row * slots, slots),
                      stored_row(basin_, stored, analysis_field + std::to_string(row)));
  }
}

std::vector<double> FlowAnalysis::sums_of(std::size_t weight) const {
  const Index width = Index{3} * basin_.block.slots();
  const Index place = std::find(mapped_.begin(), mapped_.end(), weight) - mapped_.begin();
  return to_host(slice(sums_, place * width, width));
}

void FlowAnalysis::write(Summary& summary, FieldWriter& fields) const {
  const ConstituentMaps maps{basin_, output_, fields, summary};
  maps.write_mean(sums_of(0));
  for (const AnalysisPlan::Term& term : fit_.plan().terms) {
    if (!term.is_mapped) continue;
    const std::vector<double> re = sums_of(1 + 2 * term.unknown),
                              im = sums_of(2 + 2 * term.unknown);
    std::vector<std::complex<double>> flow(re.size());
    for (std::size_t k = 0; k < flow.size(); ++k) flow[k] = term.ratio * std::complex(re[k], im[k]);
    maps.write(term.tide, term.forcing > 0, flow);
  }
  Summary& analysis = summary["results"]["analysis"];
  analysis["from"] = fit_.times().start;
  analysis["constituents"] = fit_.plan().names();
  for (const AnalysisPlan::Doubt& doubt : fit_.plan().doubts) {
    analysis[doubt.is_inferred ? "inferred" : "left_out"][doubt.name] =
        doubt.beside.empty() ? "steps too long" : "too near " + doubt.beside;
  }
}

}  // namespace ampotis::detail::shallow_water
