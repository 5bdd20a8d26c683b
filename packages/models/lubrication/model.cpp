#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/common/cavitation_options.hpp>
#include <ampotis/models/common/periodic_cycle.hpp>
#include <ampotis/models/lubrication/journal.hpp>
#include <ampotis/models/lubrication/output.hpp>
#include <ampotis/models/lubrication/results.hpp>
#include <ampotis/models/lubrication/runs_in_time.hpp>

namespace ampotis::detail::lubrication {
namespace {

Grid checked_grid(const Options& options) {
  const Grid grid = make_grid(options.grid, options.film);
  if (grid.periodic_x && grid.nx < 3) {
    throw InputError("Grid/Cells", "Periodic X needs at least 3 cells along x");
  }
  check_probes(options.output.probes, grid);
  return grid;
}

void check_time(const Options& options, Log& log) {
  options.time.check(log);
  if (options.time.steady()) {
    for (const Field& field : driving_fields(options)) field.require_steady();
    if (!options.initial_void_fraction.given()) return;
    throw InputError(options.initial_void_fraction.entry(), "needs a Time list");
  }
  if (options.journal.load.empty()) return;
  throw InputError("Journal/Load",
                   "is balanced only in a steady run; with a Time list, give the journal's motion "
                   "in Physics/Film");
}

Pair initial_voids(const Mesh& mesh, const Field& field) {
  const Lattice nodes = mesh.nodes.part(mesh.lines.box());
  std::vector<double> voids;
  mesh.comm().together([&] {
    // A raster covers the nodes on the edge only in part; they are then taken to be full.
    voids = field.sample_with_gaps(nodes);
    field.require(
        voids, nodes, [](double r) { return r >= 0 && r <= 1; }, "must lie between 0 and 1");
  });
  for (double& r : voids) r = std::fmax(r, 0.0);
  return {zeros<double>("pressure", mesh.lines.size()), to_device("void fraction", voids)};
}

/// The edge at which the sliding surface enters or leaves.
bool is_open(const Options& options, Side edge) {
  return std::any_of(options.boundaries.begin(), options.boundaries.end(),
                     [edge](const Boundary& b) { return b.side == edge || b.side == Side::all; });
}

void warn_of_doubtful_input(const Options& options, const Mesh& mesh, Log& log) {
  for (const Source& source : mesh.sources) {
    if (!is_unresolved(source, mesh.grid)) continue;
    log.warn(source.entry + " is narrower than a cell, so its flow depends on the grid");
  }
  if (options.speed == 0) return;
  const auto is_ambient = [](const Boundary& boundary) { return boundary.pressure.is_zero(); };
  if (mesh.grid.periodic_x && options.supplies.empty() &&
      std::all_of(options.boundaries.begin(), options.boundaries.end(), is_ambient)) {
    log.warn(
        "nothing feeds the film, so it carries no load; Pressure counts from the cavitation "
        "pressure, and is about 1e5 at an edge open to the air");
  }
  if (!mesh.grid.periodic_x && !(is_open(options, Side::west) && is_open(options, Side::east))) {
    log.warn("an edge across the sliding direction is closed, and acts as a perfect seal");
  }
}

class LubricationModel final : public Model {
 public:
  void declare(Schema& deck) override { declare_options(deck, options_); }

  [[nodiscard]] bool takes_start() const override { return true; }

  ProblemSize prepare(Context& context) override {
    const TimeSteps& time = options_.time;
    check_time(options_, context.log);
    const Grid grid = checked_grid(options_);
    const auto nodes = static_cast<double>(grid.nodes().size());
    const double for_levels = 16 * nodes * time.levels.value_or(0);
    const bool lean = options_.solver.linear_solver == CavitationOptions::LinearSolver::automatic;
    const double per_node = (lean ? 900 : 3000) + (time.steady() ? 0 : 200);
    require_memory(per_node * nodes, "Grid/Cells");
    require_memory(per_node * nodes + for_levels, "Time/Levels");
    film_ = std::make_unique<SteadyFilm>(options_, grid, context.comm);
    const Mesh& mesh = film_->mesh();
    position_ = check_journal(options_.journal, *film_);
    warn_of_doubtful_input(options_, mesh, context.log);
    if (context.start != nullptr) {
      start_ = stored_state(mesh, *context.start);
    } else if (options_.initial_void_fraction.given()) {
      start_ = initial_voids(mesh, options_.initial_void_fraction);
    }
    if (!time.steady()) moving_.emplace(options_, *film_, position_);
    if (time.periodic()) {
      check_repeats(options_.film, mesh.nodes.part(mesh.lines.box()), *time.period, context);
    }
    return {grid.nodes().size(), per_node * nodes + for_levels};
  }

