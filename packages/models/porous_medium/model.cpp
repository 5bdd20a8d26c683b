// The porous medium equation, by finite volumes and backward Euler: v + dt L u = v_old + inflow.
#include <ampotis/complementarity/detail/jacobi_newton/solver.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/common/cell_mesh.hpp>
#include <ampotis/models/common/newton_options.hpp>
#include <ampotis/models/common/transient_run.hpp>
#include <ampotis/models/porous_medium/options.hpp>

namespace ampotis::detail::porous_medium {
namespace {

/// Over a step, a boundary face brings its cell `supply` less `conductance` times the cell's u.
struct Inlet {
  int cell;
  double conductance;
  double supply;
};

void scale_and_open(Matrix& laplacian, double dt, const Array<Inlet>& inlets) {
  const DeviceRows<double> rows = write_rows(laplacian);
  combine(rows.values, dt, rows.values, 0, rows.values);
  for_each(
      "open boundary faces", static_cast<Index>(inlets.size()), KOKKOS_LAMBDA(Index f) {
        const int cell = inlets(f).cell;
        Kokkos::atomic_add(&rows.values(rows.find(cell, cell)), inlets(f).conductance);
      });
}

void add_supplies(const Array<Inlet>& inlets, const Values& b) {
  for_each(
      "add boundary supplies", static_cast<Index>(inlets.size()),
      KOKKOS_LAMBDA(Index f) { Kokkos::atomic_add(&b(inlets(f).cell), inlets(f).supply); });
}

double sum_inflow(const Array<Inlet>& inlets, const ConstValues& u) {
  return local_sum(
      "sum boundary inflow", static_cast<Index>(inlets.size()),
      KOKKOS_LAMBDA(Index f, double& sum) {
        sum += inlets(f).supply - inlets(f).conductance * u(inlets(f).cell);
      });
}

void raise(const ConstValues& base, double exponent, const Values& power) {
  for_each(
      "raise to a power", static_cast<Index>(base.size()),
      KOKKOS_LAMBDA(Index i) { power(i) = pow(fmax(base(i), 0.0), exponent); });
}

class PorousMedium final : public Model, private Marched {
 public:
  void declare(Schema& deck) override { porous_medium::declare(deck, options_); }
  [[nodiscard]] bool takes_start() const override { return true; }

  ProblemSize prepare(Context& context) override {
    options_.time.check(context.log);
    check(options_);
    const Grid grid = make_grid(options_.grid, options_.initial_content);
    const long long cells = grid.cells().size();
    const double bytes = 750 * static_cast<double>(cells);
    require_memory(bytes, "Grid/Cells");
    check_probes(options_.output.probes, grid);
    mesh_.emplace(grid, context.comm);
    faces_ = mesh_->faces_on(options_.boundaries);
    std::vector<double> content;
    context.comm.together([&] { content = initial_content(context.start); });
    v_ = mesh_->vector(content);
    u_ = make_vector(mesh_->map());
    raise(read_values(*v_), *options_.exponent, write_values(*u_));
    if (context.resumes()) {
      context.comm.together(
          [&] { content = context.start->sample("potential", mesh_->centres()); });
      u_ = mesh_->vector(content);
    }

    const TimeSpan first = span(0);
    const Teuchos::RCP<Matrix> matrix = mesh_->laplacian();
    scale_and_open(*matrix, first.length(), inlets(first));
    f_.emplace(PowerLaw{1 / *options_.exponent, options_.time.steady() ? 0.0 : 1.0});
    if (options_.time.steady())
      options_.solver.formulation = JacobiNewtonOptions::Formulation::right;
    solver_.emplace(*f_, matrix, true, options_.solver);
    return {cells, bytes};
  }

  SolveReport solve(Context& context, FieldWriter& fields) override {
    fields.set_grid(mesh_->grid().cells(), mesh_->grid().dimension);
    SolveReport report = options_.time.steady() ? settle(context, fields) : run(context, fields);
    const Patch content = patch(*v_);
    const Probes probes(options_.output.probes, mesh_->grid(), mesh_->grid().cells(), content,
                        context.comm, context.log);
    const std::vector<double> v = probes.sample(content), u = probes.sample(patch(*u_));
    for (std::size_t p = 0; p < v.size(); ++p) {
      Summary& probe = context.summary["probes"][options_.output.probes[p].name];
      probe["content"] = v[p];
      probe["potential"] = u[p];
    }
    return report;
  }

 private:
  [[nodiscard]] TimeSpan span(int step) const {
    return options_.time.steady() ? TimeSpan{0, 1} : options_.time.span(step);
  }
  [[nodiscard]] double volume() const { return mesh_->integral(read_values(*v_)); }
  [[nodiscard]] Patch patch(const Vector& values) const {
    return {mesh_->box(), to_host(read_values(values))};
  }

