#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/common/periodic_series.hpp>
#include <ampotis/models/shallow_water/drying/hollows.hpp>
#include <ampotis/models/shallow_water/drying/output.hpp>
#include <ampotis/models/shallow_water/drying/runs.hpp>
#include <ampotis/models/shallow_water/drying/states.hpp>
#include <ampotis/models/shallow_water/drying/tidal_cycle.hpp>

namespace ampotis::detail::shallow_water::drying {
namespace {

constexpr double default_cycle_tolerance = 1e-6;

Teuchos::RCP<Vector> state_of(const Basin& basin, const TidalCycle& cycle) {
  Teuchos::RCP<Vector> state =
      make_vector(make_map(basin.ranks.space, static_cast<Index>(cycle.stepper().state().size())));
  cycle.get(*state);
  return state;
}

/// Marches a period to see which hollows the water reaches, and fills them.
void fill_hollows(const Basin& basin, TidalCycle& cycle, PeriodMapReport& report) {
  const Hollows hollows(basin);
  if (!report.converged || !hollows.any() || basin.options.solver.maximum_periods < 3) return;
  const SolveReport period = cycle.advance(*state_of(basin, cycle), *state_of(basin, cycle));
  report = {{period.converged, 1, cycle.work().nonlinear_iterations, cycle.work().linear_iterations,
             period.failure},
            report.periods + 1};
  const Index slots = basin.block.slots();
  hollows.fill_gaining(slice(cycle.record().flows, 0, slots),
                       slice(cycle.stepper().state(), 0, slots));
}

/// Brings the stepper to the state that the search starts from.
PeriodMapReport find_start(const Basin& basin, TidalCycle& cycle, const Context& context) {
  const StoredRun* const stored = context.start;
  if (context.resumes()) {
    restore_state(basin, *stored, cycle.stepper());
    return {stored->report(), static_cast<int>(stored->number("periods"))};
  }
  if (stored != nullptr) {
    const int level = stored->has("elevation_mean") ? 0 : StoredRun::last;
    adopt_flow(basin, *stored, level, cycle.load(0), cycle.stepper());
  }
  PeriodMapReport report{stored == nullptr ? cycle.spin_up() : cycle.run_in(), 1};
  fill_hollows(basin, cycle, report);
  return report;
}

PeriodMapReport search(const Basin& basin, TidalCycle& cycle, Context& context) {
  const Timers::Scope scope(context.timers, "marching");
  const PeriodMapReport before = find_start(basin, cycle, context);
  if (!before.converged || !cycle.obstacle().empty())
    return {{false, 1, before.nonlinear_iterations, before.linear_iterations,
             before.converged ? cycle.obstacle() : before.failure},
            before.periods};
  const Teuchos::RCP<Vector> state = state_of(basin, cycle);

  PeriodMapOptions options;
  if (basin.options.marches()) options.method = PeriodMapOptions::Method::marching;
  options.tolerance = basin.options.solver.tolerance.value_or(default_cycle_tolerance);
  options.maximum_periods = std::max(basin.options.solver.maximum_periods - before.periods, 1);
  const SolveReport first = context.resumes() ? context.start->report() : SolveReport{};
  options.monitor = [&](int periods, double residual, const Vector& /*end*/) {
    context.log.line(format("Period %4d  change %.3e", before.periods + periods, residual));
    context.checkpoints.offer([&](StateWriter& writer) {
      store_state(basin, cycle.stepper(), cycle.load(0), writer);
      writer.times({0});
      writer.number("periods", before.periods + periods);
      writer.report({true, residual, first.nonlinear_iterations + cycle.work().nonlinear_iterations,
                     first.linear_iterations + cycle.work().linear_iterations, ""});
    });
  };
  PeriodMapReport report =
      cycle.find_periodic(*state, options, context.resumes() ? before.residual : 1);
  report.periods += before.periods;
  report.nonlinear_iterations += before.nonlinear_iterations;
  report.linear_iterations += before.linear_iterations;
  return report;
}

// A step's inflow belongs to its middle.
void summarise_inflows(const Basin& basin, const TidalCycle::Record& record, Summary& results) {
  const std::size_t levels = record.inflows.size();
  const double dt = *basin.options.time.period / static_cast<double>(levels);
  for (std::size_t b = 0; b < basin.options.boundaries.size(); ++b) {
    std::vector<double> series(levels);
    for (std::size_t k = 0; k < levels; ++k)
      series[k] = (record.inflows[(k + levels - 1) % levels][b] + record.inflows[k][b]) / (2 * dt);
    summarise_series(series, results["inflow"][basin.options.boundaries[b].name],
                     Extremes::sampled);
  }
}

// The recorded levels are overwritten by the centred fields, to save their memory.
void write_cycle(const Basin& basin, const TidalCycle& cycle, int levels, Context& context,
                 FieldWriter& fields) {
  const Timers::Scope scope(context.timers, "write results");
  const SpaceTimeLayout layout = basin.layout(levels);
  const Values& flows = cycle.record().flows;
  const auto flow = [&](Index level) {
    return slice(flows, level % levels * layout.width(), layout.width());
  };
  Summary& results = context.summary["results"];
  results["volume_error"] = cycle.record().volume_error;
  summarise_inflows(basin, cycle.record(), results);

  const WetTime wet_time(basin);
  for (int level = 0; level < levels; ++level)
    wet_time.add(flow(level).data(), flow(level + 1).data(), 1.0 / levels);
  const std::vector<double> reached = to_host(wet_time.shares());
  const bool any_wet = norm(basin.ranks.space, wet_time.shares()) > 0;
  const CellOutput output(basin, context, fields, any_wet ? reached.data() : nullptr);
  wet_time.write(output, results, fields);

  const std::vector<NamedPoint>& probes = basin.options.output.probes;
  std::vector<std::vector<double>> series(3 * probes.size());
  for (int level = 0; level < levels; ++level) {
    const Snapshot snapshot = write_level(basin, output, flow(level), cycle.load(level),
                                          layout.levels().time(level), fields);
    Kokkos::deep_copy(flow(level), HostSpan<const double>(snapshot.centred.data(), layout.width()));
    for (std::size_t k = 0; k < series.size(); ++k)
      series[k].push_back(snapshot.probes[k % 3][k / 3]);
  }
  for (std::size_t k = 0; k < series.size(); ++k) {
    summarise_series(series[k],
                     context.summary["probes"][probes[k / 3].name][flow_variables[k % 3].name],
                     Extremes::sampled);
  }
  results["largest_amplitude"] = output.write_harmonics(layout, flows, fields);
}

}  // namespace

SolveReport find_cycle(const Basin& basin, int levels, Context& context, FieldWriter& fields) {
  TidalCycle cycle(basin, levels);
  const PeriodMapReport report = search(basin, cycle, context);
  context.summary["results"]["periods"] = report.periods;
  write_cycle(basin, cycle, levels, context, fields);
  return static_cast<const SolveReport&>(report);
}

}  // namespace ampotis::detail::shallow_water::drying
