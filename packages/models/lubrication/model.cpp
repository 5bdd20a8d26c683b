#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/common/cavitation_options.hpp>
#include <ampotis/models/common/periodic_cycle.hpp>
#include <ampotis/models/lubrication/bearing_results.hpp>
#include <ampotis/models/lubrication/journal.hpp>
#include <ampotis/models/lubrication/output.hpp>
#include <ampotis/models/lubrication/runs_in_time.hpp>
#include <ampotis/models/lubrication/steady_run.hpp>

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
  // Unlike other models' transients, a film's may take BDF2 steps.
  TimeSteps time = options.time;
  if (time.end && time.scheme == TimeScheme::bdf2) time.scheme = TimeScheme::backward_euler;
  if (time.end && time.second_order()) {
    throw InputError("Time/Scheme", "a transient run takes Backward Euler or BDF2 steps");
  }
  time.check(log);
  if (options.journal.mass.value_or(0) > 0 && !options.time.second_order()) {
    log.warn("Backward Euler steps damp the orbit of a Journal/Mass; set Time/Scheme to BDF2");
  }
  if (!time.steady()) return;
  for (const Field& field : driving_fields(options)) field.require_steady();
  if (!options.initial_void_fraction.given()) return;
  throw InputError(options.initial_void_fraction.entry(), "needs a Time list");
}

void check_period(const Options& options, const Mesh& mesh, double period, Context& context) {
  const Lattice own = mesh.nodes.part(mesh.lines.box());
  check_repeats(options.film, own, period, context);
  for (const Field& load : {options.journal.varying_x, options.journal.varying_y}) {
    check_repeats(load, {0, 0, 1, 1, 1, 1}, period, context);
  }
  const double turns = std::abs(options.speed) * period / (2 * pi * mesh.radius());
  if (options.journal.unbalance.value_or(0) > 0 &&
      std::abs(turns - std::round(turns)) > 1e-3 * std::min(turns, 1.0)) {
    throw InputError("Time/Period", concat("must be whole turns of Journal/Unbalance, which take ",
                                           period / turns, " s each"));
  }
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
  if (options.speed == 0 && options.sweep.rpm.empty()) return;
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
    complete_options(options_);
    check_time(options_, context.log);
    const Grid grid = checked_grid(options_);
    const auto nodes = static_cast<double>(grid.nodes().size());
    const double for_levels = 16 * nodes * time.levels.value_or(0);
    const bool lean = options_.solver.linear_solver == CavitationOptions::LinearSolver::automatic;
    const double per_node =
        (lean ? 900 : 3000) + (time.steady() ? 0 : 200) + (options_.journal.given() ? 200 : 0);
    require_memory(per_node * nodes, "Grid/Cells");
    require_memory(per_node * nodes + for_levels, "Time/Levels");
    film_ = std::make_unique<SteadyFilm>(options_, grid, context.comm);
    const Mesh& mesh = film_->mesh();
    position_ = given_position(options_.journal, *film_);
    warn_of_doubtful_input(options_, mesh, context.log);
    if (context.start != nullptr) {
      start_ = stored_state(mesh, *context.start);
    } else if (options_.initial_void_fraction.given()) {
      start_ = initial_voids(mesh, options_.initial_void_fraction);
    }
    if (!time.steady()) moving_.emplace(options_, *film_, position_.value_or(Point{}));
    if (time.period) check_period(options_, mesh, *time.period, context);
    return {grid.nodes().size(), per_node * nodes + for_levels};
  }

  SolveReport solve(Context& context, FieldWriter& fields) override {
    fields.set_grid(film_->mesh().nodes, film_->mesh().grid.dimension);
    if (moving_) return solve_in_time(*moving_, context, fields);
    if (start_) film_->suggest(*start_);
    return run_steady(options_, *film_, position_, context, fields);
  }

 private:
  /// Where a journal that follows its load was in the stored run.
  [[nodiscard]] JournalMotion stored_motion(const StoredRun& start) const {
    if (start.has("journal") && (start.resumes() || !position_)) {
      return JournalMotion::of(start.numbers("journal"));
    }
    if (position_) return {*position_};
    if (start.has("journal_x")) return {{start.number("journal_x"), start.number("journal_y")}};
    if (!start.has("film")) {
      throw InputError("Journal/Position", "is needed, for the file given to --start has none");
    }
    const Mesh& mesh = film_->mesh();
    return {centre_of_gap(mesh, stored_field(mesh, start, "film")) -
            centre_of_gap(mesh, mesh.lines.owned(film_->film_at({}).thickness.node))};
  }

  void warn_of_whirl(Log& log) {
    const std::optional<Coefficients> coefficients = coefficients_of(options_, *film_);
    if (!coefficients) return;
    const double critical = whirl_threshold(*coefficients).mass;
    if (options_.journal.mass <= critical) return;
    log.warn(
        format("Journal/Mass exceeds the critical mass of %.4g kg under the constant load, so "
               "the periodic orbit may be unstable; a transient run shows whether it lasts",
               critical));
  }

  /// Completes the start from the steady film at t = 0. Returns the cause of any failure.
  std::string start_from_steady_film(Context& context) {
    const Timers::Scope scope(context.timers, "solve the film");
    Duty duty{options_.speed, std::nullopt};
    if (options_.journal.is_free() && !position_) duty.load = options_.journal.steady_load();
    if (start_ && !duty.load) return "";
    const WorkingPoint point = find_working_point(options_, *film_, duty, {position_}, context.log);
    if (!point.failure.empty()) {
      return concat("in the steady film at t = 0, ", point.failure, ", or give ",
                    duty.load ? "Journal/Position to start from" : "Physics/Initial Void Fraction");
    }
    position_ = point.position;
    if (!start_) start_ = film_->state();
    if (duty.load && options_.journal.mass && options_.time.periodic()) warn_of_whirl(context.log);
    return "";
  }

  SolveReport solve_in_time(MovingFilm& moving, Context& context, FieldWriter& fields) {
    JournalMotion journal;
    if (context.start != nullptr && options_.journal.is_free()) {
      journal = stored_motion(*context.start);
      position_ = journal.position;
      if (!context.resumes()) {
        require_clearance(film_->mesh(), moving.at(0, journal.position), journal.position);
      }
    }
    if (const std::string failure = start_from_steady_film(context); !failure.empty()) {
      write_steady_film(options_, *film_, context, fields);
      SolveReport report = film_->report();
      report.converged = false;
      report.failure = failure;
      return report;
    }
    journal.position = position_.value_or(Point{});
    const Instant first{start_.value_or(Pair{}), journal};
    if (!context.resumes()) {
      impose_sources(film_->mesh(), moving.at(0, journal.position), first.state);
    }
    const auto run = options_.time.periodic() ? run_periodic : run_transient;
    SolveReport report = run(options_, moving, first, context, fields);
    report.nonlinear_iterations += film_->report().nonlinear_iterations;
    report.linear_iterations += film_->report().linear_iterations;
    record_safeguards(moving.work(), context);
    return report;
  }

  Options options_;
  std::unique_ptr<SteadyFilm> film_;
  std::optional<MovingFilm> moving_;
  std::optional<Point> position_;
  std::optional<Pair> start_;
};

}  // namespace

ModelEntry entry() {
  return {"Lubrication", "",
          []() -> std::unique_ptr<Model> { return std::make_unique<LubricationModel>(); }};
}

}  // namespace ampotis::detail::lubrication
