#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/drying/run.hpp>
#include <ampotis/models/shallow_water/gauges.hpp>
#include <ampotis/models/shallow_water/periodic_output.hpp>
#include <ampotis/models/shallow_water/size_guard.hpp>
#include <ampotis/models/shallow_water/transient_run.hpp>

namespace ampotis::detail::shallow_water {
namespace {

// The Krylov basis at its longest, and full factors for the modes that usually matter.
double estimate_bytes(const Basin& basin, int levels) {
  const double unknowns = static_cast<double>(basin.unknowns);
  const double on_each_rank =
      13.0 * static_cast<double>(basin.domain.grid().cells().size()) + 1.2e8;
  const double level = 8 * basin.ranks.space.sum(3.0 * basin.block.slots());
  const int ranks = basin.ranks.all.size();
  if (basin.options.marches()) return (levels + 10) * level + ranks * on_each_rank;
  const int restart =
      basin.options.solver.newton.restart.value_or(default_restart(8 * unknowns * levels));
  const double factors = 40 * unknowns * std::log2(unknowns + 2) * std::min(levels / 2 + 1, 6);
  return (2 * restart + 9) * levels * level + factors + ranks * on_each_rank +
         600 * unknowns * std::ceil(ranks / 2.0);
}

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

class ShallowWater final : public Model {
 public:
  void declare(Schema& deck) override { shallow_water::declare(deck, options_); }

  ProblemSize prepare(Context& context) override {
    check_consistency(options_);
    refuse_oversized(options_, context.comm.size());
    if (options_.physics.drying) return (drying_ = drying::make_run(options_))->prepare(context);
    const Basin& basin = basin_.emplace(options_, context.comm, context.log);
    const Grid& grid = basin.domain.grid();
    check_probes(options_.output.probes, grid);
    context.log.line(concat("Shallow water: ", grid.nx, " x ", grid.ny, " cells, ",
                            basin.domain.water_cells(), " of them water; ranks ", basin.parts.x,
                            " x ", basin.parts.y, " x ", basin.parts.t));
    const int levels = options_.time.levels.value_or(options_.time.period ? typical_levels : 1);
    const double bytes = estimate_bytes(basin, levels);
    return {basin.unknowns * levels, bytes, options_.marches() ? bytes : bytes / 3};
  }

  [[nodiscard]] bool takes_start() const override { return true; }

  SolveReport solve(Context& context, FieldWriter& fields) override {
    SolveReport report = drying_ ? drying_->solve(context, fields) : solve_wet(context, fields);
    if (context.comm.is_root()) compare_with_gauges(options_, context.summary, context.log);
    return report;
  }

 private:
  SolveReport solve_wet(Context& context, FieldWriter& fields) {
    const Basin& basin = *basin_;
    Summary& summary = context.summary;
    summary["decomposition"] = std::vector<int>{basin.parts.x, basin.parts.y, basin.parts.t};
    summary["results"]["water_cells"] = basin.domain.water_cells();
    summary["results"]["removed_ponds"] = basin.domain.removed_ponds();
    summary["results"]["removed_cells"] = basin.domain.removed_cells();
    summary["results"]["data_holes"] = basin.domain.data_holes();
    if (options_.time.end) return run_transient(basin, context, fields);

    const Traffic before = traffic();
    const PeriodicResult result = find_periodic_state(basin, context);
    summary["traffic"]["messages"] = context.comm.sum(traffic().messages - before.messages);
    summary["traffic"]["bytes"] = context.comm.sum(traffic().bytes - before.bytes);
    summary["levels"] = result.flow->layout().levels().count;
    summary["unknowns"] = basin.unknowns * result.flow->layout().levels().count;
    if (options_.marches()) summary["results"]["explicit_steps"] = result.explicit_steps;
    summarise_modes(result.modes, summary);
    write_periodic(result, context, fields);
    if (result.report.converged && options_.solver.stability_periods > 0)
      check_stability(result, context);
    return result.report;
  }

  static constexpr int typical_levels = 15;

  Options options_;
  std::optional<Basin> basin_;
  std::unique_ptr<drying::Run> drying_;
};

}  // namespace

ModelEntry entry() {
  return {"Shallow Water", "",
          []() -> std::unique_ptr<Model> { return std::make_unique<ShallowWater>(); }};
}

}  // namespace ampotis::detail::shallow_water
