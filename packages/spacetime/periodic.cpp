#include <Tpetra_Vector.hpp>
#include <ampotis/core/detail/matrices.hpp>
#include <ampotis/spacetime/detail/modes/factored_solver.hpp>
#include <ampotis/spacetime/detail/periodic_solver.hpp>
#include <ampotis/spacetime/periodic.hpp>
#include <map>
#include <numeric>

namespace ampotis {
namespace detail {
namespace {

class FactoredSolvers final : public ModeSolverFactory {
 public:
  /// `jacobian` has the rows of this rank of `comm`.
  FactoredSolvers(SparseMatrix jacobian, const Communicator& comm, double frequency)
      : jacobian_(std::move(jacobian)),
        comm_(comm),
        frequency_(frequency),
        divides_(has_short_seams(jacobian_, comm)) {}

  [[nodiscard]] bool divides_unknowns() const override { return divides_; }

  void settle(const Communicator& group, BlockRange blocks) override {
    jacobian_ = BlockGather(comm_, blocks)(std::move(jacobian_));
    const Seam seam(jacobian_, divides_ ? group : Communicator(MPI_COMM_SELF));
    tree_ = std::make_shared<FrontTree>(jacobian_, seam);
  }

  std::unique_ptr<ModeSolver> make(std::complex<double> shift, const Communicator& /*group*/,
                                   const Array<Complex>& /*sample*/) override {
    // With a conserved quantity the mean mode is singular. A trace of damping leaves it unchanged.
    if (shift == 0.0) shift = 1e-7 * frequency_;
    return factored_solver(
        tree_, shifted_values(jacobian_, std::vector<double>(jacobian_.rows(), 1.0), shift),
        Precision::full);
  }

 private:
  SparseMatrix jacobian_;
  Communicator comm_;
  double frequency_;
  bool divides_;
  std::shared_ptr<const FrontTree> tree_;
};

/// A user's problem, level by level. Continuation fades out what the first guess leaves over.
class UserSystem final : public PeriodicSystem {
 public:
  UserSystem(PeriodicProblem& problem, const Teuchos::RCP<const Map>& map,
             const SpaceTimeLayout& layout, const Values& guess)
      : problem_(problem),
        layout_(layout),
        guess_(guess),
        in_(make_vector(map)),
        out_(make_vector(map)),
        mass_(to_device("mass", std::vector<double>(layout.width(), 1.0))),
        jacobians_(layout.levels().count) {}

  [[nodiscard]] const SpaceTimeLayout& layout() const override { return layout_; }
  [[nodiscard]] ConstValues mass() const override { return mass_; }

  void add_residual(const ConstValues& x, const Values& f) override {
    const auto evaluate = [&](int k) { problem_.residual(layout_.levels().time(k), *in_, *out_); };
    add_by_levels(x, 1, f, evaluate);
    if (strength_ < 1) add_by_levels(guess_, strength_ - 1, f, evaluate);
  }

  void linearise(const ConstValues& x) override {
    for (int k = 0; k < layout_.levels().count; ++k) {
      Kokkos::deep_copy(write_values(*in_), level(x, k));
      const Teuchos::RCP<const Matrix> jacobian = problem_.jacobian(layout_.levels().time(k), *in_);
      if (jacobian.is_null()) throw InputError("jacobian", "returned no matrix");
      jacobians_[k] = standard_copy(*jacobian, "jacobian");
      require_same_map(*jacobians_[k], *in_, "jacobian");
    }
  }

  void add_jacobian(const ConstValues& direction, const Values& y) override {
    add_by_levels(direction, 1, y, [&](int k) { multiply(*jacobians_[k], *in_, *out_); });
  }

  std::unique_ptr<ModeSolverFactory> average_jacobian() override {
    const Communicator& comm = layout_.ranks().all;
    std::vector<double> numbers(layout_.width());
    std::iota(numbers.begin(), numbers.end(), count_before(layout_.width(), comm));
    Kokkos::deep_copy(write_values(*in_), to_device("numbers", numbers));
    std::vector<std::map<int, double>> sums(layout_.width());
    for (const Teuchos::RCP<Matrix>& jacobian : jacobians_) add_entries(jacobian, sums);
    SparseMatrix rows;
    for (int row = 0; row < layout_.width(); ++row) {
      rows.add(static_cast<int>(numbers[row]), 0);
      for (const auto& [column, sum] : sums[row]) rows.add(column, sum / layout_.levels().count);
      rows.end_row();
    }
    return std::make_unique<FactoredSolvers>(std::move(rows), comm, layout_.levels().frequency());
  }

