#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/runs/periodic.hpp>

namespace ampotis::detail::shallow_water {
namespace {

void summarise_modes(const std::vector<ModeRecord>& modes, Summary& summary) {
  for (std::size_t k = 0; k < modes.size(); ++k) {
    Summary& record = summary["modes"].append();
    record["mode"] = k;
    record["method"] = modes[k].method.empty() ? "not needed" : modes[k].method;
    record["solves"] = modes[k].solves;
    record["iterations"] = modes[k].iterations;
    record["seconds"] = modes[k].seconds;
    record["ranks"] = modes[k].ranks;
  }
}

PeriodicState find_wet_state(const Basin& basin, Context& context) {
  Summary& summary = context.summary;
  const Traffic before = traffic();
  const PeriodicResult result = find_periodic_state(basin, context);
  summary["traffic"]["messages"] = context.comm.sum(traffic().messages - before.messages);
  summary["traffic"]["bytes"] = context.comm.sum(traffic().bytes - before.bytes);
  summary["unknowns"] = basin.unknowns * result.flow->layout().levels().count;
  if (basin.options.marches()) summary["results"]["explicit_steps"] = result.explicit_steps;
  summarise_modes(result.modes, summary);
  if (result.report.converged && basin.options.solver.stability_periods > 0)
    check_stability(result, context);
  return {result.flow->layout(), result.state, result.flow->loads(), result.report};
}

/// Whether the failure's own advice is more damping, and the deck leaves that open. A deck that
/// cuts the iterations short wants no second try.
bool may_damp_more(const Basin& basin, const PeriodicState& state) {
  const Options& options = basin.options;
  return !state.report.converged && options.physics.may_raise_damping &&
         *options.physics.eddy_damping < 1 && !options.marches() && basin.domain.grid().ny > 1 &&
         options.solver.newton.maximum_iterations >= PeriodicSettings().maximum_iterations &&
         state.report.failure.find("Physics/Eddy Damping") != std::string::npos;
}

SolveReport run_more_damped(const Basin& basin, Context& context, FieldWriter& fields,
                            const SolveReport& failed) {
  Options options = basin.options;
  double& damping = *options.physics.eddy_damping;
  damping = damping == 0 ? usual_eddy_damping : 1;
  Log told_already;
  const Basin damped(options, context.comm, told_already);
  context.log.warn(
      format("Newton's method found no flow with so little viscosity, so eddies now feel about "
             "%.3g m2/s. Set Physics/Eddy Damping = %g to start with that",
             damped.eddy_viscosity(), damping));
  context.summary["results"]["eddy_viscosity"] = damped.eddy_viscosity();
  context.summary["modes"] = std::vector<int>();
  SolveReport report = run_periodic(damped, context, fields);
  report.nonlinear_iterations += failed.nonlinear_iterations;
  report.linear_iterations += failed.linear_iterations;
  return report;
}

}  // namespace

PeriodicResult find_periodic_state(const Basin& basin, Context& context, const Observer& observer) {
  return (basin.options.marches() ? march_periods : solve_by_newton)(basin, context, observer);
}

SolveReport run_periodic(const Basin& basin, Context& context, FieldWriter& fields) {
  const PeriodicState state =
      (basin.options.physics.drying ? find_cycle : find_wet_state)(basin, context);
  if (may_damp_more(basin, state)) return run_more_damped(basin, context, fields, state.report);
  context.summary["levels"] = state.layout.levels().count;
  write_periodic(basin, state, context, fields);
  return state.report;
}

}  // namespace ampotis::detail::shallow_water
