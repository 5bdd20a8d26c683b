#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/shallow_water/all_at_once/tidal_flow.hpp>

namespace ampotis::detail::shallow_water {
namespace {

class LineFactors final : public ModeSolverFactory {
 public:
  LineFactors(AveragedJacobian averaged, const Communicator& blocks, Analysis& analysis)
      : averaged_(std::move(averaged)),
        blocks_(blocks),
        analysis_(analysis),
        divides_(has_short_seams(averaged_.matrix, blocks)) {}

  [[nodiscard]] bool divides_unknowns() const override { return divides_; }

  void settle(const Communicator& group, BlockRange blocks) override {
    averaged_.join(BlockGather(blocks_, blocks));
    const Seam seam(averaged_.matrix, group);
    tree_ = analysis_.tree_for(averaged_, seam);
  }

  std::unique_ptr<ModeSolver> make(std::complex<double> shift, const Communicator& /*group*/,
                                   const Array<Complex>& sample) override {
    const bool is_mean = shift == 0.0;
    return full_factors(tree_, averaged_.matrix, ModeRows(averaged_.matrix),
                        is_mean ? averaged_.steady_diagonal : averaged_.mass, is_mean ? 1.0 : shift,
                        sample);
  }

 private:
  AveragedJacobian averaged_;
  Communicator blocks_;
  Analysis& analysis_;
  bool divides_;
  std::shared_ptr<const FrontTree> tree_;
};

// The tide sweeps eddies to and fro, which no mean over time can show. Where a deck damps them
// less than is usual, giving the mean the usual damping saves over half of the iterations.
std::optional<CoefficientStore> with_damped_eddies(const Basin& basin) {
  PhysicsOptions physics = basin.options.physics;
  if (!physics.advection || physics.eddy_damping >= usual_eddy_damping) return std::nullopt;
  physics.eddy_damping = usual_eddy_damping;
  return CoefficientStore(physics, basin.domain, basin.block);
}

/// Friction's mean rate, by the faces' sections.
double damping_rate(const AveragedJacobian& averaged, const Communicator& comm) {
  std::vector<double> sums(2, 0.0);
  for (int row = 0; row < averaged.matrix.rows(); ++row) {
    if (averaged.is_cell(row)) continue;
    sums[0] += averaged.friction[row] * averaged.mass[row];
    sums[1] += averaged.mass[row] * averaged.mass[row];
  }
  comm.sum_in_place(sums);
  return sums[1] > 0 ? sums[0] / sums[1] : 0;
}

/// Sets the block's slopes in a tile to their means over the samples.
template <class Slope>
void set_mean_slopes(const Array<Slope>& sampled, const Array<int>& chunks, int samples,
                     const Array<Slope>& means) {
  constexpr Index numbers = sizeof(Slope) / sizeof(float);
  const auto* const from = reinterpret_cast<const float*>(sampled.data());
  auto* const to = reinterpret_cast<float*>(means.data());
  const auto count = static_cast<Index>(chunks.size());
  for_each_span(
      "tides: mean slopes", numbers, means.size() == 0 ? 0 : count,
      KOKKOS_LAMBDA(Index chunk, int first, int end) {
        float sums[numbers] = {};
        for (Index j = 0; j < samples; ++j) {
          for (int i = first; i < end; ++i) sums[i] += from[(j * count + chunk) * numbers + i];
        }
        for (int i = first; i < end; ++i)
          to[chunks(chunk) * numbers + i] = sums[i] / static_cast<float>(samples);
      });
}

}  // namespace

TidalFlow::TidalFlow(const Basin& basin, Timers& timers)
    : basin_(basin),
      timers_(timers),
      damped_(with_damped_eddies(basin)),
      steady_load_(basin.load_at(0)),
      rows_(basin),
      tiles_(cut_tiles(basin, basin.coefficients.water(), rows_)),
      damped_tiles_(damped_ ? cut_tiles(basin, damped_->water(), rows_) : tiles_) {
  const std::vector<double> weights = to_host(basin.coefficients.weights());
  std::map<int, double> rivers;
  const double* discharge = steady_load_.openings.data();
  for (const Opening& opening : basin.forcing.openings()) {
    const double term = *discharge++ * opening.per_share * weights[opening.inner];
    if (opening.outer < 0) rivers[rows_.own_row(opening.inner)] -= term / basin.cell_area();
  }
  std::vector<int> rows;
  std::vector<double> terms;
  for (const auto& [row, term] : rivers) {
    rows.push_back(row);
    terms.push_back(term);
  }
  river_rows_ = to_device("river rows", rows);
  river_terms_ = to_device("river terms", terms);
}

void TidalFlow::set_lines(const LineSet& lines) {
  lines_ = lines.count();
  samples_ = lines.samples;
  rows_.set_lines(lines);
  Index slots = 0;
  for (const SampleTile& tile : tiles_) slots = std::max(slots, tile.slots);
  flow_ = zeros<double>("sampled flow", 3 * slots * samples_);
  terms_ = uninitialised<double>("sampled terms", 3 * slots * samples_);
}

Samples TidalFlow::sample(const TrialState<float>& x, const SampleTile& tile) {
  const Timers::Scope scope(timers_, "lines to samples");
  const Samples flow{flow_.data(), 3 * tile.slots};
  rows_.sample(x, tile.sources, flow);
  return flow;
}

void TidalFlow::find_terms(const TrialState<float>& x, float* f) {
  rows_.fetch_halo(x);
  Kokkos::deep_copy(terms_, 0.0);
  for (const SampleTile& tile : tiles_) {
    add_spatial_residual(tile.part_of(water_of(basin_.coefficients)), samples_,
                         sample(x, tile).data, nullptr, terms_.data());
    const Timers::Scope scope(timers_, "samples to lines");
    rows_.transform().take_lines({terms_.data(), 3 * tile.slots}, tile.unknowns, f);
  }
  const Array<int> rows = river_rows_;
  const Values terms = river_terms_;
  const Index columns = Index{2} * lines_;
  for_each(
      "tides: rivers", static_cast<Index>(rows.size()),
      KOKKOS_LAMBDA(Index k) { f[rows(k) * columns] += static_cast<float>(terms(k)); });
}

MeanJacobian TidalFlow::average_jacobian(const float* x) {
  rows_.fetch_halo({x});
  const Values mean_flow = rows_.level(x, 0);
  const Water water = water_of(damped_ ? *damped_ : basin_.coefficients);
  Slopes means;
  find_slopes(water, 1, mean_flow.data(), means);
  for (const SampleTile& tile : damped_tiles_) {
    Slopes sampled;
    find_slopes(tile.part_of(water), samples_, sample({x}, tile).data, sampled);
    set_mean_slopes(sampled.manning, tile.chunk_numbers, samples_, means.manning);
    set_mean_slopes(sampled.eddies, tile.chunk_numbers, samples_, means.eddies);
  }
  AveragedJacobian averaged =
      jacobian_of_level(basin_, water, basin_.layout(1), mean_flow, means, 0);
  friction_rate_ = damping_rate(averaged, comm());
  const double fitting = 0.3 * memory_limit() / factor_bytes(static_cast<double>(basin_.unknowns));
  return {std::make_unique<LineFactors>(std::move(averaged), comm(), analysis_),
          std::max(friction_rate_, assumed_damping_),
          static_cast<std::size_t>(std::clamp(fitting, 8.0, 1e4))};
}

bool TidalFlow::lower_damping() {
  constexpr double least_damping = 3e-7;
  if (assumed_damping_ < 2 * std::max(friction_rate_, least_damping)) return false;
  assumed_damping_ /= 10;
  return true;
}

std::string TidalFlow::find_dry_cell(const float* x) {
  const Values lowest = zeros<double>("lowest levels", static_cast<Index>(mass().size()));
  const int samples = samples_;
  for (const SampleTile& tile : tiles_) {
    const Array<SamplePlace> cells = slice(tile.unknowns, 0, tile.cells);
    const Samples levels{flow_.data(), tile.slots};
    rows_.transform().to_samples(TrialState<float>{x}, cells, levels);
    for_each_span(
        "tides: lowest", static_cast<int>(tile.cells), 1,
        KOKKOS_LAMBDA(Index /*row*/, int first, int end) {
          for (Index j = 0; j < samples; ++j) {
            for (int k = first; k < end; ++k) {
              const double weighted = levels.data[j * levels.stride + cells(k).place];
              double& least = lowest(cells(k).row);
              least = j == 0 || weighted < least ? weighted : least;
            }
          }
        });
  }
  const std::vector<double> by_row = to_host(lowest);
  std::vector<double> level = to_host(basin_.coefficients.weights());
  for (int slot = 0; slot < basin_.block.slots(); ++slot)
    level[slot] = level[slot] > 0 ? by_row[rows_.own_row(slot)] / level[slot] : 0;
  return basin_.find_dry_cell(to_device("lowest level", level));
}

std::vector<std::complex<double>> TidalFlow::sum_fluxes(const float* x,
                                                        const std::vector<FluxFace>& faces,
                                                        int count) {
  std::vector<int> places;
  for (const FluxFace& face : faces)
    places.insert(places.end(), {face.level, face.level_behind, face.velocity});
  const auto width = static_cast<Index>(places.size());
  const Values flow = uninitialised<double>("flow at faces", width * samples_);
  rows_.fetch_halo({x});
  rows_.sample({x}, rows_.sources(places), {flow.data(), width});
  const Array<FluxFace> on_device = to_device("faces", faces);
  const Values sums = zeros<double>("sampled fluxes", Index{count} * samples_);
  for_each(
      "tides: fluxes", samples_, KOKKOS_LAMBDA(Index j) {
        for (Index k = 0; k < width / 3; ++k) {
          const FluxFace face = on_device(k);
          const double* const at = &flow(j * width + 3 * k);
          sums(j * count + face.sum) += (face.section + face.widening * (at[0] + at[1])) * at[2];
        }
      });
  std::vector<SamplePlace> each(count);
  for (int k = 0; k < count; ++k) each[k] = {k, k};
  const Values lines = uninitialised<double>("flux lines", Index{2} * count * lines_);
  rows_.transform().take_lines({sums.data(), count}, to_device("sums", each), lines.data());
  sum_over_ranks(comm(), lines);
  const std::vector<double> parts = to_host(lines);
  std::vector<std::complex<double>> amplitudes(parts.size() / 2);
  for (std::size_t k = 0; k < amplitudes.size(); ++k)
    amplitudes[k] = {parts[2 * k], parts[2 * k + 1]};
  return amplitudes;
}

}  // namespace ampotis::detail::shallow_water
