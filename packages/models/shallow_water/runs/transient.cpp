#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/explicit/marcher.hpp>
#include <ampotis/models/shallow_water/results/flow_analysis.hpp>
#include <ampotis/models/shallow_water/results/sections.hpp>
#include <ampotis/models/shallow_water/results/time_record.hpp>
#include <ampotis/models/shallow_water/results/wet_time.hpp>
#include <ampotis/models/shallow_water/runs/transient.hpp>
#include <ampotis/models/shallow_water/semi_implicit/implicit_stepper.hpp>

namespace ampotis::detail::shallow_water {
namespace {

constexpr double largest_volume_error = 1e-9;

// A run from a stored state is in motion already.
Onset find_onset(const Basin& basin, Context& context) {
  if (context.start == nullptr) return Onset::choose(basin, context.log);
  if (!context.resumes() && basin.options.time.ramp > 0.0)
    context.log.warn("Time/Ramp has no effect on a run that starts from a stored state");
  if (!context.resumes() || !context.start->has("onset")) return {};
  const std::vector<double> kept = context.start->numbers("onset");
  return {kept.at(0), kept.at(1), kept.at(2) > 0};
}

class Transient {
 public:
  Transient(const Basin& basin, Context& context, FieldWriter& fields)
      : basin_(basin),
        context_(context),
        fields_(fields),
        steps_(*basin.options.time.steps),
        onset_(find_onset(basin, context)),
        output_(basin, context, fields),
        sections_(basin),
        record_(basin.options) {
    if (basin.options.tides.analysis.is_wanted())
      analysis_.emplace(basin, output_, onset_.ramp, context.log);
    if (basin.options.physics.drying) {
      auto implicit = std::make_unique<semi_implicit::ImplicitStepper>(basin, time(1), onset_);
      implicit_state_ = implicit->state();
      stepper_ = std::move(implicit);
      wet_time_.emplace(basin);
    } else {
      stepper_ = std::make_unique<Marcher>(basin, onset_, context.log);
    }
  }

  SolveReport run() {
    context_.resumes() ? resume(*context_.start) : begin();
    const int snapshots = basin_.options.snapshots;
    while (done_ < steps_ && step()) {
      if (share_begin(snapshots, steps_, done_) > share_begin(snapshots, steps_, done_ - 1))
        write_snapshot();
    }
    if (time(done_) > written_time_) write_snapshot();
    Summary& results = context_.summary["results"];
    results["volume_error"] = report_.residual;
    results["start_level"] = onset_.level;
    results["ramp"] = onset_.ramp;
    if (wet_time_) wet_time_->write(output_, results, fields_);
    if (!wet_time_) results["explicit_steps"] = stepper_->work();
    write_records();
    if (report_.failure.empty() && !(report_.residual < largest_volume_error))
      report_.failure = format("the volume is off by %.2e.", report_.residual);
    report_.converged = report_.failure.empty();
    return report_;
  }

 private:
  [[nodiscard]] double time(int step) const { return *basin_.options.time.end * step / steps_; }

  void begin() {
    stepper_->begin(context_.start);
    due_volume_ = largest_volume_ = stepper_->volume();
    write_snapshot();
    record();
  }

  // Within a step, the checkpoint is that of the step's start.
  void offer_checkpoint() const {
    report_fraction(stepper_->time() / time(steps_));
    context_.checkpoints.offer([&](StateWriter& writer) {
      stepper_->store(writer);
      if (wet_time_) wet_time_->store(output_, writer);
      record_.store(writer);
      if (analysis_) analysis_->store(writer);
      writer.times({time(done_)});
      writer.number("steps done", done_);
      writer.number("written time", written_time_);
      writer.numbers("budget", {due_volume_, largest_volume_});
      writer.numbers("onset", {onset_.level, onset_.ramp, onset_.ramps_all ? 1.0 : 0.0});
      writer.report(report_);
    });
  }

