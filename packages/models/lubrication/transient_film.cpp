#include <ampotis/models/common/transient_run.hpp>
#include <ampotis/models/lubrication/journal.hpp>
#include <ampotis/models/lubrication/output.hpp>
#include <ampotis/models/lubrication/results.hpp>
#include <ampotis/models/lubrication/runs_in_time.hpp>

namespace ampotis::detail::lubrication {
namespace {

class TransientFilm final : public Marched {
 public:
  TransientFilm(const Options& options, MovingFilm& moving, const Instant& first, Context& context)
      : options_(options),
        moving_(moving),
        mesh_(moving.mesh()),
        context_(context),
        time_(options.time.span(steps_done_before(context)).begin),
        film_(moving.at(time_, first.journal.position)),
        now_(first) {
    largest_volume_ = expected_volume_ = integral(mesh_, liquid_depth(mesh_, film_, now_.state.r));
    if (context.resumes()) resume(*context.start);
  }

  SolveReport run(FieldWriter& fields) {
    SolveReport report = march(*this, options_.time, context_, fields);
    write_probes(mesh_, film_, now_.state, options_.output, context_);
    return report;
  }

  /// BDF2 begins with a step of backward Euler.
  SolveReport take_step(TimeSpan span) override {
    const Remembered last{liquid_depth(mesh_, film_, now_.state.r), now_.journal};
    const Past past = past_of(span.length(), last, earlier_);
    Instant next = now_;
    const auto [report, film] = moving_.step(past, span, next);
    if (!report.converged) return report;
    time_ = span.end;
    film_ = film;
    now_ = next;
    storage_ = past.storage;
    // The volume follows the same scheme, so BDF2 carries a third of its last change on.
    expected_change_ = earlier_ ? expected_change_ / 3 : 0;
    if (options_.time.second_order()) earlier_ = last;
    return report;
  }

  /// The results are those of the last step throughout, so that a checkpoint holds them too.
  void describe_step(Summary& entry) override {
    Summary& results = context_.summary["results"];
    summarise_film(mesh_, film_, now_.state, storage_, moving_.reference_flow(), results);
    summarise_journal(options_, mesh_, film_, now_.state, now_.journal.position, results);
    entry["unknowns"] = mesh_.nodes.size();
    for (const char* name : figures_in_time) entry[name] = results.number(name);
    if (mesh_.grid.periodic_x) {
      entry["force_x"] = results.number("journal/force/0");
      entry["force_y"] = results.number("journal/force/1");
    }
    if (options_.journal.is_free()) {
      moving_.add_to_orbit(time_, results, context_.summary["tables"]["orbit"]);
    }
    const double volume = results.number("volume");
    peak_pressure_ = std::max(peak_pressure_, results.number("peak_pressure"));
    expected_change_ += storage_.dt * (results.number("inflow") - results.number("outflow"));
    expected_volume_ += expected_change_;
    largest_volume_ = std::max(largest_volume_, volume);
    results["peak_pressure"] = peak_pressure_;
    results["volume_error"] =
        largest_volume_ > 0 ? std::abs(volume - expected_volume_) / largest_volume_ : 0.0;
  }

  void save(FieldWriter& fields, Axis axis, int index) const override {
    save_fields(mesh_, film_, now_.state, fields, axis, index);
  }

  void store(StateWriter& writer) const override {
    store_state(mesh_, now_.state, writer);
    writer.number("peak_pressure", peak_pressure_);
    writer.number("expected_volume", expected_volume_);
    writer.number("largest_volume", largest_volume_);
    if (options_.journal.is_free()) writer.numbers("journal", now_.journal.numbers());
    if (!earlier_) return;
    writer.field("earlier_depth", mesh_.nodes, node_patch(mesh_, earlier_->depth));
    writer.numbers("earlier_journal", earlier_->journal.numbers());
    writer.number("expected_change", expected_change_);
  }

 private:
  void resume(const StoredRun& start) {
    peak_pressure_ = start.number("peak_pressure");
    expected_volume_ = start.number("expected_volume");
    largest_volume_ = start.number("largest_volume");
    if (!options_.time.second_order()) return;
    earlier_ = {stored_field(mesh_, start, "earlier_depth"),
                JournalMotion::of(start.numbers("earlier_journal"))};
    expected_change_ = start.number("expected_change");
  }

  const Options& options_;
  MovingFilm& moving_;
  const Mesh& mesh_;
  Context& context_;
  double time_;
  Film film_;
  Instant now_;
  std::optional<Remembered> earlier_;  ///< A step before, under BDF2.
  Storage storage_;                    ///< Of the last step.
  double peak_pressure_ = 0;
  double expected_volume_ = 0, expected_change_ = 0, largest_volume_ = 0;
};

}  // namespace

SolveReport run_transient(const Options& options, MovingFilm& film, const Instant& first,
                          Context& context, FieldWriter& fields) {
  return TransientFilm(options, film, first, context).run(fields);
}

}  // namespace ampotis::detail::lubrication