  [[nodiscard]] std::vector<double> initial_content(const StoredRun* start) const {
    const Field& field = options_.initial_content;
    std::vector<double> content = start != nullptr ? start->sample("content", mesh_->centres())
                                                   : field.sample(mesh_->centres());
    field.require(
        content, mesh_->centres(), [](double v) { return v >= 0; }, "must not be negative");
    const double m = *options_.exponent;
    const bool needs_positive =
        options_.solver.formulation == JacobiNewtonOptions::Formulation::u && m > 1 &&
        !options_.time.steady();
    for (const double v : content) {
      if (!needs_positive || std::pow(v, m) > 0) continue;
      throw InputError("Solver/Method", concat("the U Formulation cannot start from u = ", v, "^",
                                               m, " = 0; choose Right Jacobi-Newton"));
    }
    return content;
  }

  [[nodiscard]] Array<Inlet> inlets(TimeSpan step) const {
    std::vector<Inlet> all;
    mesh_->comm().together([&] {
      for (const BoundaryFace& face : faces_) {
        const Boundary& boundary = options_.boundaries[face.boundary];
        const double reach = step.length() / face.spacing;
        if (boundary.flux.given()) {
          all.push_back({face.cell, 0, reach * step.mean(boundary.flux, face.centre)});
          continue;
        }
        const double value = boundary.value.at(face.centre, step.end);
        if (value < 0) {
          throw InputError(boundary.value.entry(), concat("must not be negative, but is ", value,
                                                          " at ", place(face.centre)));
        }
        all.push_back({face.cell, 2 * reach / face.spacing, 2 * reach / face.spacing * value});
      }
    });
    return to_device("inlets", all);
  }

  /// Changes the state only if it succeeds.
  SolveReport solve_step(TimeSpan step) {
    const Array<Inlet> open = inlets(step);
    const auto copy = [](const Vector& vector) {
      Teuchos::RCP<Vector> result = make_vector(map_of(vector));
      Kokkos::deep_copy(write_values(*result), read_values(vector));
      return result;
    };
    const Teuchos::RCP<Vector> b = copy(*v_), u = copy(*u_), v = copy(*v_);
    add_supplies(open, write_values(*b));
    SolveReport report = solver_->solve(*b, *u, *v);
    if (!report.converged) return report;
    u_ = u;
    v_ = v;
    inflow_ = mesh_->cell_area() * mesh_->comm().sum(sum_inflow(open, read_values(*u_)));
    return report;
  }

  void save(FieldWriter& fields, Axis axis, int index) const override {
    fields.write({"content", "1", "content v"}, patch(*v_), axis, index);
    fields.write({"potential", "1", "potential u = v^m"}, patch(*u_), axis, index);
  }

  SolveReport settle(Context& context, FieldWriter& fields) {
    Kokkos::deep_copy(write_values(*v_), 0.0);
    SolveReport report = solve_step(span(0));
    raise(read_values(*u_), 1 / *options_.exponent, write_values(*v_));
    context.summary["results"]["volume"] = volume();
    save(fields, Axis::none, 0);
    return report;
  }

  SolveReport run(Context& context, FieldWriter& fields) {
    expected_ = largest_ = volume();
    if (context.resumes()) {
      expected_ = context.start->number("expected_volume");
      largest_ = context.start->number("largest_volume");
    }
    SolveReport report = march(*this, options_.time, context, fields);
    const double last = volume();
    context.summary["results"]["volume"] = last;
    context.summary["results"]["volume_error"] =
        largest_ > 0 ? std::abs(last - expected_) / largest_ : 0.0;
    return report;
  }

  SolveReport take_step(TimeSpan step) override {
    SolveReport report = solve_step(step);
    if (!report.converged) {
      report.failure = concat("in the step to t = ", step.end, " s, ", report.failure);
      return report;
    }
    expected_ += inflow_;
    largest_ = std::max(largest_, volume());
    return report;
  }

  void describe_step(Summary& entry) override {
    entry["unknowns"] = mesh_->grid().cells().size();
    entry["volume"] = volume();
    entry["inflow"] = inflow_;
  }

  void store(StateWriter& state) const override {
    state.field("content", mesh_->grid().cells(), patch(*v_));
    state.field("potential", mesh_->grid().cells(), patch(*u_));
    state.number("expected_volume", expected_);
    state.number("largest_volume", largest_);
  }

  Options options_;
  std::optional<CellMesh> mesh_;
  std::vector<BoundaryFace> faces_;
  Teuchos::RCP<Vector> u_, v_;
  std::optional<jacobi_newton::CurveOf<PowerLaw>> f_;
  std::optional<jacobi_newton::Solver> solver_;
  double inflow_ = 0;                  ///< The volume that entered in the last step.
  double expected_ = 0, largest_ = 0;  ///< The volume that the inflows account for, and its peak.
};

}  // namespace

ModelEntry entry() {
  return {"Porous Medium", "",
          []() -> std::unique_ptr<Model> { return std::make_unique<PorousMedium>(); }};
}

}  // namespace ampotis::detail::porous_medium