  // Older checkpoints have "done" if there is drying, and no budget: theirs starts afresh.
  void resume(const StoredRun& stored) {
    done_ = static_cast<int>(stored.number(stored.has("done") ? "done" : "steps done"));
    written_time_ = stored.has("done") ? time(done_) : stored.number("written time");
    report_ = stored.report();
    stepper_->resume(stored, time(done_));
    if (wet_time_) wet_time_->resume(stored);
    record_.resume(stored, done_);
    if (record_.is_empty()) record_probes();
    if (analysis_) analysis_->resume(stored);
    const std::vector<double> budget =
        stored.has("budget") ? stored.numbers("budget") : std::vector(2, stepper_->volume());
    due_volume_ = budget.at(0);
    largest_volume_ = budget.at(1);
  }

  bool step() {
    const Timers::Scope scope(context_.timers, "marching");
    offer_checkpoint();
    const ConstValues before = stepper_->level();
    const long long work_before = stepper_->work();
    const SolveReport solve = stepper_->advance_to(time(done_ + 1), [&] { offer_checkpoint(); });
    report_.nonlinear_iterations += solve.nonlinear_iterations;
    report_.linear_iterations += solve.linear_iterations;
    report_.failure = solve.failure;
    if (!solve.converged) return false;
    if (wet_time_) wet_time_->add(before, stepper_->level(), 1.0 / steps_);
    const double volume = stepper_->volume();
    due_volume_ += stepper_->inflow();
    largest_volume_ = std::max(largest_volume_, volume);
    if (largest_volume_ > 0)
      report_.residual =
          std::max(report_.residual, std::abs(volume - due_volume_) / largest_volume_);
    Summary& entry = context_.summary["steps"].append();
    entry["time"] = time(++done_);
    entry["unknowns"] = basin_.unknowns;
    entry["iterations"] = stepper_->work() - work_before;
    entry["volume"] = volume;
    record();
    return true;
  }

  void record() {
    record_probes();
    if (analysis_) analysis_->add(done_, stepper_->level(), stepper_->load());
  }

  void record_probes() {
    if (!record_.is_wanted()) return;
    const ConstValues level = stepper_->level();
    const Load load = stepper_->load();
    record_.add(output_.probe_flow(level, load),
                wet_time_ ? sections_.volumes_in_step(implicit_state_, load.openings, time(1))
                          : sections_.discharges(level, load.openings));
  }

  void write_records() {
    const Timers::Scope scope(context_.timers, "write results");
    const HarmonicFit* fit = nullptr;
    if (analysis_ && done_ == steps_) {
      analysis_->write(context_.summary, fields_);
      fit = &analysis_->fit();
    }
    if (context_.comm.is_root()) record_.write(onset_.ramp, fit, context_.summary, context_.log);
  }

  void write_snapshot() {
    const Timers::Scope scope(context_.timers, "write results");
    written_time_ = time(done_);
    context_.log.line(
        format("Step %6d  time %.6g s  volume %.9g m3", done_, written_time_, stepper_->volume()));
    const Load load = stepper_->load();
    const Snapshot snapshot =
        output_.write(stepper_->level(), &load, Axis::time, fields_.add_time(written_time_));
    if (basin_.options.tides.analysis.is_wanted()) return;  // The record has more to say.
    const std::vector<NamedPoint>& probes = basin_.options.output.probes;
    for (std::size_t k = 0; k < 3 * probes.size(); ++k)
      context_.summary["probes"][probes[k / 3].name][flow_names[k % 3]] =
          snapshot.probes[k % 3][k / 3];
  }

  const Basin& basin_;
  Context& context_;
  FieldWriter& fields_;
  int steps_;
  Onset onset_;
  FlowWriter output_;
  Sections sections_;
  TimeRecord record_;
  std::optional<FlowAnalysis> analysis_;
  std::unique_ptr<Stepper> stepper_;
  Values implicit_state_;
  std::optional<WetTime> wet_time_;
  int done_ = 0;
  double written_time_ = 0;
  double due_volume_ = 0;  ///< The first volume, and all that has come in since.
  double largest_volume_ = 0;
  SolveReport report_;
};

}  // namespace

SolveReport run_transient(const Basin& basin, Context& context, FieldWriter& fields) {
  return Transient(basin, context, fields).run();
}

}  // namespace ampotis::detail::shallow_water
