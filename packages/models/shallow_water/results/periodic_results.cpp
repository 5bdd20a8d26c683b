#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/common/periodic_series.hpp>
#include <ampotis/models/shallow_water/basin/closed_volumes.hpp>
#include <ampotis/models/shallow_water/results/periodic_results.hpp>
#include <ampotis/models/shallow_water/results/sections.hpp>
#include <ampotis/models/shallow_water/results/wet_time.hpp>

namespace ampotis::detail::shallow_water {
namespace {

constexpr double unresolved_share = 0.02;

/// Values by level. Each rank fills its own levels, and a sum over the ranks completes them.
using Series = std::vector<double>;

Values local_level(const PeriodicState& state, Index local) {
  return slice(state.levels, local * state.layout.width(), state.layout.width());
}

Extremes extremes_for(const Basin& basin) {
  return basin.options.physics.drying ? Extremes::sampled : Extremes::interpolated;
}

// Each level is replaced by its centred fields, to save their memory.
void write_levels(const Basin& basin, const PeriodicState& state, const FlowWriter& output,
                  Summary& summary, FieldWriter& fields) {
  const SpaceTimeLayout& layout = state.layout;
  const std::vector<NamedPoint>& probes = basin.options.output.probes;
  std::vector<Series> probed(3 * probes.size(), Series(layout.levels().count, 0.0));
  const Axis axis = basin.options.is_steady() ? Axis::none : Axis::time;
  for (int level = 0; level < layout.levels().count; ++level) {
    if (axis == Axis::time) fields.add_time(layout.levels().time(level));
    const Index local = level - layout.first_level();
    if (local < 0 || local >= layout.local_levels()) {
      output.write({}, nullptr, axis, level);
      continue;
    }
    const Snapshot snapshot =
        output.write(local_level(state, local), &state.loads[local], axis, level);
    Kokkos::deep_copy(local_level(state, local),
                      HostSpan<const double>(snapshot.centred.data(), layout.width()));
    for (std::size_t k = 0; k < probed.size(); ++k)
      probed[k][level] = snapshot.probes[k % 3][k / 3];
  }
  for (std::size_t k = 0; k < probed.size(); ++k) {
    basin.ranks.time.sum_in_place(probed[k]);
    summarise_series(probed[k], summary["probes"][probes[k / 3].name][flow_names[k % 3]],
                     extremes_for(basin));
  }
}

// The inflow through each boundary, and how far the stored volume is from what they account for.
void count_inflows(const Basin& basin, PeriodicState& state) {
  const SpaceTimeLayout& layout = state.layout;
  const TimeLevels& levels = layout.levels();
  std::vector<Series>& inflows =
      state.inflows.emplace(basin.options.boundaries.size(), Series(levels.count, 0.0));
  Series stored(levels.count, 0.0);
  for (int local = 0; local < layout.local_levels(); ++local) {
    const int level = layout.first_level() + local;
    stored[level] = basin.volume_of(local_level(state, local).data());
    // A face on a line may have its cells in two blocks.
    const std::vector<double> x = basin.block.with_halo(local_level(state, local));
    const double* given = state.loads[local].openings.data();
    for (const Opening& opening : basin.forcing.openings()) {
      const double value = *given++;
      inflows[opening.boundary][level] +=
          opening.outer < 0 ? value : opening.inflow(x.data(), x[opening.velocity]);
    }
  }
  basin.ranks.time.sum_in_place(stored);
  Series net(levels.count, 0.0);
  for (Series& inflow : inflows) {
    basin.ranks.all.sum_in_place(inflow);
    std::transform(net.begin(), net.end(), inflow.begin(), net.begin(), std::plus<>());
  }
  const bool has_sea = std::any_of(basin.options.boundaries.begin(), basin.options.boundaries.end(),
                                   [](const Boundary& b) { return b.elevation.given(); });
  const double mean_stored = has_sea ? FourierSeries::through(stored).c[0].real() : 0;
  const Series expected = integrate_in_time(net, levels);
  double error = std::abs(FourierSeries::through(net).c[0]) * levels.period;
  for (int k = 0; k < levels.count; ++k)
    error = std::max(error, std::abs(stored[k] - mean_stored - expected[k]));
  state.volume_error = error / basin.still_volume;
}

std::vector<Series> count_discharges(const Basin& basin, const PeriodicState& state) {
  const Sections sections(basin);
  std::vector<Series> series(basin.options.tides.sections.size(),
                             Series(state.layout.levels().count, 0.0));
  for (int local = 0; local < state.layout.local_levels(); ++local) {
    const std::vector<double> discharges =
        sections.discharges(local_level(state, local), state.loads[local].openings);
    for (std::size_t s = 0; s < series.size(); ++s)
      series[s][state.layout.first_level() + local] = discharges[s];
  }
  for (Series& discharge : series) basin.ranks.time.sum_in_place(discharge);
  return series;
}

// `amplitudes` are the largest of each harmonic.
void check_resolution(const Basin& basin, const TimeLevels& levels, std::vector<double> amplitudes,
                      Context& context) {
  amplitudes.insert(amplitudes.begin(), 0);
  const double largest = *std::max_element(amplitudes.begin(), amplitudes.end());
  if (largest < 1e-12) return;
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
  if (error < unresolved_share || basin.options.marches()) return;
  context.log.warn(
      format("%d levels do not resolve the solution: the time derivative is off by %.2g%%. Raise "
             "Time/Levels, or use the Spectral scheme",
             levels.count, 100 * error));
}

}  // namespace

void write_periodic(const Basin& basin, PeriodicState state, Context& context,
                    FieldWriter& fields) {
  const Timers::Scope scope(context.timers, "write results");
  const bool drying = basin.options.physics.drying;
  const int levels = state.layout.levels().count;
  Summary& results = context.summary["results"];
  if (!state.inflows) count_inflows(basin, state);
  results["volume_error"] = state.volume_error;
  for (std::size_t b = 0; b < state.inflows->size(); ++b)
    summarise_series((*state.inflows)[b], results["inflow"][basin.options.boundaries[b].name],
                     extremes_for(basin));
  write_periodic_sections(basin.options, drying ? state.discharges : count_discharges(basin, state),
                          context.summary);

  const WetTime wet_time(basin);
  for (int level = 0; drying && level < levels; ++level)
    wet_time.add(local_level(state, level), local_level(state, (level + 1) % levels), 1.0 / levels);
  const std::vector<double> reached = to_host(wet_time.shares());
  const bool any_wet = norm(basin.ranks.space, wet_time.shares()) > 0;
  const FlowWriter output(basin, context, fields, any_wet ? reached.data() : nullptr);
  if (drying) wet_time.write(output, context.summary["results"], fields);

  write_levels(basin, state, output, context.summary, fields);
  if (basin.options.is_steady()) return;
  const std::vector<double> largest = output.write_harmonics(state.layout, state.levels);
  context.summary["results"]["largest_amplitude"] = largest;
  if (state.report.converged && !drying)
    check_resolution(basin, state.layout.levels(), largest, context);
}

}  // namespace ampotis::detail::shallow_water