  SolveReport solve(Context& context, FieldWriter& fields) override {
    fields.set_grid(film_->mesh().nodes, film_->mesh().grid.dimension);
    return moving_ ? solve_in_time(context, fields) : solve_steady(context, fields);
  }

 private:
  SolveReport solve_in_time(Context& context, FieldWriter& fields) {
    if (!start_) {
      const Timers::Scope scope(context.timers, "solve the film");
      if (!film_->solve(position_, SteadyFilm::Start::afresh)) {
        write_results(context, fields);
        SolveReport report = film_->report();
        report.failure = "in the steady film at t = 0, " + report.failure +
                         ", or give Physics/Initial Void Fraction";
        return report;
      }
      start_ = film_->state();
    }
    if (!context.resumes()) impose_sources(film_->mesh(), moving_->at(0), *start_);
    const auto run = options_.time.periodic() ? run_periodic : run_transient;
    SolveReport report = run(options_, *moving_, *start_, context, fields);
    report.nonlinear_iterations += film_->report().nonlinear_iterations;
    report.linear_iterations += film_->report().linear_iterations;
    record_safeguards(moving_->work(), context);
    return report;
  }

  void start_and_store_steady(Context& context) {
    const bool finds_position = !options_.journal.load.empty();
    if (start_) film_->suggest(*start_);
    if (context.resumes() && finds_position) {
      position_ = {context.start->number("journal_x"), context.start->number("journal_y")};
    }
    film_->monitor = [this, &context, finds_position](Point shift, double residual) {
      if (!finds_position) report_residual(residual, options_.solver.tolerance);
      context.checkpoints.offer([&](StateWriter& writer) {
        store_state(film_->mesh(), film_->state(), writer);
        writer.number("journal_x", shift.x);
        writer.number("journal_y", shift.y);
      });
    };
  }

  SolveReport solve_steady(Context& context, FieldWriter& fields) {
    start_and_store_steady(context);
    std::string failure;
    {
      const Timers::Scope scope(context.timers, "solve the film");
      if (const std::vector<double>& load = options_.journal.load; !load.empty()) {
        const Equilibrium found =
            find_equilibrium(*film_, position_, {load[0], load[1]}, context.log);
        position_ = found.position;
        failure = found.failure;
      }
      film_->solve(position_, SteadyFilm::Start::afresh, context.log);
    }
    SolveReport report = film_->report();
    if (report.converged) report.failure = failure;
    film_->monitor = nullptr;
    write_results(context, fields);
    if (report.failure.empty() && options_.journal.given()) report.failure = add_stiffness(context);

    record_safeguards(film_->report(), context);
    report.converged = report.failure.empty();
    report.nonlinear_iterations = film_->report().nonlinear_iterations;
    report.linear_iterations = film_->report().linear_iterations;
    return report;
  }

  void write_results(Context& context, FieldWriter& fields) const {
    const Mesh& mesh = film_->mesh();
    const Film film = film_->film_at(position_);
    const Pair& state = film_->state();
    Summary& results = context.summary["results"];
    summarise_film(mesh, film, state, {}, film_->reference_flow(), results);
    summarise_journal(mesh, film, state, position_, results);
    save_fields(mesh, film, state, fields, Axis::none, 0);
    write_probes(mesh, film, state, options_.output, context);
  }

  /// Returns the cause of any failure.
  std::string add_stiffness(Context& context) {
    const Timers::Scope scope(context.timers, "stiffness");
    const std::optional<Stiffness> k = find_stiffness(*film_, position_);
    if (!k) return "while finding the stiffness, " + film_->report().failure;
    Summary& stiffness = context.summary["results"]["journal"]["stiffness"];
    stiffness["xx"] = k->along_x.x;
    stiffness["xy"] = k->along_y.x;
    stiffness["yx"] = k->along_x.y;
    stiffness["yy"] = k->along_y.y;
    return "";
  }

  Options options_;
  std::unique_ptr<SteadyFilm> film_;
  std::optional<MovingFilm> moving_;
  Point position_;
  std::optional<Pair> start_;
};

}  // namespace

ModelEntry entry() {
  return {"Lubrication", "",
          []() -> std::unique_ptr<Model> { return std::make_unique<LubricationModel>(); }};
}

}  // namespace ampotis::detail::lubrication
