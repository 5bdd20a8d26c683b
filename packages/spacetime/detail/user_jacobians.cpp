#include <ampotis/core/detail/matrices.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/spacetime/detail/modes/factored_solver.hpp>
#include <ampotis/spacetime/detail/user_jacobians.hpp>
#include <numeric>

namespace ampotis::detail {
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

}  // namespace

Teuchos::RCP<Matrix> checked_jacobian(const Teuchos::RCP<const Matrix>& returned, const Vector& u) {
  if (returned.is_null()) throw InputError("jacobian", "returned no matrix");
  Teuchos::RCP<Matrix> copy = standard_copy(*returned, "jacobian");
  require_same_map(*copy, u, "jacobian");
  return copy;
}

JacobianMean::JacobianMean(const Teuchos::RCP<const Map>& map, Communicator comm)
    : comm_(std::move(comm)),
      numbers_(make_vector(map)),
      sums_(read_values(*numbers_).size()),
      first_row_(count_before(static_cast<int>(sums_.size()), comm_)) {
  std::vector<double> numbers(sums_.size());
  std::iota(numbers.begin(), numbers.end(), first_row_);
  Kokkos::deep_copy(write_values(*numbers_), to_device("numbers", numbers));
}

void JacobianMean::add(const Teuchos::RCP<Matrix>& jacobian) {
  const std::vector<double> numbers = to_host(ColumnImport(jacobian)(*numbers_));
  const DeviceRows<const double> rows = read_rows(*jacobian);
  const std::vector<std::size_t> offsets = to_host(rows.offsets);
  const std::vector<int> columns = to_host(rows.columns);
  const std::vector<double> values = to_host(rows.values);
  for (std::size_t row = 0; row < sums_.size(); ++row) {
    for (std::size_t k = offsets[row]; k < offsets[row + 1]; ++k)
      sums_[row][static_cast<int>(numbers[columns[k]])] += values[k];
  }
  ++count_;
}

std::unique_ptr<ModeSolverFactory> JacobianMean::solvers(double frequency) const {
  SparseMatrix rows;
  for (int row = 0; row < static_cast<int>(sums_.size()); ++row) {
    rows.add(first_row_ + row, 0);
    for (const auto& [column, sum] : sums_[row]) rows.add(column, sum / count_);
    rows.end_row();
  }
  return std::make_unique<FactoredSolvers>(std::move(rows), comm_, frequency);
}

}  // namespace ampotis::detail
