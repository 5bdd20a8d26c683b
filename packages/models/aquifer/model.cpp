// An unconfined aquifer that wets and dries: its steady, transient and periodic runs. Anything more
// goes to layered/.
#include <ampotis/models/aquifer/cycle.hpp>
#include <ampotis/models/aquifer/layered/from_deck.hpp>
#include <ampotis/models/aquifer/layered/layered_run.hpp>
#include <ampotis/models/aquifer/observations.hpp>
#include <ampotis/models/aquifer/output.hpp>
#include <ampotis/models/common/periodic_cycle.hpp>
#include <ampotis/models/common/transient_run.hpp>

namespace ampotis::detail::aquifer {
namespace {

void check_forcing_repeats(const Ground& ground, Context& context) {
  const Options& options = ground.options;
  const auto check_at = [&](const Field& field, std::optional<Point> point) {
    const Lattice points = point ? Lattice{point->x, point->y, 1, 1, 1, 1} : Lattice{};
    check_repeats(field, points, *options.time.period, context);
  };
  check_repeats(options.recharge, ground.mesh.centres(), *options.time.period, context);
  for (const Well& well : options.wells) check_at(well.rate, well.point());
  for (int b = 0; b < static_cast<int>(options.boundaries.size()); ++b) {
    const Boundary& boundary = options.boundaries[b];
    std::optional<Point> on_it;
    for (const BoundaryFace& face :
         boundary.flux.given() ? ground.flux_faces : ground.level_faces) {
      if (face.boundary == b) on_it = face.centre;
    }
    check_at(boundary.flux.given() ? boundary.flux : boundary.level, on_it);
  }
}

class AquiferModel final : public Model, private Marched {
 public:
  void declare(Schema& deck) override { aquifer::declare(deck, options_); }
  [[nodiscard]] bool takes_start() const override { return !is_layered(); }

  ProblemSize prepare(Context& context) override {
    const TimeSteps& time = options_.time;
    if (options_.imported) return layered_.emplace(*options_.imported, options_, context).size();
    time.check(context.log);
    check(options_, context.start != nullptr);
    if (is_layered()) {
      context.comm.together([&] { from_deck_ = aquifer_from_deck(options_); });
      return layered_.emplace(from_deck_, options_, context).size();
    }
    const Grid grid = make_grid(options_.grid, options_.bed);
    const auto cells = static_cast<double>(grid.cells().size());
    const double for_cells = 300 * cells, for_levels = 8 * cells * time.levels.value_or(0);
    const double per_unknown = options_.face_thickness == FaceThickness::mean ? 450 : 700;
    const bool all_active = !options_.bed.native_cells() && options_.active.constant();
    const double for_grid = for_cells + (all_active ? per_unknown * cells : 0);
    require_memory(for_grid, "Grid/Cells");
    require_memory(for_grid + for_levels, "Time/Levels");
    if (time.periodic()) {
      // What the steps leave unsolved must not add up to a change over the period.
      const double needed = std::max(options_.periodic.tolerance / (10 * time.count()), 1e-14);
      options_.solver.tolerance = std::min(options_.solver.tolerance, needed);
    }
    ground_.emplace(options_, grid, context.comm);
    leave_out_distant_probes(options_.output, grid, context.log);
    check_probes(options_.output.probes, grid);
    thickness_ = context.start != nullptr ? stored_thickness(*ground_, *context.start)
                                          : ground_->initial_thickness();
    stepper_.emplace(*ground_, time.steady() ? TimeSpan{} : time.span(0));
    if (time.periodic()) check_forcing_repeats(*ground_, context);

    const std::vector<double>& bed = ground_->host_bed;
    const double active = context.comm.sum(static_cast<double>(
        std::count_if(bed.begin(), bed.end(), [](double z) { return !std::isnan(z); })));
    const double least = for_cells + for_levels + per_unknown * active;
    return {static_cast<long long>(active), least + (time.periodic() ? 1200 * active : 0), least};
  }

  SolveReport solve(Context& context, FieldWriter& fields) override {
    SolveReport report =
        layered_ ? layered_->solve(context, fields) : solve_one_layer(context, fields);
    compare_observations(options_, context.summary, context.log);
    return report;
  }

