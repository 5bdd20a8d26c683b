#include <ampotis/core/detail/messages.hpp>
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

}  // namespace

PeriodicResult find_periodic_state(const Basin& basin, Context& context, const Observer& observer) {
  return (basin.options.marches() ? march_periods : solve_by_newton)(basin, context, observer);
}

SolveReport run_periodic(const Basin& basin, Context& context, FieldWriter& fields) {
  const PeriodicState state =
      (basin.options.physics.drying ? find_cycle : find_wet_state)(basin, context);
  context.summary["levels"] = state.layout.levels().count;
  write_periodic(basin, state, context, fields);
  return state.report;
}

}  // namespace ampotis::detail::shallow_water
