#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/cell_output.hpp>
#include <ampotis/models/shallow_water/marcher.hpp>
#include <ampotis/models/shallow_water/stored_flow.hpp>
#include <ampotis/models/shallow_water/transient_run.hpp>

namespace ampotis::detail::shallow_water {
namespace {

Values initial_state(const Basin& basin) {
  const PhysicsOptions& physics = basin.options.physics;
  std::vector<double> state;
  basin.ranks.all.together([&] {
    state = basin.block.sample(physics.initial_level.given() ? physics.initial_level : Field(0));
  });
  const std::vector<double> ground = to_host(basin.ground_at(0));
  std::transform(state.begin(), state.end(), ground.begin(), state.begin(), std::minus<>());
  state.resize(3 * state.size(), 0.0);
  return to_device("level", state);
}

double stored_volume(const Basin& basin, const Values& level) {
  const float* const weight = basin.coefficients.water().coefficients.weight;
  const double rise = local_sum(
      "shallow water: volume", basin.block.slots(),
      KOKKOS_LAMBDA(Index k, double& sum) { sum += weight[k] > 0 ? level(k) : 0; });
  return basin.still_volume + basin.cell_area() * basin.ranks.space.sum(rise);
}

void write_snapshot(const Basin& basin, const CellOutput& output, const Values& level, double time,
                    Context& context, FieldWriter& fields) {
  const Timers::Scope scope(context.timers, "write results");
  const Values ground = basin.ground_at(time);
  const std::vector<double> rows = output.centred(level, ground, basin.forcing.values(time).data());
  const int index = fields.add_time(time);
  for (Index field = 0; field < 3; ++field) {
    const Patch patch = output.patch(rows.data() + field * basin.block.slots());
    fields.write(flow_variables[field], patch, Axis::time, index);
    const std::vector<double> values = output.probe(patch);
    for (std::size_t p = 0; p < values.size(); ++p) {
      context.summary["probes"][basin.options.output.probes[p].name][flow_variables[field].name] =
          values[p];
    }
  }
}

}  // namespace

SolveReport run_transient(const Basin& basin, Context& context, FieldWriter& fields) {
  const Timers::Scope scope(context.timers, "marching");
  const int steps = *basin.options.time.steps;
  const int snapshots = basin.options.snapshots;
  const CellOutput output(basin, context, fields);
  const bool resumes = context.resumes();
  int done = resumes ? static_cast<int>(context.start->number("steps done")) : 0;
  double time = *basin.options.time.end * done / steps;
  double written_time = resumes ? context.start->number("written time") : 0;
  const Values level = context.start == nullptr ? initial_state(basin)
                                                : load_level(basin, *context.start, StoredRun::last,
                                                             basin.ground_at(time));
  const double initial_volume =
      resumes ? context.start->number("initial volume") : stored_volume(basin, level);
  if (!resumes) write_snapshot(basin, output, level, 0, context, fields);
  Marcher marcher(basin, level);
  SolveReport report = resumes ? context.start->report() : SolveReport();
  if (resumes) marcher.resume(context.start->numbers("marcher"));
  // Within a step, the checkpoint is that of the step's start.
  std::vector<double> bookmark;
  const auto offer_checkpoint = [&] {
    report_fraction(marcher.time() / *basin.options.time.end);
    context.checkpoints.offer([&](StateWriter& writer) {
      store_level(basin, level, basin.ground_at(time), 0, writer);
      writer.times({time});
      writer.number("steps done", done);
      writer.number("written time", written_time);
      writer.number("initial volume", initial_volume);
      writer.numbers("marcher", bookmark);
      writer.report(report);
    });
  };
  for (; done < steps; ++done) {
    const int step = done + 1;
    const long long before = marcher.steps();
    bookmark = marcher.bookmark();
    offer_checkpoint();
    report.failure = marcher.advance_to(*basin.options.time.end * step / steps, offer_checkpoint);
    if (!report.failure.empty()) break;
    time = *basin.options.time.end * step / steps;
    marcher.copy_state(level);
    const double volume = stored_volume(basin, level);
    report.residual =
        std::max(report.residual,
                 std::abs(volume - initial_volume - marcher.net_inflow()) / basin.still_volume);
    Summary& record = context.summary["steps"].append();
    record["time"] = time;
    record["unknowns"] = basin.unknowns;
    record["iterations"] = marcher.steps() - before;
    record["volume"] = volume;
    if (share_begin(snapshots, steps, step) == share_begin(snapshots, steps, step - 1)) continue;
    context.log.line(format("Step %6d  time %.6g s  volume %.9g m3", step, time, volume));
    write_snapshot(basin, output, level, written_time = time, context, fields);
  }
  if (time > written_time) write_snapshot(basin, output, level, time, context, fields);
  context.summary["results"]["volume_error"] = report.residual;
  context.summary["results"]["explicit_steps"] = marcher.steps();
  if (report.failure.empty() && !(report.residual < 1e-9))
    report.failure = format("the volume is off by %.2e.", report.residual);
  report.converged = report.failure.empty();
  return report;
}

}  // namespace ampotis::detail::shallow_water
