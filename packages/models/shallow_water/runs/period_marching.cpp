#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/basin/stored_flow.hpp>
#include <ampotis/models/shallow_water/explicit/marcher.hpp>
#include <ampotis/models/shallow_water/runs/periodic.hpp>
#include <ampotis/spacetime/detail/harmonics.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// Of a period, unless the deck says otherwise: enough for sixteen harmonics.
constexpr int recorded_levels = 33;

/// The largest sqrt((a - b)^2 + c^2) in the water; `b` and `c` may be null.
double largest_in_water(const Basin& basin, const double* a, const double* b,
                        const double* c = nullptr) {
  const float* const weight = basin.coefficients.water().coefficients.weight;
  return std::sqrt(basin.ranks.space.max(std::max(
      0.0,
      local_max(
          "shallow water: largest", basin.block.slots(), KOKKOS_LAMBDA(Index k, double& largest) {
            const double first = a[k] - (b == nullptr ? 0 : b[k]);
            const double second = c == nullptr ? 0 : c[k];
            if (weight[k] > 0) largest = fmax(largest, first * first + second * second);
          }))));
}

/// Explicit steps, period after period, until the flow repeats.
class PeriodMarching {
 public:
  PeriodMarching(PeriodicResult& result, Context& context, const Observer& observer)
      : result_(result),
        context_(context),
        observer_(observer),
        flow_(*result.flow),
        basin_(flow_.basin()),
        levels_(flow_.layout().levels()),
        marcher_(basin_, {0, context.start == nullptr ? levels_.period / 2 : 0, true},
                 context.log) {}

  void run() {
    const Timers::Scope scope(context_.timers, "marching");
    const double tolerance = basin_.options.solver.tolerance.value_or(1e-5);
    SolveReport& report = result_.report;
    start();
    const Trace trace("Marching");
    report.failure = flow_.filling().imbalance;
    while (report.failure.empty() && !report.converged) {
      for (; reached_ < levels_.count && report.failure.empty(); ++reached_) march_to_next_level();
      report.residual = size_ > 0 ? change_ / size_ : 0;
      change_ = size_ = 0;
      reached_ = 0;
      context_.log.line(
          format("Period %4d  change %.3e", ++report.nonlinear_iterations, report.residual));
      trace.add(report.residual);
      report_residual(report.residual, tolerance);
      report.converged = report.failure.empty() && report.residual <= tolerance;
      if (report.converged || !report.failure.empty() ||
          report.nonlinear_iterations < basin_.options.solver.maximum_periods)
        continue;
      report.failure = format(
          "after %d periods the flow still changes by %.2e in each. Raise Solver/Maximum Periods, "
          "or "
          "use Solver/Method = Newton.",
          report.nonlinear_iterations, report.residual);
    }
    result_.explicit_steps = marcher_.work();
  }

 private:
  [[nodiscard]] Values level(int k) const {
    const Index width = flow_.layout().width();
    return slice(result_.state, k % levels_.count * width, width);
  }

  void start() {
    const StoredRun* const stored = context_.start;
    result_.report.residual = 1;
    result_.state = stored == nullptr ? zeros<double>("levels", flow_.layout().size())
                                      : load_levels(basin_, *stored, flow_.layout());
    if (context_.resumes()) {
      result_.report = stored->report();
      result_.report.converged = false;
      reached_ = static_cast<int>(stored->number("levels reached"));
      change_ = stored->number("change");
      size_ = stored->number("size");
    } else if (stored != nullptr) {
      flow_.complete_guess(result_.state);
    }
    marcher_.start(level(reached_));
    marcher_.use_periodic_ground(flow_.layout(), flow_.ground());
    if (context_.resumes()) marcher_.resume_bookmark(*stored);
  }

