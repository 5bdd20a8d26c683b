#include <ampotis/complementarity/detail/piecewise_linear/grid_levels.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/basin/basin.hpp>

namespace ampotis::detail::shallow_water {
namespace {

template <class Part, class... Arguments>
Part make_together(const Communicator& comm, const Arguments&... arguments) {
  std::optional<Part> part;
  comm.together([&] { part.emplace(arguments...); });
  return *part;
}

// The multigrid for the free surface needs the cuts on its coarse cells.
std::vector<Box> divide(const Options& options, const Domain& domain, const Decomposition& parts) {
  const std::vector<Box> boxes = cut_blocks(domain, parts);
  if (!options.physics.drying) return boxes;
  return piecewise_linear::align_blocks(boxes, domain.grid().cells().box(), domain.water_cells());
}

}  // namespace

Basin::Basin(const Options& settings, const Communicator& comm, Log& log)
    : options(settings),
      domain(options, log),
      parts(choose_decomposition(options, domain, comm.size())),
      ranks(comm, parts.t),
      boxes(divide(options, domain, parts)),
      block(domain, boxes, ranks.space),
      coefficients(make_together<CoefficientStore>(comm, options.physics, domain, block)),
      ground(make_together<Ground>(comm, options.physics.ground_motion, block)),
      forcing(options, domain, block) {
  forcing.check_in_time(ground);
  const std::vector<double> weights = to_host(coefficients.weights());
  const auto own =
      std::count_if(weights.begin(), weights.end(), [](double weight) { return weight > 0; });
  unknowns = std::llround(ranks.space.sum(static_cast<double>(own)));
  still_volume = volume_of(coefficients.water().coefficients.depth);
}

SpaceTimeLayout Basin::layout(int levels, int stand_in_for) const {
  const Grid& grid = domain.grid();
  const double mean_depth =
      still_volume / (static_cast<double>(domain.water_cells()) * cell_area());
  const double crossing =
      std::hypot(grid.east - grid.west, grid.north - grid.south) / std::sqrt(gravity * mean_depth);
  return {ranks,
          {options.time.period.value_or(100 * crossing), levels, options.time.scheme, stand_in_for},
          3 * block.slots()};
}

Load Basin::load_at(double time, double dt) const {
  Load load;
  const auto is_unsteady_river = [](const Boundary& b) { return b.discharge.varies_in_time(); };
  ranks.all.together([&] {
    load.openings = forcing.values(time);
    if (std::any_of(options.boundaries.begin(), options.boundaries.end(), is_unsteady_river)) {
      const std::vector<double> midway = forcing.values(time - dt / 2);
      for (std::size_t k = 0; k < midway.size(); ++k) {
        if (forcing.openings()[k].outer < 0) load.openings[k] = midway[k];
      }
    }
    if (ground.is_given()) load.ground = ground.at(time);
  });
  return load;
}

std::vector<double> Basin::initial_level() const {
  const Field& level = options.physics.initial_level;
  std::vector<double> row;
  ranks.all.together([&] { row = block.sample(level.given() ? level : Field(0)); });
  return row;
}

double Basin::typical_depth() const {
  double sum = 0, count = 0;
  for (int j = 0; j < domain.grid().ny; ++j) {
    for (int i = 0; i < domain.grid().nx; ++i) {
      sum += std::max(domain.depth(i, j), 0.0);
      count += domain.depth(i, j) > 0 ? 1 : 0;
    }
  }
  return count > 0 ? std::max(sum / count, 0.01) : 1;
}

double Basin::volume_of(const double* heights) const {
  const float* const weight = coefficients.water().coefficients.weight;
  return cell_area() *
         ranks.space.sum(local_sum(
             "shallow water: volume", block.slots(),
             KOKKOS_LAMBDA(Index k, double& sum) { sum += weight[k] > 0 ? heights[k] : 0; }));
}

Values Basin::sample_ground(const SpaceTimeLayout& layout) const {
  if (!ground.is_given()) return {};
  const Index slots = block.slots();
  Values rows = uninitialised<double>("ground", slots * layout.local_levels());
  ranks.all.together([&] {
    for (int k = 0; k < layout.local_levels(); ++k)
      ground.fill(layout.levels().time(layout.first_level() + k), slice(rows, k * slots, slots));
  });
  return rows;
}

std::vector<double> Basin::sample_openings(const SpaceTimeLayout& layout) const {
  std::vector<double> table;
  ranks.all.together([&] {
    for (int k = 0; k < layout.local_levels(); ++k) {
      const std::vector<double> row =
          forcing.values(layout.levels().time(layout.first_level() + k));
      table.insert(table.end(), row.begin(), row.end());
    }
  });
  return table;
}

std::string Basin::find_dry_cell(const ConstValues& x) const {
  using Lowest = Kokkos::MinLoc<double, Index>;
  const Index slots = block.slots();
  const Coefficients c = coefficients.water().coefficients;
  Lowest::value_type lowest;
  Kokkos::parallel_reduce(
      "shallow water: least depth", Range(0, static_cast<Index>(x.size()) / 3),
      KOKKOS_LAMBDA(Index k, Lowest::value_type & least) {
        const Index slot = k % slots;
        const double depth = c.depth[slot] + x(3 * (k - slot) + slot);
        if (c.weight[slot] > 0 && depth < least.val) {
          least.val = depth;
          least.loc = slot;
        }
      },
      Lowest(lowest));
  const double least = ranks.all.min(lowest.val);
  if (least > 0) return "";
  const int finder =
      static_cast<int>(ranks.all.min(lowest.val == least ? ranks.all.rank() : ranks.all.size()));
  std::string text;
  if (finder == ranks.all.rank()) {
    const CellIndex cell = block.cell(static_cast<int>(lowest.loc));
    const Lattice cells = domain.grid().cells();
    text = concat("the cell at ", place({cells.x(cell.i), cells.y(cell.j)}), ", ",
                  format("%.3g", domain.depth(cell.i, cell.j)),
                  " m deep at rest, runs dry. Raise Physics/Minimum Depth above the lowest water, "
                  "or lower Physics/Land Above.");
  }
  ranks.all.broadcast(text, finder);
  return text;
}

}  // namespace ampotis::detail::shallow_water
