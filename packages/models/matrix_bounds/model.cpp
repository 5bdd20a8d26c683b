// A user's own A x = b between bounds, from Matrix Market files.
#include <algorithm>
#include <ampotis/complementarity/detail/bounds/penalty_newton.hpp>
#include <ampotis/complementarity/detail/m_matrix/checks.hpp>
#include <ampotis/models/common/matrix_rows.hpp>

namespace ampotis::detail::matrix_bounds {
namespace {

class BoundsModel final : public Model {
 public:
  void declare(Schema& deck) override {
    const auto declare_system = [&](Schema& system) {
      system.add("A", matrix_, "Positive definite, or an M-matrix.").required();
      system.add("Right Side", right_side_, "The vector b.").required();
      system.add("Lower", lower_, "The lower bounds, which may be -inf; none by default.");
      system.add("Upper", upper_, "The upper bounds, which may be inf; none by default.");
      system.add("Initial X", guess_, "A guess, such as the solution of a similar system.");
    };
    deck.list("System", "Matrix Market files of A x = b between bounds.", declare_system)
        .required();
    deck.list("Solver", "", [&](Schema& solver) {
      solver.add("Tolerance", options_.tolerance, open_unit, "",
                 "Bounds the change that a projected Jacobi sweep would make, relative to the "
                 "largest x.");
      solver.add("Maximum Iterations", options_.maximum_iterations, at_least(1), "",
                 "Newton steps.");
      using Choice = LinearOptions::Preconditioner;
      solver.choose<Choice>("Preconditioner", options_.linear.preconditioner,
                            {{"Automatic", Choice::automatic},
                             {"Multigrid", Choice::multigrid},
                             {"Direct", Choice::direct}},
                            "Automatic is Direct for small systems, and where Multigrid fails.");
      solver.add("Belos", options_.linear.belos, "For the Krylov method.");
      solver.add("MueLu", options_.linear.muelu, "For Multigrid.");
    });
  }

  ProblemSize prepare(Context& context) override {
    const auto entries = static_cast<double>(matrix_.entries.size());
    const double bytes =
        300 * static_cast<double>(matrix_.rows) + (70 + 24 * context.comm.size()) * entries;
    const auto map = map_for(matrix_, bytes, context.comm);
    const auto read = [&](const SparseInput& input) -> Teuchos::RCP<Vector> {
      if (input.entry.empty()) return Teuchos::null;
      return make_vector(map, input);
    };
    const Teuchos::RCP<const Matrix> matrix = make_matrix(map, matrix_);
    const auto b = read(right_side_);
    const auto lower = read(lower_);
    const auto upper = read(upper_);
    system_.emplace(
        matrix, *b, lower.get(), upper.get(),
        bounds::Names{matrix_.entry, right_side_.entry, "System/Lower", "System/Upper"});
    x_ = guess_.entry.empty() ? make_vector(map) : read(guess_);
    m_matrix::require_finite(*matrix, *x_, guess_.entry);
    take_stored_rows(context, "x", *x_);
    return {matrix_.rows, bytes};
  }

  SolveReport solve(Context& context, FieldWriter& fields) override {
    SolveReport report = bounds::solve(*system_, *x_, options_);
    const Teuchos::RCP<Vector> gradient = make_vector(map_of(*x_));
    system_->gradient(*x_, *gradient);
    const std::vector<double> x = to_host(read_values(*x_));
    const std::vector<double> lower = to_host(system_->limits().lower);
    const std::vector<double> upper = to_host(system_->limits().upper);
    std::vector<double> reaction = to_host(read_values(*gradient));
    std::vector<double> contact(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) {
      const bool on_upper = x[i] == upper[i] && (x[i] > lower[i] || reaction[i] < 0);
      contact[i] = on_upper ? 1 : x[i] == lower[i] ? -1 : 0;
      if (contact[i] * reaction[i] >= 0) reaction[i] = 0;
    }
    const auto count = [&](double side) {
      const auto own = static_cast<double>(std::count(contact.begin(), contact.end(), side));
      return static_cast<long long>(context.comm.sum(own));
    };
    context.summary["results"]["on_lower"] = count(-1);
    context.summary["results"]["on_upper"] = count(1);

    const Teuchos::RCP<const Map> map = map_of(*x_);
    fields.set_length(static_cast<int>(matrix_.rows));
    fields.write({"x", "", "solution"}, patch_of_rows(*map, x));
    fields.write({"reaction", "", "A x - b on the bounds"}, patch_of_rows(*map, reaction));
    fields.write({"contact", "", "-1 on the lower bound, 1 on the upper, 0 elsewhere"},
                 patch_of_rows(*map, contact));
    return report;
  }

  [[nodiscard]] bool takes_start() const override { return true; }

 private:
  SparseInput matrix_, right_side_, lower_, upper_, guess_;
  BoundsOptions options_;
  std::optional<bounds::System> system_;
  Teuchos::RCP<Vector> x_;
};

}  // namespace

ModelEntry entry() {
  return {"Matrix", "Bounds",
          []() -> std::unique_ptr<Model> { return std::make_unique<BoundsModel>(); }};
}

}  // namespace ampotis::detail::matrix_bounds
