#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/shallow_water/results/sections.hpp>
#include <ampotis/models/shallow_water/runs/periodic.hpp>
#include <ampotis/models/shallow_water/semi_implicit/hollows.hpp>
#include <ampotis/models/shallow_water/semi_implicit/tidal_cycle.hpp>

namespace ampotis::detail::shallow_water {
namespace {

using semi_implicit::TidalCycle;

constexpr double default_cycle_tolerance = 1e-6;

Teuchos::RCP<Vector> state_of(const Basin& basin, const TidalCycle& cycle) {
  Teuchos::RCP<Vector> state =
      make_vector(make_map(basin.ranks.space, static_cast<Index>(cycle.stepper().state().size())));
  cycle.get(*state);
  return state;
}

/// Marches a period to see which hollows the water reaches, and fills them.
void fill_hollows(const Basin& basin, TidalCycle& cycle, PeriodMapReport& report) {
  const semi_implicit::Hollows hollows(basin);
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
  const Values state = cycle.stepper().state();
  if (context.resumes()) {
    semi_implicit::set_state(state, semi_implicit::restore_state(basin, *stored, cycle.loads()[0]));
    return {stored->report(), static_cast<int>(stored->number("periods"))};
  }
  if (stored != nullptr) {
    const int level = stored->has("elevation_amplitude") ? 0 : StoredRun::last;
    semi_implicit::set_state(state,
                             semi_implicit::adopt_flow(basin, *stored, level, cycle.loads()[0]));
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
      semi_implicit::store_state(basin, cycle.stepper().state(), cycle.loads()[0], writer);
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

/// From volumes by step and place, to rates by place and level. A step's flow belongs to its
/// middle.
std::vector<std::vector<double>> rates_at_levels(const Basin& basin,
                                                 const std::vector<std::vector<double>>& volumes) {
  const std::size_t levels = volumes.size();
  const double dt = *basin.options.time.period / static_cast<double>(levels);
  std::vector<std::vector<double>> series(volumes.empty() ? 0 : volumes[0].size());
  for (std::size_t b = 0; b < series.size(); ++b) {
    for (std::size_t k = 0; k < levels; ++k)
      series[b].push_back((volumes[(k + levels - 1) % levels][b] + volumes[k][b]) / (2 * dt));
  }
  return series;
}

/// By step and section, in one more period. Empty if a step fails.
std::vector<std::vector<double>> volumes_through_sections(const Basin& basin,
                                                          const TidalCycle& cycle) {
  const Sections sections(basin);
  if (sections.empty()) return {};
  const std::vector<Load>& loads = cycle.loads();
  const double dt = *basin.options.time.period / static_cast<double>(loads.size());
  semi_implicit::ImplicitStepper stepper(basin, dt);
  Kokkos::deep_copy(stepper.state(), cycle.stepper().state());
  stepper.start(loads[0], true);
  std::vector<std::vector<double>> volumes;
  for (std::size_t step = 1; step <= loads.size(); ++step) {
    const Load& load = loads[step % loads.size()];
    if (!stepper.step(load, 1e-8 * basin.typical_depth()).converged) return {};
    volumes.push_back(sections.volumes_in_step(stepper.state(), load.openings, dt));
  }
  return volumes;
}

/// BDF2's relative error in the time derivative of the first harmonic.
double derivative_error(int levels) { return std::pow(2 * pi / levels, 2) / 3; }

}  // namespace

int count_cycle_steps(const TimeOptions& time) {
  int levels = 24;
  while (levels < 4096 && derivative_error(levels) > time.harmonic_tolerance) levels += 8;
  return time.levels.value_or(levels);
}

PeriodicState find_cycle(const Basin& basin, Context& context) {
  const int levels = count_cycle_steps(basin.options.time);
  if (derivative_error(levels) > 0.02) {
    context.log.warn(
        format("%d levels do not resolve the solution: with Drying each is one step, and the time "
               "derivative is off by %.2g%%. Raise Time/Levels, or leave it out",
               levels, 100 * derivative_error(levels)));
  }
  TidalCycle cycle(basin, levels);
  const PeriodMapReport report = search(basin, cycle, context);
  context.summary["results"]["periods"] = report.periods;
  const TidalCycle::Record& record = cycle.record();
  return {basin.layout(levels),
          record.flows,
          cycle.loads(),
          static_cast<const SolveReport&>(report),
          rates_at_levels(basin, record.inflows),
          record.volume_error,
          rates_at_levels(basin, volumes_through_sections(basin, cycle))};
}

}  // namespace ampotis::detail::shallow_water
