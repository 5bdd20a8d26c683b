#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/results/gauges.hpp>
#include <ampotis/models/shallow_water/runs/periodic.hpp>
#include <ampotis/models/shallow_water/runs/spectrum.hpp>
#include <ampotis/models/shallow_water/runs/spectrum_size.hpp>
#include <ampotis/models/shallow_water/runs/transient.hpp>
#include <ampotis/models/shallow_water/setup/analysis_plan.hpp>
#include <ampotis/models/shallow_water/setup/domain_doubts.hpp>
#include <ampotis/models/shallow_water/setup/section_path.hpp>
#include <ampotis/models/shallow_water/setup/size_guard.hpp>

namespace ampotis::detail::shallow_water {
namespace {

constexpr int typical_levels = 15;

double analysis_rows(const Options& options) {
  if (!options.tides.analysis.is_wanted()) return 0;
  return 3 + 6 * static_cast<double>(AnalysisPlan(options, 0).mapped_unknowns().size());
}

// The Krylov basis at its longest, and full factors for the modes that usually matter. With drying:
// a step, the recorded levels, and at most the period map's longest memory.
ProblemSize estimate_size(const Basin& basin) {
  const Options& options = basin.options;
  const int levels = !options.time.period     ? 1
                     : options.physics.drying ? count_cycle_steps(options.time)
                                              : options.time.levels.value_or(typical_levels);
  const auto unknowns = static_cast<double>(basin.unknowns);
  const double ranks = basin.ranks.all.size();
  const double row = 8 * basin.ranks.space.sum(basin.block.slots());
  const double fixed = analysis_rows(options) * row +
                       ranks * (10.0 * static_cast<double>(basin.domain.grid().cells().size()) +
                                72.0 * static_cast<double>(basin.domain.water_cells()) + 1.2e8);
  if (options.physics.drying) {
    const double least = (200 + (basin.ground.is_given() ? 5 : 4) * levels) * row + fixed;
    const double history = options.marches() ? 0 : std::min(3200 * row, 5.4e8 * ranks);
    return {basin.unknowns * levels, least + 60 * row + history, least};
  }
  if (options.marches()) return {basin.unknowns * levels, (levels + 20) * 3 * row + fixed};
  const int restart =
      options.solver.newton.restart.value_or(default_restart(8 * unknowns * levels));
  const double factors = 40 * unknowns * std::log2(unknowns + 2) * std::min(levels / 2 + 1, 6);
  const double bytes = (2 * restart + 9) * levels * 3 * row + factors + fixed +
                       600 * unknowns * std::ceil(ranks / 2);
  return {basin.unknowns * levels, bytes, bytes / 3};
}

class ShallowWater final : public Model {
 public:
  void declare(Schema& deck) override { shallow_water::declare(deck, options_); }

  ProblemSize prepare(Context& context) override {
    check_consistency(options_);
    check_tide_options(options_, context.log);
    refuse_oversized(options_, context.comm.size());
    const Basin& basin = basin_.emplace(options_, context.comm, context.log);
    const Grid& grid = basin.domain.grid();
    const bool drying = options_.physics.drying;
    leave_out_distant_probes(options_.output, grid, context.log);
    check_probes(options_.output.probes, grid);
    inland_gauges_ = find_inland_gauges(options_, basin.domain, context.log);
    warn_of_doubts(options_, basin.domain, context.log);
    for (const SectionLine& section : options_.tides.sections)
      faces_along(section, basin.domain, context.log);
    context.log.line(concat("Shallow water", drying ? " with drying: " : ": ", grid.nx, " x ",
                            grid.ny, " cells, ", basin.domain.water_cells(), " of them water",
                            drying ? " or flats" : "", "; ranks ", basin.parts.x, " x ",
                            basin.parts.y, " x ", basin.parts.t));
    if (const double viscosity = basin.eddy_viscosity(); viscosity > 0)
      context.log.line(format(
          "Eddies are damped by %.3g m2/s at slack water in the mean depth, and more in a current",
          viscosity));
    if (drying && options_.physics.minimum_depth > 0)
      context.log.warn("Physics/Minimum Depth has no effect with Drying");
    if (options_.time.is_spectrum()) return estimate_spectrum(basin, tide_.emplace(basin));
    return estimate_size(basin);
  }

  [[nodiscard]] bool takes_start() const override { return true; }

  SolveReport solve(Context& context, FieldWriter& fields) override {
    const Basin& basin = *basin_;
    Summary& summary = context.summary;
    summary["decomposition"] = std::vector<int>{basin.parts.x, basin.parts.y, basin.parts.t};
    summary["results"]["water_cells"] = basin.domain.water_cells();
    summary["results"]["removed_ponds"] = basin.domain.removed_ponds();
    summary["results"]["removed_cells"] = basin.domain.removed_cells();
    summary["results"]["data_holes"] = basin.domain.data_holes();
    summary["results"]["joined_cells"] = basin.domain.joined_cells();
    summary["results"]["eddy_viscosity"] = basin.eddy_viscosity();
    SolveReport report =
        tide_ ? run_spectrum(basin, *tide_, context, fields)
              : (options_.time.end ? run_transient : run_periodic)(basin, context, fields);
    if (context.comm.is_root()) compare_with_gauges(options_, inland_gauges_, summary, context.log);
    return report;
  }

 private:
  Options options_;
  std::optional<Basin> basin_;
  std::vector<std::string> inland_gauges_;
  std::optional<TideLines> tide_;
};

}  // namespace

ModelEntry entry() {
  return {"Shallow Water", "",
          []() -> std::unique_ptr<Model> { return std::make_unique<ShallowWater>(); }};
}

}  // namespace ampotis::detail::shallow_water
