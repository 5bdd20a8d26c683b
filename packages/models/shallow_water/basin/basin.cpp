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

double Basin::eddy_viscosity() const {
  if (!coefficients.water().coefficients.damps_eddies) return 0;
  const double size = std::sqrt(cell_area());
  return *options.physics.eddy_damping * size * slack_eddy_speed(typical_depth(), size);
}

double Basin::crossing_time() const {
  const Grid& grid = domain.grid();
  return std::hypot(grid.east - grid.west, grid.north - grid.south) /
         std::sqrt(gravity * typical_depth());
}

SpaceTimeLayout Basin::layout(int levels, int stand_in_for) const {
  return {ranks,
          {options.time.period ? *options.time.period : 100 * crossing_time(), levels,
           options.time.scheme, stand_in_for},
          3 * block.slots()};
}

Load Basin::load_at(double time, double dt) const {
  Load load;
  ranks.all.together([&] {
    load.openings = forcing.values(time, dt);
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
  const Values shares = coefficients.shares();
  return cell_area() *
         ranks.space.sum(local_sum(
             "shallow water: volume", block.slots(), KOKKOS_LAMBDA(Index k, double& sum) {
               sum += shares(k) > 0 ? shares(k) * heights[k] : 0;
             }));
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
  const Values dry_depth = coefficients.dry_depth();
  Lowest::value_type lowest;
  Kokkos::parallel_reduce(
      "shallow water: least depth", Range(0, static_cast<Index>(x.size()) / 3),
      KOKKOS_LAMBDA(Index k, Lowest::value_type & least) {
        const Index slot = k % slots;
        const double depth = dry_depth(slot) + x(3 * (k - slot) + slot);
        if (depth < least.val) {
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
    const double depth = domain.dry_depth(cell.i, cell.j);
    text = concat(
        "the water at ", place({cells.x(cell.i), cells.y(cell.j)}), ", ", format("%.3g", depth),
        " m deep at rest, runs dry. Raise Physics/Minimum Depth well above the lowest water",
        options.is_steady() || options.time.is_spectrum() ? "."
                                                          : ", or set Physics/Drying = true.");
  }
  ranks.all.broadcast(text, finder);
  return text;
}

}  // namespace ampotis::detail::shallow_water
