#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/drying/output.hpp>
#include <ampotis/models/shallow_water/drying/runs.hpp>
#include <ampotis/models/shallow_water/drying/states.hpp>
#include <numeric>

namespace ampotis::detail::shallow_water::drying {
namespace {

class Transient {
 public:
  Transient(const Basin& basin, Context& context, FieldWriter& fields)
      : basin_(basin),
        context_(context),
        fields_(fields),
        steps_(*basin.options.time.steps),
        tolerance_(basin.options.solver.tolerance.value_or(1e-8) * typical_depth(basin)),
        output_(basin, context, fields),
        stepper_(basin, time(1)),
        wet_time_(basin),
        old_depth_(zeros<double>("old depth", basin.block.slots())) {}

  SolveReport run() {
    if (context_.resumes()) {
      resume(*context_.start);
    } else {
      begin();
    }
    while (done_ < steps_ && step()) {
      const int snapshots = basin_.options.snapshots;
      if (share_begin(snapshots, steps_, done_) > share_begin(snapshots, steps_, done_ - 1))
        write_snapshot();
      report_fraction(1.0 * done_ / steps_);
      context_.checkpoints.offer([&](StateWriter& writer) { store(writer); });
    }
    Summary& results = context_.summary["results"];
    wet_time_.write(output_, results, fields_);
    results["volume_error"] = report_.residual;
    if (report_.failure.empty() && !(report_.residual < 1e-9))
      report_.failure = format("the volume is off by %.2e.", report_.residual);
    report_.converged = report_.failure.empty();
    return report_;
  }

 private:
  [[nodiscard]] double time(int step) const { return *basin_.options.time.end * step / steps_; }
  [[nodiscard]] Values depth() const { return slice(stepper_.state(), 0, basin_.block.slots()); }

  void begin() {
    load_ = load_at(basin_, 0, 0);
    if (context_.start != nullptr) {
      adopt_flow(basin_, *context_.start, StoredRun::last, load_, stepper_);
    } else {
      set_state(stepper_, depths_under(basin_, initial_level(basin_), load_.ground));
    }
    stepper_.start(load_, false);
    due_volume_ = largest_volume_ = stepper_.volume();
    write_snapshot();
  }

  void store(StateWriter& writer) const {
    store_state(basin_, stepper_, load_, writer);
    writer.field("wet_fraction", basin_.domain.grid().cells(),
                 output_.patch(to_host(wet_time_.shares()).data()));
    writer.times({time(done_)});
    writer.number("done", done_);
    writer.numbers("volumes", {due_volume_, largest_volume_});
    writer.report(report_);
  }

  void resume(const StoredRun& stored) {
    done_ = written_ = static_cast<int>(stored.number("done"));
    due_volume_ = stored.numbers("volumes").at(0);
    largest_volume_ = stored.numbers("volumes").at(1);
    report_ = stored.report();
    load_ = load_at(basin_, time(done_), time(1));
    restore_state(basin_, stored, stepper_);
    stepper_.start(load_, true);
    Kokkos::deep_copy(
        wet_time_.shares(),
        to_device("wet time", stored_row(basin_, stored, "wet_fraction", StoredRun::last)));
  }

  bool step() {
    const Timers::Scope scope(context_.timers, "marching");
    Kokkos::deep_copy(old_depth_, depth());
    Load next = load_at(basin_, time(done_ + 1), time(1));
    const SolveReport solve = stepper_.step(next, tolerance_);
    report_.nonlinear_iterations += solve.nonlinear_iterations;
    report_.linear_iterations += solve.linear_iterations;
    if (!solve.converged) {
      report_.failure = format("after %.6g s ", time(done_)) + solve.failure;
      if (written_ < done_) write_snapshot();
      return false;
    }
    ++done_;
    load_ = std::move(next);
    wet_time_.add(old_depth_.data(), depth().data(), 1.0 / steps_);
    record(solve);
    return true;
  }

  void record(const SolveReport& solve) {
    const std::vector<double> inflows = stepper_.inflows();
    due_volume_ = std::accumulate(inflows.begin(), inflows.end(), due_volume_);
    const double volume = stepper_.volume();
    largest_volume_ = std::max(largest_volume_, volume);
    if (largest_volume_ > 0)
      report_.residual =
          std::max(report_.residual, std::abs(volume - due_volume_) / largest_volume_);
    Summary& entry = context_.summary["steps"].append();
    entry["time"] = time(done_);
    entry["unknowns"] = basin_.unknowns;
    entry["iterations"] = solve.nonlinear_iterations;
    entry["volume"] = volume;
  }

  void write_snapshot() {
    const Timers::Scope scope(context_.timers, "write results");
    written_ = done_;
    context_.log.line(
        format("Step %6d  time %.6g s  volume %.9g m3", done_, time(done_), stepper_.volume()));
    const Snapshot snapshot =
        write_level(basin_, output_, slice(stepper_.state(), 0, flow_rows * basin_.block.slots()),
                    load_, time(done_), fields_);
    const std::vector<NamedPoint>& probes = basin_.options.output.probes;
    for (std::size_t p = 0; p < probes.size(); ++p) {
      for (int field = 0; field < 3; ++field) {
        context_.summary["probes"][probes[p].name][flow_variables[field].name] =
            snapshot.probes[field][p];
      }
    }
  }

  const Basin& basin_;
  Context& context_;
  FieldWriter& fields_;
  int steps_;
  double tolerance_;
  CellOutput output_;
  Stepper stepper_;
  WetTime wet_time_;
  Values old_depth_;
  Load load_;
  int done_ = 0, written_ = 0;
  double due_volume_ = 0;  ///< The first volume, and all that has come in since.
  double largest_volume_ = 0;
  SolveReport report_;
};

}  // namespace

SolveReport march_to_end(const Basin& basin, Context& context, FieldWriter& fields) {
  return Transient(basin, context, fields).run();
}

}  // namespace ampotis::detail::shallow_water::drying
