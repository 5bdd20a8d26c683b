// -div(k grad u) = s between two obstacles.
#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/common/probes.hpp>
#include <ampotis/models/model.hpp>
#include <ampotis/models/obstacle/boundaries.hpp>
#include <ampotis/models/obstacle/contact.hpp>

namespace ampotis::detail::obstacle {
namespace {

using projected::Output;

void declare_solver(Schema& solver, ObstacleOptions& options) {
  solver.choose<ObstacleMethod>("Method", options.method,
                                {{"TNNMG", ObstacleMethod::tnnmg},
                                 {"Gauss-Seidel", ObstacleMethod::gauss_seidel},
                                 {"SOR", ObstacleMethod::sor},
                                 {"PFAS", ObstacleMethod::pfas},
                                 {"PFASMD", ObstacleMethod::pfasmd},
                                 {"PFMG", ObstacleMethod::pfmg}},
                                "TNNMG suits every problem; the others are Brandt and Cryer's.");
  solver.add("Tolerance", options.tolerance, open_unit, "",
             "Bounds the change that a projected Jacobi sweep would make, relative to the largest "
             "u. By default 1e-10, but PFMG stops at the truncation error.");
  solver.add("Maximum Iterations", options.maximum_iterations, at_least(1), "",
             "Cycles of TNNMG (500 by default), or sweeps over the finest grid (1000; 100000 for "
             "Gauss-Seidel and SOR).");
  solver.choose<Ordering>(
      "Ordering", options.ordering,
      {{"Red-Black", Ordering::red_black}, {"Lexicographic", Ordering::lexicographic}},
      "Of the sweeps. Lexicographic is sequential, and not for TNNMG.");
  solver.add("Change Tolerance", options.change_tolerance, positive, "",
             "Replaces Tolerance by Brandt and Cryer's test: the grid norm of a sweep's change.");
  solver.add("Relaxation", options.relaxation, Interval{0, 2, true}, "",
             "The factor of SOR; by default it is estimated from the grid.");
  solver.add("Tau Extrapolation", options.tau_extrapolation,
             "Ends PFMG with a correction for the estimated truncation error.");
}

class ObstacleModel final : public Model {
 public:
  void declare(Schema& deck) override {
    declare_grid(deck, grid_options_);
    deck.list(
        "Physics", "-div(k grad u) = s wherever u is off the obstacles.", [&](Schema& physics) {
          physics.add("Source", problem_.source, "", "s.");
          physics.add("Conductivity", problem_.conductivity, "", "k, taken at the cells' centres.");
          physics.add("Lower", problem_.lower, "", "The obstacle below u; none by default.");
          physics.add("Upper", problem_.upper, "", "The obstacle above u; none by default.");
        });
    declare_boundaries(deck, boundaries_);
    deck.list("Solver", "", [&](Schema& solver) { declare_solver(solver, options_); });
    declare_output(deck, output_, [&](Schema& output) {
      output.add("Free Boundary", lists_free_boundary_,
                 "Lists the points on the edge of the contact set in the summary.");
    });
  }

  ProblemSize prepare(Context& context) override {
    grid_ = make_grid(grid_options_, first_raster());
    check_probes(output_.probes, grid_);
    const Lattice nodes = grid_.nodes();
    const double bytes = bytes_per_node() * static_cast<double>(nodes.size());
    require_memory(bytes, "Grid/Cells");
    problem_.corner = {nodes.x0, nodes.y0};
    problem_.x = {grid_.nx, grid_.dx(), grid_.periodic_x};
    if (grid_.dimension == 2) problem_.y = {grid_.ny, grid_.dy(), false};
    problem_.edges = sample_edges(boundaries_, grid_);
    const projected::Level& level = level_.emplace(projected::discretise(problem_, context.comm));
    projected::check_options(options_, level, "Solver/");
    if (context.start != nullptr) take_guess(*context.start, context.comm);
    return {nodes.size() - level.prescribed_nodes, bytes};
  }

  SolveReport solve(Context& context, FieldWriter& fields) override {
    const ObstacleReport report = iterate(context);
    context.log.line(format("%d %s, %.2f work units, residual %.2e", report.nonlinear_iterations,
                            options_.method == ObstacleMethod::tnnmg ? "cycles" : "sweeps",
                            report.work_units, report.residual));
    Summary& results = context.summary["results"];
    results["work_units"] = report.work_units;
    if (report.last_change) results["last_change"] = *report.last_change;
    if (report.truncation_error) results["truncation_error"] = *report.truncation_error;
    fields.set_grid(grid_.nodes(), grid_.dimension);
    Patch patch;
    write_solution(context, fields, patch);
    write_contact(context, fields, patch);
    return report;
  }

