// A p + B r = c with p, r >= 0 and p.r = 0, from Matrix Market files.
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/common/cavitation_options.hpp>
#include <ampotis/models/common/matrix_rows.hpp>

namespace ampotis::detail::matrix_cavitation {
namespace {

Teuchos::RCP<Vector> finite_vector(const Teuchos::RCP<const Map>& map, const SparseInput& input) {
  if (input.entry.empty()) return make_vector(map);
  for (const SparseInput::Entry& entry : input.entries) {
    if (std::isfinite(entry.value)) continue;
    throw InputError(input.entry, concat("is not finite in row ", entry.row + entry.column + 1));
  }
  return make_vector(map, input);
}

class MatrixModel final : public Model {
 public:
  void declare(Schema& deck) override {
    deck.list("System", "A p + B r = c, with p >= 0, r >= 0 and p.r = 0.",
              [&](Schema& system) {
                system.add("A", input_.a, "The square matrix of p.").required();
                system.add("B", input_.b, "The square matrix of r.").required();
                system.add("Right Side", input_.c, "The vector c.").required();
                system.add("Initial P", input_.p, "A guess for p.");
                system.add("Initial R", input_.r, "A guess for r.");
              })
        .required();
    declare_cavitation_solver(deck, options_, [&](Schema& solver) {
      solver.add("Scale", options_.scale,
                 "If false, Damped Newton and Fischer-Burmeister take the system as it stands, and "
                 "Tolerance bounds their residual and last step.");
    });
  }

  ProblemSize prepare(Context& context) override {
    const long long size = input_.a.rows;
    if (size < 1) throw InputError(input_.a.entry, "has no rows");
    const auto entries = static_cast<double>(input_.a.entries.size() + input_.b.entries.size());
    const double bytes = 300 * (entries + static_cast<double>(size));
    map_ = map_for(input_.a, bytes, context.comm);
    a_ = make_matrix(map_, input_.a);
    b_ = make_matrix(map_, input_.b);
    c_ = finite_vector(map_, input_.c);
    p_ = finite_vector(map_, input_.p);
    r_ = finite_vector(map_, input_.r);
    take_stored_rows(context, "p", *p_);
    take_stored_rows(context, "r", *r_);
    input_ = {};
    return {2 * size, bytes};
  }

  SolveReport solve(Context& context, FieldWriter& fields) override {
    options_.monitor = iteration_printer(context.log);
    const CavitationReport report = solve_cavitation(*a_, *b_, *c_, *p_, *r_, options_);
    record_safeguards(report, context);

    fields.set_length(static_cast<int>(global_count(*map_)));
    for (const auto& [name, vector] : {std::pair{"p", p_}, std::pair{"r", r_}}) {
      const Patch patch = patch_of_rows(*map_, to_host(read_values(*vector)));
      fields.write({name, "1", concat("the unknown ", name)}, patch);
      const auto top = std::max_element(patch.values.begin(), patch.values.end());
      context.summary["results"][concat("largest_", name)] =
          context.comm.max(patch.values.empty() ? 0 : *top);
    }
    return report;
  }

  [[nodiscard]] bool takes_start() const override { return true; }

 private:
  struct Input {
    SparseInput a, b, c, p, r;
  } input_;
  CavitationOptions options_;
  Teuchos::RCP<const Map> map_;
  Teuchos::RCP<Matrix> a_, b_;
  Teuchos::RCP<Vector> c_, p_, r_;
};

}  // namespace

ModelEntry entry() {
  return {"Matrix", "Cavitation",
          []() -> std::unique_ptr<Model> { return std::make_unique<MatrixModel>(); }};
}

}  // namespace ampotis::detail::matrix_cavitation
