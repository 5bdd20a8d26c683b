#include <ampotis/models/common/transient_run.hpp>
#include <ampotis/models/lubrication/journal.hpp>
#include <ampotis/models/lubrication/output.hpp>
#include <ampotis/models/lubrication/results.hpp>
#include <ampotis/models/lubrication/runs_in_time.hpp>

namespace ampotis::detail::lubrication {
namespace {

class TransientFilm final : public Marched {
 public:
  TransientFilm(const Options& options, MovingFilm& moving, Pair state, Context& context)
      : options_(options),
        moving_(moving),
        mesh_(moving.mesh()),
        context_(context),
        film_(moving.at(options.time.span(steps_done_before(context)).begin)),
        state_(std::move(state)) {
    largest_volume_ = expected_volume_ = integral(mesh_, liquid_depth(mesh_, film_, state_.r));
    if (!context.resumes()) return;
    peak_pressure_ = context.start->number("peak_pressure");
    expected_volume_ = context.start->number("expected_volume");
    largest_volume_ = context.start->number("largest_volume");
  }

  SolveReport run(FieldWriter& fields) {
    SolveReport report = march(*this, options_.time, context_, fields);
    write_probes(mesh_, film_, state_, options_.output, context_);
    return report;
  }

  SolveReport take_step(TimeSpan span) override {
    const Film film = moving_.at(span.end);
    const Storage storage{liquid_depth(mesh_, film_, state_.r), span.length()};
    const Pair next = copy_of(state_);
    SolveReport report = moving_.step(film, storage, next, span.end);
    if (!report.converged) return report;
    film_ = film;
    state_ = next;
    storage_ = storage;
    return report;
  }

  /// The results are those of the last step throughout, so that a checkpoint holds them too.
  void describe_step(Summary& entry) override {
    Summary& results = context_.summary["results"];
    summarise_film(mesh_, film_, state_, storage_, moving_.reference_flow(), results);
    summarise_journal(mesh_, film_, state_, moving_.position(), results);
    entry["unknowns"] = mesh_.nodes.size();
    for (const char* name : figures_in_time) entry[name] = results.number(name);
    if (mesh_.grid.periodic_x) {
      entry["force_x"] = results.number("journal/force/0");
      entry["force_y"] = results.number("journal/force/1");
    }
    const double volume = results.number("volume");
    peak_pressure_ = std::max(peak_pressure_, results.number("peak_pressure"));
    expected_volume_ += storage_.dt * (results.number("inflow") - results.number("outflow"));
    largest_volume_ = std::max(largest_volume_, volume);
    results["peak_pressure"] = peak_pressure_;
    results["volume_error"] =
        largest_volume_ > 0 ? std::abs(volume - expected_volume_) / largest_volume_ : 0.0;
  }

  void save(FieldWriter& fields, Axis axis, int index) const override {
    save_fields(mesh_, film_, state_, fields, axis, index);
  }

  void store(StateWriter& writer) const override {
    store_state(mesh_, state_, writer);
    writer.number("peak_pressure", peak_pressure_);
    writer.number("expected_volume", expected_volume_);
    writer.number("largest_volume", largest_volume_);
  }

 private:
  const Options& options_;
  MovingFilm& moving_;
  const Mesh& mesh_;
  Context& context_;
  Film film_;
  Pair state_;
  Storage storage_;  ///< Of the last step.
  double peak_pressure_ = 0;
  double expected_volume_ = 0, largest_volume_ = 0;
};

}  // namespace

SolveReport run_transient(const Options& options, MovingFilm& film, const Pair& state,
                          Context& context, FieldWriter& fields) {
  return TransientFilm(options, film, state, context).run(fields);
}

}  // namespace ampotis::detail::lubrication