  void start(double strength, const Values& x) override {
    strength_ = strength;
    Kokkos::deep_copy(x, guess_);
  }
  void continue_to(double strength, double /*from*/, const Values& /*x*/) override {
    strength_ = strength;
  }

  [[nodiscard]] std::string advice() const override {
    return "Check the Jacobian against the residual, and try more levels or a better first guess.";
  }

 private:
  template <class T>
  [[nodiscard]] Array<T> level(const Array<T>& x, int k) const {
    return slice(x, Index{k} * layout_.width(), layout_.width());
  }

  void add_by_levels(const ConstValues& x, double factor, const Values& y,
                     const std::function<void(int)>& in_to_out) {
    for (int k = 0; k < layout_.levels().count; ++k) {
      Kokkos::deep_copy(write_values(*in_), level(x, k));
      Kokkos::deep_copy(write_values(*out_), 0.0);
      in_to_out(k);
      combine(level(y, k), 1, level(y, k), factor, read_values(*out_));
    }
  }

  // `in_` holds each unknown's number in rank order.
  void add_entries(const Teuchos::RCP<Matrix>& matrix,
                   std::vector<std::map<int, double>>& sums) const {
    const std::vector<double> numbers = to_host(ColumnImport(matrix)(*in_));
    const DeviceRows<const double> rows = read_rows(*matrix);
    const std::vector<std::size_t> offsets = to_host(rows.offsets);
    const std::vector<int> columns = to_host(rows.columns);
    const std::vector<double> values = to_host(rows.values);
    for (std::size_t row = 0; row < sums.size(); ++row) {
      for (std::size_t k = offsets[row]; k < offsets[row + 1]; ++k)
        sums[row][static_cast<int>(numbers[columns[k]])] += values[k];
    }
  }

  PeriodicProblem& problem_;
  const SpaceTimeLayout& layout_;
  Values guess_;
  Teuchos::RCP<Vector> in_, out_;
  Values mass_;
  std::vector<Teuchos::RCP<Matrix>> jacobians_;
  double strength_ = 1;
};

}  // namespace
}  // namespace detail

SolveReport solve_periodic(PeriodicProblem& problem, Tpetra::MultiVector<double>& levels,
                           const PeriodicOptions& options) {
  using namespace detail;
  const int count = static_cast<int>(levels.getNumVectors());
  if (count < 3)
    throw InputError("levels", "needs at least 3 columns, but has " + std::to_string(count));
  if (!(options.period > 0) || std::isinf(options.period))
    throw InputError("period", "must be positive and finite");
  if (!(options.tolerance > 0)) throw InputError("tolerance", "must be positive");
  // A communicator of its own keeps the solver's messages apart from the caller's.
  const Communicator comm = communicator_of(*levels.getMap()).split(0);
  const int width = static_cast<int>(levels.getLocalLength());
  const SpaceTimeLayout layout(RankGrid(comm, 1), {options.period, count, options.scheme}, width);
  const Values guess = uninitialised<double>("first guess", layout.size());
  for (int k = 0; k < count; ++k)
    Kokkos::deep_copy(slice(guess, Index{k} * width, width), read_values(*levels.getVector(k)));

  UserSystem system(problem, levels.getMap(), layout, guess);
  PeriodicSettings settings;
  settings.tolerance = options.tolerance;
  settings.maximum_iterations = options.maximum_iterations;
  const Log log(comm.is_root() ? options.progress : nullptr, nullptr);
  Timers timers;
  PeriodicSolver solver(system, settings, log, timers);
  SolveReport report = solver.solve();
  for (int k = 0; k < count; ++k)
    Kokkos::deep_copy(write_values(*levels.getVectorNonConst(k)),
                      slice(solver.state(), Index{k} * width, width));
  return report;
}

}  // namespace ampotis
