#include <ampotis/core/detail/memory.hpp>
#include <ampotis/models/shallow_water/setup/size_guard.hpp>

namespace ampotis::detail::shallow_water {
namespace {

double share_of_water(const PhysicsOptions& physics, Grid grid) {
  constexpr int most_across = 256;
  grid.nx = std::min(grid.nx, most_across);
  grid.ny = std::min(grid.ny, most_across);
  const std::vector<double> bed = physics.bed.sample_with_gaps(grid.cells());
  const auto is_water = [&](double level) { return level < physics.land_level(); };
  return static_cast<double>(std::count_if(bed.begin(), bed.end(), is_water)) /
         static_cast<double>(bed.size());
}

double bytes_per_water_cell(const Options& options, double water) {
  const double levels = options.time.levels.value_or(options.time.period ? 5 : 1);
  if (options.physics.drying) return 32 * levels + 1200;
  if (options.marches()) return 24 * (levels + 10);
  return 200 * levels + 600 + 40 * std::log2(water + 2) * std::min((levels + 1) / 2, 6.0);
}

}  // namespace

void refuse_oversized(const Options& options, int ranks) {
  constexpr double bytes_in_summary = 1000;
  require_memory(bytes_in_summary * options.time.steps.value_or(0), "Time/Steps");
  const Grid grid = make_grid(options.grid, options.physics.bed);
  const auto cells = static_cast<double>(grid.cells().size());
  if (cells < 1e6) return;
  // The rest is a margin for ponds, which are removed.
  const double water = 0.7 * share_of_water(options.physics, grid) * cells;
  // Every rank maps the whole domain.
  require_memory(
      std::max((25 * cells + 250 * water) * ranks,
               (10 * cells + 72 * water) * ranks + bytes_per_water_cell(options, water) * water),
      "Grid/Cells");
}

}  // namespace ampotis::detail::shallow_water
