#include <ampotis/models/shallow_water/all_at_once/mode_solvers.hpp>
#include <ampotis/models/shallow_water/all_at_once/wave_solver.hpp>
#include <ampotis/models/shallow_water/basin/closed_volumes.hpp>
#include <ampotis/spacetime/detail/modes/factored_solver.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// The trial residual below which a cheaper solver stands in for full factors.
constexpr double good_enough = 0.2;

PieceMeans piece_means_of(const AveragedJacobian& averaged, const Basin& basin,
                          const Communicator& group) {
  std::vector<CellIndex> cells;
  cells.reserve(averaged.grid.sites.size());
  for (const Site& site : averaged.grid.sites)
    cells.push_back(site.kind == Site::cell ? CellIndex{site.i, site.j} : PieceMeans::no_cell);
  return {basin.domain, cells, group};
}

/// Keeps the mean mode from changing the volume of closed pieces. The others cannot.
class VolumeNeutral final : public ModeSolver {
 public:
  VolumeNeutral(std::unique_ptr<ModeSolver> solver, PieceMeans means)
      : inner_(std::move(solver)), means_(std::move(means)) {}

  int solve(const Array<Complex>& values) override {
    const int iterations = inner_->solve(values);
    means_.impose(as_real(values).data(), 1, 0, 2);
    return iterations;
  }
  [[nodiscard]] std::string method() const override { return inner_->method(); }

 private:
  std::unique_ptr<ModeSolver> inner_;
  PieceMeans means_;
};

class Borrowed final : public ModeSolver {
 public:
  Borrowed(std::shared_ptr<ModeSolver> owner, const char* method)
      : owner_(std::move(owner)), method_(method) {}

  int solve(const Array<Complex>& values) override { return owner_->solve(values); }
  [[nodiscard]] std::string method() const override { return method_; }

 private:
  std::shared_ptr<ModeSolver> owner_;
  const char* method_;
};

/// Tries the cheap wave solver on each mode, and factors all three fields where that falls short.
class DirectSolvers final : public ModeSolverFactory {
 public:
  DirectSolvers(AveragedJacobian averaged, const Basin& basin, std::shared_ptr<Analysis> analysis)
      : averaged_(std::move(averaged)),
        basin_(basin),
        analysis_(std::move(analysis)),
        viscous_rate_(basin.ranks.space.max(viscous_rate(averaged_))),
        divides_(has_short_seams(averaged_.matrix, basin.ranks.space)) {}

  [[nodiscard]] bool divides_unknowns() const override { return divides_; }

  void settle(const Communicator& group, BlockRange blocks) override {
    averaged_.join(BlockGather(basin_.ranks.space, blocks));
    seam_ =
        std::make_unique<Seam>(averaged_.matrix, divides_ ? group : Communicator(MPI_COMM_SELF));
    matrix_ = {ModeRows(averaged_.matrix), to_device("mass", averaged_.mass)};
  }

  std::unique_ptr<ModeSolver> make(std::complex<double> shift, const Communicator& /*group*/,
                                   const Array<Complex>& sample) override {
    if (shift == 0.0) {
      return std::make_unique<VolumeNeutral>(factor_in_full(1, averaged_.steady_diagonal, sample),
                                             piece_means_of(averaged_, basin_, seam_->group()));
    }
    if (std::unique_ptr<ModeSolver> solver = borrow(shift, sample)) return solver;
    if (waves_may_do(shift)) {
      if (!waves_) waves_.emplace(averaged_, *seam_, viscous_rate_);
      std::unique_ptr<ModeSolver> solver = waves_->make(shift);
      if (trial_residual(*solver, matrix_, *seam_, shift, sample) < good_enough) return solver;
    }
    factored_.emplace_back(shift, factor_in_full(shift, averaged_.mass, sample));
    return std::make_unique<Borrowed>(factored_.back().second, "full factors");
  }

  [[nodiscard]] double expected_cost(std::complex<double> shift) const override {
    if (shift == 0.0) return 2;  // Its factors are real.
    return waves_may_do(shift) ? 1 : 4;
  }

 private:
  [[nodiscard]] bool waves_may_do(std::complex<double> shift) const {
    return viscous_rate_ < 16 * std::abs(shift);
  }

  // Where friction damps the waves, a neighbouring mode's factors do nearly as well as its own.
  std::unique_ptr<ModeSolver> borrow(std::complex<double> shift, const Array<Complex>& sample) {
    for (const auto& [other, factors] : factored_) {
      if (std::abs(shift - other) > 0.45 * std::abs(other)) continue;
      if (trial_residual(*factors, matrix_, *seam_, shift, sample) < good_enough)
        return std::make_unique<Borrowed>(factors, "a neighbour's factors");
    }
    return nullptr;
  }

  std::unique_ptr<ModeSolver> factor_in_full(std::complex<double> shift,
                                             const std::vector<double>& diagonal,
                                             const Array<Complex>& sample) {
    if (!tree_) tree_ = analysis_->tree_for(averaged_, *seam_);
    return full_factors(tree_, averaged_.matrix, matrix_.jacobian, diagonal, shift, sample);
  }

  AveragedJacobian averaged_;
  const Basin& basin_;
  std::shared_ptr<Analysis> analysis_;
  double viscous_rate_;
  bool divides_;
  std::unique_ptr<Seam> seam_;
  ModeMatrix matrix_;
  std::optional<WaveSolvers> waves_;
  std::shared_ptr<const FrontTree> tree_;
  std::vector<std::pair<std::complex<double>, std::shared_ptr<ModeSolver>>> factored_;
};

class PapersSolvers final : public ModeSolverFactory {
 public:
  /// `averaged` has all rows.
  PapersSolvers(const AveragedJacobian& averaged, const Basin& basin)
      : means_(piece_means_of(averaged, basin, Communicator(MPI_COMM_SELF))) {
    SparseMatrix steady = averaged.matrix;
    for (int row = 0; row < steady.rows(); ++row)
      steady.values[steady.starts[row]] += averaged.steady_diagonal[row];
    nested_ = nested_solvers(averaged.matrix, steady, averaged.mass, averaged.grid,
                             basin.options.solver.nested);
  }

  std::unique_ptr<ModeSolver> make(std::complex<double> shift, const Communicator& group,
                                   const Array<Complex>& sample) override {
    std::unique_ptr<ModeSolver> solver = nested_->make(shift, group, sample);
    if (shift != 0.0) return solver;
    return std::make_unique<VolumeNeutral>(std::move(solver), means_);
  }

 private:
  PieceMeans means_;
  std::unique_ptr<ModeSolverFactory> nested_;
};

}  // namespace

std::unique_ptr<ModeSolverFactory> make_mode_solvers(AveragedJacobian averaged, const Basin& basin,
                                                     const std::shared_ptr<Analysis>& analysis) {
  if (basin.options.solver.preconditioner == Preconditioner::direct)
    return std::make_unique<DirectSolvers>(std::move(averaged), basin, analysis);
  averaged.join(BlockGather(basin.ranks.space, {0, basin.ranks.space.size()}));
  return std::make_unique<PapersSolvers>(averaged, basin);
}

}  // namespace ampotis::detail::shallow_water