  [[nodiscard]] bool takes_start() const override { return projected::takes_guess(options_); }

 private:
  void take_guess(const StoredRun& start, const Communicator& comm) const {
    const projected::Rows rows = level_->slab.rows();
    const Lattice own = grid_.nodes().part({0, level_->slab.nx(), rows.first, rows.end});
    std::vector<double> u;
    comm.together([&] { u = start.sample("u", own); });
    projected::set_guess(*level_, u);
  }

  ObstacleReport iterate(Context& context) const {
    const Timers::Scope scope(context.timers, "projected multigrid");
    const int earlier =
        context.resumes() ? static_cast<int>(context.start->number("iterations")) : 0;
    const auto offer_checkpoint = [&](int iterations) {
      context.checkpoints.offer([&](StateWriter& state) {
        Patch patch;
        fetch(Output::u, patch);
        state.field("u", grid_.nodes(), patch);
        state.number("iterations", earlier + iterations);
      });
    };
    ObstacleReport report =
        projected::solve(*level_, options_, {context.start != nullptr, offer_checkpoint});
    report.nonlinear_iterations += earlier;
    if (options_.method == ObstacleMethod::tnnmg) report.linear_iterations += earlier;
    return report;
  }

  [[nodiscard]] Field first_raster() const {
    for (const Field& field :
         {problem_.lower, problem_.upper, problem_.conductivity, problem_.source}) {
      if (field.native_cells()) return field;
    }
    return {};
  }

  [[nodiscard]] double bytes_per_node() const {
    double bytes = problem_.conductivity.varies_in_space() ? 115 : 65;
    for (const Field& field : {problem_.source, problem_.lower, problem_.upper}) {
      if (field.varies_in_space()) bytes += 8;
    }
    return bytes;
  }

  void fetch(Output output, Patch& patch) const {
    const projected::Rows rows = level_->slab.share();
    patch.box = {0, level_->slab.nx(), rows.first, rows.end};
    patch.values.resize(patch.box.size());
    const Values values = uninitialised<double>("output", patch.box.size());
    projected::extract(*level_, output, rows, values);
    Kokkos::deep_copy(HostSpan<double>(patch.values.data(), patch.values.size()), values);
  }

  void write_solution(Context& context, FieldWriter& fields, Patch& patch) const {
    fetch(Output::u, patch);
    fields.write({"u", "1", "solution"}, patch);
    if (!std::all_of(patch.values.begin(), patch.values.end(),
                     [](double u) { return std::isfinite(u); })) {
      std::fill(patch.values.begin(), patch.values.end(), HUGE_VAL);  // NaN would mean land.
    }
    const std::vector<double> values =
        Probes(output_.probes, grid_, grid_.nodes(), patch, context.comm, context.log)
            .sample(patch);
    for (std::size_t k = 0; k < values.size(); ++k) {
      context.summary["probes"][output_.probes[k].name]["u"] = values[k];
    }
  }

  void write_contact(Context& context, FieldWriter& fields, Patch& patch) const {
    Summary& results = context.summary["results"];
    fetch(Output::reaction, patch);
    fields.write({"reaction", "1", "what the obstacles add to the source"}, patch);
    const SignedSums force = integrate(patch, *level_);
    fetch(Output::contact, patch);
    const SignedSums area = integrate(patch, *level_);
    results["lower"]["contact_area"] = std::abs(area.negative);
    results["lower"]["reaction"] = force.positive;
    results["upper"]["contact_area"] = area.positive;
    results["upper"]["reaction"] = force.negative;
    if (lists_free_boundary_) {
      std::vector<double> x;
      std::vector<double> y;
      for (const Point point :
           free_boundary(patch, grid_.nodes(), grid_.periodic_x, context.comm)) {
        x.push_back(point.x);
        y.push_back(point.y);
      }
      results["free_boundary"]["x"] = x;
      results["free_boundary"]["y"] = y;
    }
    std::replace_if(
        patch.values.begin(), patch.values.end(), [](double v) { return std::isnan(v); }, 0.0);
    fields.write({"contact", "1", "-1 on the lower obstacle, 1 on the upper, 0 elsewhere"}, patch);
  }

  GridOptions grid_options_;
  projected::Description problem_;
  std::vector<Boundary> boundaries_;
  ObstacleOptions options_;
  OutputOptions output_;
  bool lists_free_boundary_ = false;
  Grid grid_;
  std::optional<projected::Level> level_;
};

}  // namespace

ModelEntry entry() {
  return {"Obstacle", "",
          []() -> std::unique_ptr<Model> { return std::make_unique<ObstacleModel>(); }};
}

}  // namespace ampotis::detail::obstacle
