#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/common/periodic_series.hpp>
#include <ampotis/models/shallow_water/cell_output.hpp>
#include <ampotis/models/shallow_water/periodic_output.hpp>

namespace ampotis::detail::shallow_water {
namespace {

constexpr double unresolved_share = 0.02;

/// Values by level. Each rank fills its own levels, and a sum over the ranks completes them.
using Series = std::vector<double>;

// Writes each level, and returns the centred fields of the local ones.
Values write_levels(const PeriodicResult& result, const CellOutput& output, Summary& summary,
                    FieldWriter& fields) {
  const PeriodicFlow& flow = *result.flow;
  const Basin& basin = flow.basin();
  const SpaceTimeLayout& layout = flow.layout();
  const Index slots = basin.block.slots();
  const std::vector<NamedPoint>& probes = basin.options.output.probes;
  std::vector<Series> probed(3 * probes.size(), Series(layout.levels().count, 0.0));
  const bool steady = basin.options.is_steady();
  Values centred = uninitialised<double>("centred fields", layout.size());
  for (int level = 0; level < layout.levels().count; ++level) {
    if (!steady) fields.add_time(layout.levels().time(level));
    const Index local = level - layout.first_level();
    std::array<Patch, 3> patches;
    if (local >= 0 && local < layout.local_levels()) {
      const std::vector<double> rows = output.centred(
          slice(result.state, local * layout.width(), layout.width()),
          flow.ground().size() == 0 ? Values() : slice(flow.ground(), local * slots, slots),
          flow.opening_values().data() + local * basin.forcing.openings().size());
      Kokkos::deep_copy(slice(centred, local * layout.width(), layout.width()),
                        HostSpan<const double>(rows.data(), rows.size()));
      for (int field = 0; field < 3; ++field) {
        patches[field] = output.patch(rows.data() + field * slots);
        const std::vector<double> values = output.probe(patches[field]);
        for (std::size_t p = 0; p < probes.size(); ++p) probed[3 * p + field][level] = values[p];
      }
    }
    for (int field = 0; field < 3; ++field)
      fields.write(flow_variables[field], patches[field], steady ? Axis::none : Axis::time, level);
  }
  for (std::size_t k = 0; k < probed.size(); ++k) {
    basin.ranks.time.sum_in_place(probed[k]);
    summarise_series(probed[k], summary["probes"][probes[k / 3].name][flow_variables[k % 3].name],
                     Extremes::interpolated);
  }
  return centred;
}

// The inflow through each boundary, and how far the stored volume is from what they account for.
void report_budget(const PeriodicResult& result, Summary& results) {
  const PeriodicFlow& flow = *result.flow;
  const Basin& basin = flow.basin();
  const SpaceTimeLayout& layout = flow.layout();
  const TimeLevels& levels = layout.levels();
  const std::vector<double> weights = to_host(slice(flow.mass(), 0, basin.block.slots()));
  std::vector<double> depth(weights.size());
  for (int k = 0; k < basin.block.slots(); ++k)
    depth[k] = basin.domain.depth(basin.block.cell(k).i, basin.block.cell(k).j);
  std::vector<Series> inflows(basin.options.boundaries.size(), Series(levels.count, 0.0));
  Series stored(levels.count, 0.0);
  const double* given = flow.opening_values().data();
  for (int local = 0; local < layout.local_levels(); ++local) {
    const int level = layout.first_level() + local;
    // A face on a line may have its cells in two blocks.
    const Values with_halo = uninitialised<double>("level with halo", layout.width());
    Kokkos::deep_copy(with_halo,
                      slice(result.state, Index{local} * layout.width(), layout.width()));
    basin.block.fill_halo(with_halo);
    const std::vector<double> x = to_host(with_halo);
    for (std::size_t k = 0; k < weights.size(); ++k)
      stored[level] += weights[k] > 0 ? basin.cell_area() * x[k] : 0;
    for (const Opening& opening : basin.forcing.openings()) {
      const double value = *given++;
      inflows[opening.boundary][level] +=
          opening.outer < 0 ? value : opening.inflow(depth.data(), x.data(), x[opening.velocity]);
    }
  }
  basin.ranks.all.sum_in_place(stored);
  Series net(levels.count, 0.0);
  for (std::size_t b = 0; b < inflows.size(); ++b) {
    basin.ranks.all.sum_in_place(inflows[b]);
    summarise_series(inflows[b], results["inflow"][basin.options.boundaries[b].name],
                     Extremes::interpolated);
    std::transform(net.begin(), net.end(), inflows[b].begin(), net.begin(), std::plus<>());
  }
  const bool has_sea = std::any_of(basin.options.boundaries.begin(), basin.options.boundaries.end(),
                                   [](const Boundary& b) { return b.elevation.given(); });
  const double mean_stored = has_sea ? FourierSeries::through(stored).c[0].real() : 0;
  const Series expected = integrate_in_time(net, levels);
  double error = std::abs(FourierSeries::through(net).c[0]) * levels.period;
  for (int k = 0; k < levels.count; ++k)
    error = std::max(error, std::abs(stored[k] - mean_stored - expected[k]));
  results["volume_error"] = error / basin.still_volume;
}

void check_resolution(const PeriodicResult& result, Context& context) {
  const TimeLevels& levels = result.flow->layout().levels();
  const std::vector<double> amplitudes = largest_amplitudes(*result.flow, result.state);
  const double largest = *std::max_element(amplitudes.begin(), amplitudes.end());
  context.summary["results"]["largest_amplitude"] =
      std::vector<double>(amplitudes.begin() + 1, amplitudes.end());
  if (largest < 1e-12 || !result.report.converged) return;
  const int last = (levels.count - 1) / 2;
  const double tail = std::max(amplitudes[last], amplitudes.back()) / largest;
  if (tail > unresolved_share) {
    return context.log.warn(
        format("%d levels do not resolve the solution: harmonic %d of the elevation is %.2g%% of "
               "the largest. Raise Time/Levels, or leave it out",
               levels.count, last, 100 * tail));
  }
  double error = 0;
  for (int k = 1; k <= last; ++k) {
    error += amplitudes[k] / largest *
             std::abs(levels.symbol(k) / std::complex<double>(0, k * levels.frequency()) - 1.0);
  }
  if (error < unresolved_share || result.flow->basin().options.marches()) return;
  context.log.warn(
      format("%d levels do not resolve the solution: the time derivative is off by %.2g%%. Raise "
             "Time/Levels, or use the Spectral scheme",
             levels.count, 100 * error));
}

}  // namespace

void write_periodic(const PeriodicResult& result, Context& context, FieldWriter& fields) {
  const Timers::Scope scope(context.timers, "write results");
  const Basin& basin = result.flow->basin();
  const CellOutput output(basin, context, fields);
  const Values centred = write_levels(result, output, context.summary, fields);
  report_budget(result, context.summary["results"]);
  if (basin.options.is_steady()) return;
  output.write_harmonics(result.flow->layout(), centred, fields);
  check_resolution(result, context);
}

}  // namespace ampotis::detail::shallow_water
