#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/drying/run.hpp>
#include <ampotis/models/shallow_water/drying/runs.hpp>

namespace ampotis::detail::shallow_water::drying {
namespace {

/// BDF2's relative error in the time derivative of the first harmonic.
double derivative_error(int levels) { return std::pow(2 * pi / levels, 2) / 3; }

int choose_levels(const TimeOptions& time) {
  int levels = 24;
  while (levels < 4096 && derivative_error(levels) > time.harmonic_tolerance) levels += 8;
  return time.levels.value_or(levels);
}

void check_entries(const Options& options) {
  const auto require = [](bool holds, const char* entry, const char* cause) {
    if (!holds) throw InputError(entry, cause);
  };
  require(!options.is_steady(), "Physics/Drying",
          "needs Time/Period, or Time/End and Steps. For a steady flow give any Period that is "
          "long beside the time in which the flow settles");
  require(options.time.scheme != TimeScheme::fd4, "Time/Scheme",
          "with Drying the steps are BDF2 or Backward Euler");
  require(options.solver.stability_periods == 0, "Solver/Stability Periods",
          "does not apply with Drying; to see whether the state is stable, use Solver/Method = "
          "Marching");
  require(options.solver.ranks.size() != 3 || options.solver.ranks[2] == 1, "Solver/Decomposition",
          "cannot divide time with Drying");
}

class DryingRun final : public Run {
 public:
  explicit DryingRun(Options options) : options_(std::move(options)) {}

  ProblemSize prepare(Context& context) override {
    check_entries(options_);
    levels_ = options_.time.period ? choose_levels(options_.time) : 1;
    options_.time.levels.reset();  // Or small grids would be divided in time.
    const Basin& basin = basin_.emplace(options_, context.comm, context.log);
    const Grid& grid = basin.domain.grid();
    check_probes(options_.output.probes, grid);
    context.log.line(concat("Shallow water with drying: ", grid.nx, " x ", grid.ny, " cells, ",
                            basin.domain.water_cells(), " of them water or flats; ranks ",
                            basin.parts.x, " x ", basin.parts.y));
    if (options_.physics.minimum_depth > 0)
      context.log.warn("Physics/Minimum Depth has no effect with Drying");
    if (options_.time.period && derivative_error(levels_) > 0.02) {
      context.log.warn(format(
          "%d levels do not resolve the solution: with Drying each is one step, and the time "
          "derivative is off by %.2g%%. Raise Time/Levels, or leave it out",
          levels_, 100 * derivative_error(levels_)));
    }
    return size();
  }

  SolveReport solve(Context& context, FieldWriter& fields) override {
    const Basin& basin = *basin_;
    Summary& summary = context.summary;
    summary["decomposition"] = std::vector<int>{basin.parts.x, basin.parts.y, 1};
    summary["results"]["water_cells"] = basin.domain.water_cells();
    summary["results"]["removed_ponds"] = basin.domain.removed_ponds();
    summary["results"]["removed_cells"] = basin.domain.removed_cells();
    summary["results"]["data_holes"] = basin.domain.data_holes();
    if (options_.time.end) return march_to_end(basin, context, fields);
    summary["levels"] = levels_;
    return find_cycle(basin, levels_, context, fields);
  }

 private:
  // A step, the recorded levels, and at most the period map's longest memory.
  [[nodiscard]] ProblemSize size() const {
    const Basin& basin = *basin_;
    const double row = 8 * basin.ranks.space.sum(basin.block.slots());
    const double ranks = basin.ranks.all.size();
    const double fixed = 20.0 * static_cast<double>(basin.domain.grid().cells().size()) + 1.2e8;
    const int level_rows = options_.physics.ground_motion.is_zero() ? 4 : 5;
    const double least = (150 + level_rows * levels_) * row + ranks * fixed;
    const double history = options_.marches() ? 0 : std::min(3200 * row, 5.4e8 * ranks);
    return {basin.unknowns * levels_, least + 60 * row + history, least};
  }

  Options options_;
  std::optional<Basin> basin_;
  int levels_ = 1;
};

}  // namespace

double typical_depth(const Basin& basin) {
  double sum = 0, count = 0;
  for (int j = 0; j < basin.domain.grid().ny; ++j) {
    for (int i = 0; i < basin.domain.grid().nx; ++i) {
      sum += std::max(basin.domain.depth(i, j), 0.0);
      count += basin.domain.depth(i, j) > 0 ? 1 : 0;
    }
  }
  return count > 0 ? std::max(sum / count, 0.01) : 1;
}

std::unique_ptr<Run> make_run(const Options& options) {
  return std::make_unique<DryingRun>(options);
}

}  // namespace ampotis::detail::shallow_water::drying
