// A user's own max(0, x) + T x = b, from Matrix Market files.
#include <ampotis/complementarity/detail/m_matrix/checks.hpp>
#include <ampotis/complementarity/detail/piecewise_linear/classes.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/common/matrix_rows.hpp>
#include <ampotis/models/common/newton_options.hpp>

namespace ampotis::detail::matrix_piecewise_linear {
namespace {

void summarise(const std::vector<PiecewiseLinearReport::Pool>& pools, Summary& list) {
  constexpr std::size_t most_listed = 100;
  list = std::vector<double>{};
  for (std::size_t p = 0; p < std::min(pools.size(), most_listed); ++p) {
    Summary& item = list.append();
    item["row"] = pools[p].row + 1;
    item["size"] = pools[p].size;
    item["balance"] = pools[p].balance;
  }
}

class MatrixModel final : public Model {
 public:
  void declare(Schema& deck) override {
    deck.list("System", "Matrix Market files of max(0, x) + T x = b.",
              [&](Schema& system) {
                system
                    .add("T", matrix_,
                         "Symmetric, positive semidefinite, with no positive entry off the "
                         "diagonal.")
                    .required();
                system.add("Right Side", right_side_, "The vector b.").required();
                system.add("Initial X", guess_, "x to start from; all ones by default.");
              })
        .required();
    deck.list("Solver", "", [&](Schema& solver) { declare_newton_options(solver, options_); });
  }

  ProblemSize prepare(Context& context) override {
    const auto entries = static_cast<double>(matrix_.entries.size());
    const double bytes =
        400 * static_cast<double>(matrix_.rows) + (80 + 24 * context.comm.size()) * entries;
    const auto map = map_for(matrix_, bytes, context.comm);
    const Teuchos::RCP<const Matrix> matrix = make_matrix(map, matrix_);
    const auto read = [&](const SparseInput& input) {
      Teuchos::RCP<Vector> vector = make_vector(map, input);
      m_matrix::require_finite(*matrix, *vector, input.entry);
      return vector;
    };
    b_ = read(right_side_);
    x_ = guess_.entry.empty() ? make_vector(map) : read(guess_);
    if (guess_.entry.empty()) Kokkos::deep_copy(write_values(*x_), 1.0);
    solver_.emplace(piecewise_linear::checked_solver(matrix, options_, matrix_.entry));
    take_stored_rows(context, "x", *x_);
    return {matrix_.rows, bytes};
  }

  SolveReport solve(Context& context, FieldWriter& fields) override {
    PiecewiseLinearReport report = solver_->solve(*b_, *x_);
    solver_->list_pools(*b_, report);
    if (!report.not_unique.empty()) {
      context.log.warn(concat("the solution is not unique on ", report.not_unique.size(),
                              " pool(s), the first from row ", report.not_unique.front().row + 1,
                              "; the highest solution is returned"));
    }
    Summary& results = context.summary["results"];
    results["hamming_distances"] = report.hamming_distances;
    summarise(report.without_solution, results["pools_without_solution"]);
    summarise(report.not_unique, results["pools_not_unique"]);

    fields.set_length(static_cast<int>(matrix_.rows));
    fields.write({"x", "", "solution"}, patch_of_rows(*map_of(*x_), to_host(read_values(*x_))));
    return static_cast<const SolveReport&>(report);
  }

  [[nodiscard]] bool takes_start() const override { return true; }

 private:
  SparseInput matrix_, right_side_, guess_;
  PiecewiseLinearOptions options_;
  Teuchos::RCP<Vector> b_, x_;
  std::optional<piecewise_linear::Solver> solver_;
};

}  // namespace

ModelEntry entry() {
  return {"Matrix", "Piecewise Linear",
          []() -> std::unique_ptr<Model> { return std::make_unique<MatrixModel>(); }};
}

}  // namespace ampotis::detail::matrix_piecewise_linear