  void march_to_next_level() {
    SolveReport& report = result_.report;
    const auto offer_checkpoint = [&] {
      context_.checkpoints.offer([&](StateWriter& writer) {
        store_levels(basin_, flow_.layout(), result_.state, flow_.ground(), writer);
        writer.number("levels reached", reached_);
        writer.number("change", change_);
        writer.number("size", size_);
        marcher_.store_bookmark(writer);
        writer.report(report);
      });
    };
    offer_checkpoint();
    report.failure =
        marcher_
            .advance_to(levels_.period * report.nonlinear_iterations + levels_.time(reached_ + 1),
                        offer_checkpoint)
            .failure;
    const Values next = level(reached_ + 1);
    const ConstValues latest = marcher_.level();
    change_ = std::max(change_, largest_in_water(basin_, latest.data(), next.data()));
    size_ = std::max(size_, largest_in_water(basin_, latest.data(), nullptr));
    Kokkos::deep_copy(next, latest);
    if (observer_) observer_(flow_, result_.state);
  }

  PeriodicResult& result_;
  Context& context_;
  const Observer& observer_;
  const PeriodicFlow& flow_;
  const Basin& basin_;
  const TimeLevels& levels_;
  Marcher marcher_;
  int reached_ = 0;  ///< The level within the present period.
  double change_ = 0, size_ = 0;
};

}  // namespace

PeriodicResult march_periods(const Basin& basin, Context& context, const Observer& observer) {
  PeriodicResult result;
  result.flow =
      std::make_unique<PeriodicFlow>(basin, basin.options.time.levels.value_or(recorded_levels));
  PeriodMarching(result, context, observer).run();
  return result;
}

std::vector<double> largest_amplitudes(const PeriodicFlow& flow, const ConstValues& state) {
  const SpaceTimeLayout& layout = flow.layout();
  const Values elevation = flow.elevation(state);
  const Index slots = flow.basin().block.slots();
  std::vector<double> amplitudes{0};
  for (int k = 1; k < layout.levels().modes(); ++k) {
    const Harmonic term = harmonic_of(layout, {elevation.data(), slots, slots}, k);
    amplitudes.push_back(
        largest_in_water(flow.basin(), term.cosine.data(), nullptr, term.sine.data()));
  }
  return amplitudes;
}

void check_stability(const PeriodicResult& result, Context& context) {
  const Timers::Scope scope(context.timers, "marching");
  const Basin& basin = result.flow->basin();
  const SpaceTimeLayout& layout = result.flow->layout();
  const Values start = zeros<double>("first level", layout.width());
  if (layout.first_level() == 0) Kokkos::deep_copy(start, slice(result.state, 0, layout.width()));
  sum_over_ranks(basin.ranks.time, start);
  Marcher marcher(basin, {}, context.log);
  marcher.start(start);
  marcher.use_periodic_ground(layout, result.flow->ground());
  const Values previous = uninitialised<double>("level", layout.width());
  Kokkos::deep_copy(previous, start);
  std::vector<double> departures, changes;
  std::string failure;
  for (int period = 1; period <= basin.options.solver.stability_periods && failure.empty();
       ++period) {
    failure = marcher.advance_to(period * layout.levels().period, {}).failure;
    const ConstValues latest = marcher.level();
    departures.push_back(largest_in_water(basin, latest.data(), start.data()));
    changes.push_back(largest_in_water(basin, latest.data(), previous.data()));
    Kokkos::deep_copy(previous, latest);
    context.log.line(format("Period %4d  departure %.3e m  change %.3e m", period,
                            departures.back(), changes.back()));
  }
  // The two discretisations differ a little, which disturbs the state. If it is stable, the flow
  // settles on the marcher's own periodic state close by.
  const bool grows = !failure.empty() || changes.back() > 2 * changes.front() + 1e-12;
  Summary& stability = context.summary["results"]["stability"];
  stability["departure"] = departures;
  stability["change"] = changes;
  stability["grows"] = grows;
  if (grows)
    context.log.warn("the periodic state seems unstable: marching leads away from it" +
                     (failure.empty() ? "" : "; " + failure));
}

}  // namespace ampotis::detail::shallow_water
