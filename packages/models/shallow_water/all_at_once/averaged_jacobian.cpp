#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/sparse_lu/seam.hpp>
#include <ampotis/models/shallow_water/all_at_once/averaged_jacobian.hpp>
#include <ampotis/spacetime/detail/harmonics.hpp>

namespace ampotis::detail::shallow_water {
namespace {

constexpr int colours = 5;
constexpr std::array<Site::Kind, 3> kind_of_field{Site::cell, Site::x_face, Site::y_face};

// No row's stencil has two unknowns of one field and colour, so one product finds all their
// entries.
int colour(int i, int j) { return (i + 2 * j + 4 * colours) % colours; }

struct Reach {
  int field, di, dj;
};

// For the rows of each field, with the diagonal first.
const std::array<std::vector<Reach>, 3> reaches{{
    {{0, 0, 0},
     {0, -1, 0},
     {0, 1, 0},
     {0, 0, -1},
     {0, 0, 1},
     {1, 0, 0},
     {1, 1, 0},
     {2, 0, 0},
     {2, 0, 1}},
    {{1, 0, 0},
     {1, -1, 0},
     {1, 1, 0},
     {1, 0, -1},
     {1, 0, 1},
     {0, 0, 0},
     {0, -1, 0},
     {2, 0, 0},
     {2, -1, 0},
     {2, 0, 1},
     {2, -1, 1}},
    {{2, 0, 0},
     {2, -1, 0},
     {2, 1, 0},
     {2, 0, -1},
     {2, 0, 1},
     {0, 0, 0},
     {0, 0, -1},
     {1, 0, 0},
     {1, 0, -1},
     {1, 1, 0},
     {1, 1, -1}},
}};

void average_floats(const SpaceTimeLayout& layout, Index width, const float* rows, float* numbers) {
  const double share = 1.0 / layout.levels().count;
  const Values sums = zeros<double>("summed slopes", width);
  for (int level = 0; level < layout.local_levels(); ++level) {
    const float* const row = rows + level * width;
    for_each(
        "shallow water: sum slopes", width, KOKKOS_LAMBDA(Index k) { sums(k) += share * row[k]; });
  }
  sum_over_ranks(layout.ranks().time, sums);
  for_each(
      "shallow water: round slopes", width,
      KOKKOS_LAMBDA(Index k) { numbers[k] = static_cast<float>(sums(k)); });
}

template <class Slope>
Array<Slope> mean_slopes(const SpaceTimeLayout& layout, const Array<Slope>& slopes) {
  if (slopes.size() == 0) return slopes;
  const Index chunks = static_cast<Index>(slopes.size()) / layout.local_levels();
  const Array<Slope> mean = uninitialised<Slope>("mean slopes", chunks);
  average_floats(layout, chunks * static_cast<Index>(sizeof(Slope) / sizeof(float)),
                 reinterpret_cast<const float*>(slopes.data()),
                 reinterpret_cast<float*>(mean.data()));
  return mean;
}

/// The Jacobian's products at the state of one level, whose halo it fills.
class LevelProduct {
 public:
  LevelProduct(const Block& block, Values state, Slopes slopes)
      : state_(std::move(state)), slopes_(std::move(slopes)) {
    block.fill_halo(state_);
  }

  std::vector<double> operator()(const Water& water, std::vector<double> direction) const {
    const Values on_device = to_device("probing direction", direction);
    const Values product = zeros<double>("probing product", static_cast<Index>(direction.size()));
    add_spatial_jacobian(water, 1, state_.data(), slopes_, on_device.data(), product.data());
    Kokkos::deep_copy(HostSpan<double>(direction.data(), direction.size()), product);
    return direction;
  }

  [[nodiscard]] std::vector<double> friction(const Water& water) const {
    const Values diagonal = zeros<double>("friction", 3 * water.slots);
    find_friction_diagonal(water, slopes_, diagonal.data());
    return to_host(diagonal);
  }

