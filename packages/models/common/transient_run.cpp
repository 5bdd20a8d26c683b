#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/common/newton_options.hpp>
#include <ampotis/models/common/transient_run.hpp>

namespace ampotis::detail {

int steps_done_before(const Context& context) {
  return context.resumes() ? static_cast<int>(context.start->number("steps")) : 0;
}

SolveReport march(Marched& model, const TimeSteps& time, Context& context, FieldWriter& fields) {
  SolveReport run = context.resumes() ? context.start->report() : SolveReport{};
  int done = steps_done_before(context);
  const auto save = [&] { model.save(fields, Axis::time, fields.add_time(time.span(done).begin)); };
  if (!context.resumes()) {
    save();
    context.summary["steps"] = std::vector<double>{};
  }
  while (done < time.count()) {
    const TimeSpan span = time.span(done);
    const SolveReport step = [&] {
      const Timers::Scope scope(context.timers, "time steps");
      return model.take_step(span);
    }();
    add_step(run, step);
    if (!run.converged) break;
    Summary& entry = context.summary["steps"].append();
    entry["time"] = span.end;
    entry["iterations"] = step.nonlinear_iterations;
    model.describe_step(entry);
    context.log.line(format("step %d: t = %.6g s, %.0f unknowns, %d iterations, volume %.9g",
                            ++done, span.end, entry.number("unknowns"), step.nonlinear_iterations,
                            entry.number("volume")));
    if (done % time.save_every == 0) save();
    report_fraction(static_cast<double>(done) / time.count());
    context.checkpoints.offer([&](StateWriter& state) {
      state.number("steps", done);
      state.report(run);
      model.store(state);
    });
  }
  if (done % time.save_every != 0) save();
  return run;
}

int starting_level(const StoredRun& start, const std::string& field) {
  return start.has(field + "_mean") ? 0 : StoredRun::last;
}

}  // namespace ampotis::detail