 private:
  SolveReport solve_one_layer(Context& context, FieldWriter& fields) {
    const Grid& grid = ground_->mesh.grid();
    fields.set_grid(grid.cells(), grid.dimension);
    fields.write({"bed", "m", "elevation of the aquifer's base"},
                 {ground_->mesh.box(), ground_->host_bed});
    if (options_.time.periodic()) {
      return solve_cycle(*ground_, *stepper_, *thickness_, context, fields);
    }
    largest_volume_ = ground_->volume(*thickness_);
    SolveReport report = options_.time.steady() ? settle(context, fields) : run(context, fields);
    context.summary["results"]["volume"] = ground_->volume(*thickness_);
    write_probes(*ground_, read_values(*thickness_), context);
    warn_of_high_water(*ground_, stepper_->forcing(), read_values(*thickness_), context.log);
    return report;
  }

  [[nodiscard]] bool is_layered() const {
    const auto& layers = options_.probe_layers;
    return options_.imported || options_.layered.any_given() ||
           std::any_of(options_.wells.begin(), options_.wells.end(),
                       [](const Well& well) { return well.layer > 1; }) ||
           std::any_of(layers.begin(), layers.end(),
                       [](const auto& one) { return one.second > 1; });
  }

  SolveReport settle(Context& context, FieldWriter& fields) {
    const Trace trace("Steady state");
    const Step state = stepper_->settle(*thickness_, [&](double residual) {
      trace.add(residual);
      report_residual(residual, options_.solver.tolerance);
      context.checkpoints.offer(
          [&](StateWriter& kept) { store_fields(*ground_, read_values(*thickness_), kept); });
    });
    save(fields, Axis::none, 0);
    if (state.length > 0) {
      write_budget(options_, state.budget, state.length, std::max(largest_volume_, state.volume),
                   context);
    }
    return state.report;
  }

  SolveReport run(Context& context, FieldWriter& fields) {
    budget_.emplace(options_);
    summary_ = &context.summary;
    if (!context.resumes()) add_to_series(*ground_, read_values(*thickness_), 0, *summary_);
    if (context.resumes()) {
      budget_->restore(context.start->numbers("budget"));
      largest_volume_ = context.start->number("largest_volume");
    }
    SolveReport report = march(*this, options_.time, context, fields);
    write_budget(options_, *budget_, 1, largest_volume_, context);
    return report;
  }

  SolveReport take_step(TimeSpan span) override {
    step_ = stepper_->advance(*thickness_, span);
    if (step_->report.converged) {
      *budget_ += step_->budget;
      add_to_series(*ground_, read_values(*thickness_), span.end, *summary_);
      largest_volume_ = std::max(largest_volume_, step_->volume);
    }
    return step_->report;
  }

  void describe_step(Summary& entry) override {
    entry["unknowns"] = step_->unknowns;
    entry["volume"] = step_->volume;
    step_->budget.write_totals(entry["budget"]);
    if (!step_->hamming_distances.empty()) entry["hamming_distances"] = step_->hamming_distances;
    if (step_->parts > 1) entry["parts"] = step_->parts;
  }

  void save(FieldWriter& fields, Axis axis, int index) const override {
    save_fields(*ground_, read_values(*thickness_), fields, axis, index);
  }

  void store(StateWriter& state) const override {
    store_fields(*ground_, read_values(*thickness_), state);
    state.numbers("budget", budget_->figures());
    state.number("largest_volume", largest_volume_);
  }

  Options options_;
  LayeredAquifer from_deck_;
  std::optional<LayeredRun> layered_;
  // Of one unconfined layer.
  std::optional<Ground> ground_;
  std::optional<Stepper> stepper_;
  Teuchos::RCP<Vector> thickness_;
  double largest_volume_ = 0;
  // Of a transient run.
  std::optional<Budget> budget_;
  std::optional<Step> step_;
  Summary* summary_ = nullptr;
};

}  // namespace

ModelEntry entry() {
  return {"Aquifer", "",
          []() -> std::unique_ptr<Model> { return std::make_unique<AquiferModel>(); }};
}

}  // namespace ampotis::detail::aquifer