 private:
  Values state_;
  Slopes slopes_;
};

// One more than each unknown's number, also in the halo; 0 where there is none.
std::vector<double> number_unknowns(const Block& block, const std::vector<double>& mass) {
  const int own =
      static_cast<int>(std::count_if(mass.begin(), mass.end(), [](double m) { return m > 0; }));
  double last = count_before(own, block.comm());
  std::vector<double> numbers(mass.size(), 0.0);
  for (std::size_t k = 0; k < mass.size(); ++k) numbers[k] = mass[k] > 0 ? ++last : 0;
  const Values on_device = to_device("numbers", numbers);
  block.fill_halo(on_device);
  return to_host(on_device);
}

SparseMatrix probe_rows(const Basin& basin, const Water& water, const LevelProduct& product,
                        const std::vector<double>& mass, bool couple_levels) {
  const Block& block = basin.block;
  const int slots = block.slots();
  std::vector<std::vector<double>> products;
  for (int probe = 0; probe < 3 * colours; ++probe) {
    std::vector<double> direction(mass.size(), 0.0);
    for (int k = 0; k < slots; ++k)
      direction[probe / colours * slots + k] =
          colour(block.cell(k).i, block.cell(k).j) == probe % colours ? 1 : 0;
    products.push_back(product(water, std::move(direction)));
  }
  const std::vector<double> numbers = number_unknowns(block, mass);
  SparseMatrix rows;
  rows.columns.reserve(11 * mass.size());
  rows.values.reserve(11 * mass.size());
  for (int row = 0; row < 3 * slots; ++row) {
    if (mass[row] == 0) continue;
    const CellIndex at = block.cell(row % slots);
    const std::vector<Reach>& stencil = reaches[row / slots];
    for (const Reach& reach : stencil) {
      const int i = at.i + reach.di, j = at.j + reach.dj;
      const int column = static_cast<int>(numbers[reach.field * slots + block.slot(i, j)]) - 1;
      const bool dropped = !couple_levels && row < slots && reach.field == 0;
      const double value = dropped ? 0 : products[reach.field * colours + colour(i, j)][row];
      if (column >= 0 && (value != 0 || &reach == stencil.data())) rows.add(column, value);
    }
    rows.end_row();
  }
  return rows;
}

std::vector<double> regularise_mean_mode(const AveragedJacobian& averaged, const Domain& domain,
                                         double frequency) {
  const SparseMatrix& matrix = averaged.matrix;
  std::vector<double> extra(matrix.rows(), 0.0);
  for (int row = 0; row < matrix.rows(); ++row) {
    const Site site = averaged.grid.sites[row];
    const double rate = frequency * averaged.mass[row];
    if (site.kind != Site::cell) {
      extra[row] =
          std::abs(matrix.values[matrix.starts[row]]) < 1e-4 * rate ? 2e-4 * rate : 1e-7 * rate;
    } else if (const int piece = domain.closed_piece(site.i, site.j); piece >= 0) {
      const CellIndex pin = domain.closed_pieces()[piece].first;
      if (pin.i == site.i && pin.j == site.j)
        extra[row] = averaged.mass[row] * std::sqrt(gravity * domain.depth(pin.i, pin.j)) /
                     domain.grid().dx();
    }
  }
  return extra;
}

AveragedJacobian assemble(const Basin& basin, const Water& water, const SpaceTimeLayout& layout,
                          const LevelProduct& product) {
  const Block& block = basin.block;
  const std::vector<double> mass = to_host(basin.coefficients.weights());
  const std::vector<double> friction = product.friction(water);

  AveragedJacobian own;
  for (int row = 0; row < layout.width(); ++row) {
    if (mass[row] == 0) continue;
    const int slot = row % block.slots();
    const CellIndex at = block.cell(slot);
    own.grid.sites.push_back({at.i, at.j, kind_of_field[row / block.slots()]});
    own.mass.push_back(mass[row]);
    own.friction.push_back(friction[row]);
    own.viscous_time.push_back(basin.coefficients.viscosity()[slot] /
                               (gravity * basin.domain.depth(at.i, at.j)));
  }
  const Grid& grid = basin.domain.grid();
  own.grid = {grid.nx, grid.ny, grid.periodic_x, std::move(own.grid.sites)};
  // The mean flow's transport of the level is slow beside the waves. Without it levels are joined
  // only through faces, so faces alone separate the grid, and sparse factors halve.
  const bool couple_levels = basin.options.solver.preconditioner == Preconditioner::nested;
  own.matrix = probe_rows(basin, water, product, mass, couple_levels);
  own.steady_diagonal = regularise_mean_mode(own, basin.domain, layout.levels().frequency());
  return own;
}

}  // namespace

// The Jacobian is linear in the state and in the slopes, so their means give its mean, but for the
// change in the eddies' viscosity.
AveragedJacobian average_in_time(const Basin& basin, const Water& water,
                                 const SpaceTimeLayout& layout, const ConstValues& state,
                                 const Slopes& slopes) {
  return assemble(basin, water, layout,
                  {basin.block,
                   harmonic_of(layout, {state.data(), layout.width(), layout.width()}, 0).cosine,
                   {mean_slopes(layout, slopes.manning), mean_slopes(layout, slopes.eddies)}});
}

AveragedJacobian jacobian_of_level(const Basin& basin, const Water& water,
                                   const SpaceTimeLayout& layout, const ConstValues& state,
                                   const Slopes& slopes, int level) {
  const Index width = layout.width(), chunks = water.chunk_count;
  const Values own = uninitialised<double>("state of a level", width);
  Kokkos::deep_copy(own, slice(state, level * width, width));
  const auto part = [&](const auto& all) {
    return all.size() == 0 ? all : slice(all, level * chunks, chunks);
  };
  return assemble(basin, water, layout,
                  {basin.block, own, {part(slopes.manning), part(slopes.eddies)}});
}

void AveragedJacobian::join(const BlockGather& gather) {
  matrix = gather(std::move(matrix));
  grid.sites = gather(std::move(grid.sites));
  for (std::vector<double>* const values : {&mass, &friction, &viscous_time, &steady_diagonal})
    *values = gather(std::move(*values));
}

}  // namespace ampotis::detail::shallow_water
