// One measurement on a shallow-water deck, as JSON. run.py makes the table from these.
//   benchmark_tides solve|kernels DECK [SETTING]...
#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/summary_json.hpp>
#include <ampotis/models/shallow_water/runs/periodic.hpp>
#include <ampotis/spacetime/detail/harmonics.hpp>
#include <iostream>

#include "run_deck.hpp"
#include "runtime.hpp"

namespace ampotis::detail::shallow_water {
namespace {

/// The elevation's first harmonic in each water cell, at some moment of a solve.
struct Snapshot {
  double seconds;
  std::vector<std::complex<float>> harmonic;
};

std::vector<std::complex<float>> first_harmonic(const PeriodicFlow& flow,
                                                const ConstValues& state) {
  const Index slots = flow.basin().block.slots();
  const Harmonic term = harmonic_of(flow.layout(), {flow.elevation(state).data(), slots, slots}, 1);
  const std::vector<double> cosine = to_host(term.cosine), sine = to_host(term.sine);
  const std::vector<double> weights = to_host(slice(flow.mass(), 0, slots));
  std::vector<std::complex<float>> harmonic;
  for (Index k = 0; k < slots; ++k) {
    if (weights[k] > 0) harmonic.emplace_back(cosine[k], sine[k]);
  }
  return harmonic;
}

// Solves to the end, and reports when each estimate came and how far it was from the last.
void measure_solve(const Options& options, Context& context) {
  context.comm.barrier();
  const Stopwatch clock;
  double watching = 0;
  std::vector<Snapshot> snapshots;
  const Basin basin(options, context.comm, context.log);
  const PeriodicResult result =
      find_periodic_state(basin, context, [&](const PeriodicFlow& flow, const ConstValues& state) {
        const Timers::Scope scope(context.timers, "benchmark");
        const double now = clock.seconds();
        // Marching gives thousands of estimates; those half a percent apart in time are enough.
        if (snapshots.empty() ||
            context.comm.any(now - watching > 1.005 * snapshots.back().seconds) ||
            !options.marches()) {
          snapshots.push_back({context.comm.max(now - watching), first_harmonic(flow, state)});
        }
        watching += clock.seconds() - now;
      });
  Summary& summary = context.summary;
  summary["seconds"] = clock.seconds() - watching;
  summary["converged"] = result.report.converged;
  summary["nonlinear"] = result.report.nonlinear_iterations;
  summary["linear"] = result.report.linear_iterations;
  summary["unknowns"] = basin.unknowns * result.flow->layout().levels().count;
  summary["cell_steps"] = result.explicit_steps * basin.domain.water_cells();
  summary["memory"] = context.comm.sum(peak_memory());
  summary["messages"] = context.comm.sum(traffic().messages);
  summary["bytes"] = context.comm.sum(traffic().bytes);
  for (const Timers::Entry& entry : context.timers.entries())
    summary["timers"][entry.name] = entry.seconds;
  const std::vector<std::complex<float>> answer = first_harmonic(*result.flow, result.state);
  summary["amplitude"] = largest_amplitudes(*result.flow, result.state)[1];
  for (const Snapshot& snapshot : snapshots) {
    float error = 0;
    for (std::size_t k = 0; k < answer.size(); ++k)
      error = std::max(error, std::norm(snapshot.harmonic[k] - answer[k]));
    summary["history"].append() =
        std::vector<double>{snapshot.seconds, std::sqrt(context.comm.max(error))};
  }
}

// They take turns, so that a busy spell on the machine slows them alike.
std::vector<double> best_times(const Communicator& comm,
                               const std::vector<std::function<void()>>& kernels) {
  std::vector<double> best(kernels.size(), HUGE_VAL);
  for (int repeat = 0; repeat < 30; ++repeat) {
    for (std::size_t k = 0; k < kernels.size(); ++k) {
      comm.barrier();
      const Stopwatch clock;
      kernels[k]();
      ExecutionSpace().fence();
      best[k] = std::min(best[k], comm.max(clock.seconds()));
    }
  }
  return best;
}

// Bytes a second. Only what cannot be avoided counts: what each level has of its own for each
// unknown, once for a read and once for a write, as in the triad. Coefficients and padding do not.
void measure_kernels(const Options& options, Context& context) {
  const Basin basin(options, context.comm, context.log);
  PeriodicFlow flow(basin, options.time.levels.value());
  const Index size = flow.layout().size();
  const Values x = zeros<double>("x", size), y = zeros<double>("y", size),
               z = zeros<double>("z", size);
  flow.start(1, x);
  flow.linearise(x);
  const double vector = 8.0 * static_cast<double>(basin.unknowns) * flow.layout().levels().count;
  const double ground = flow.ground().size() == 0 ? 0 : vector / 3;
  // For each cell and level, six floats of friction and eight of the eddies.
  const Water water = basin.coefficients.water();
  const double slopes =
      vector / 6 * ((water.has_manning ? 6 : 0) + (water.coefficients.damps_eddies ? 8 : 0));
  const std::vector<double> seconds =
      best_times(context.comm, {[&] { combine(z, 1, x, 3, y); }, [&] { flow.add_residual(x, z); },
                                [&] { flow.add_jacobian(y, z); }});
  const double padded = context.comm.sum(8.0 * static_cast<double>(size));
  context.summary["padding"] = padded / vector - 1;
  context.summary["triad"] = 3 * padded / seconds[0];
  context.summary["residual"] = (3 * vector + ground) / seconds[1];
  context.summary["jacobian"] = (4 * vector + slopes) / seconds[2];
}

}  // namespace
}  // namespace ampotis::detail::shallow_water

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  using namespace ampotis::detail;
  const Runtime runtime(argc, argv);
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() < 2)
    return std::cerr << "usage: benchmark_tides solve|kernels DECK [SETTING]...\n", 2;
  Log log;
  Timers timers;
  Summary summary;
  Context context{Communicator(MPI_COMM_WORLD), log, timers, summary};
  try {
    shallow_water::Options options;
    read_deck(load_deck(arguments[1], {arguments.begin() + 2, arguments.end()}),
              [&](Schema& deck) { declare(deck, options); });
    (arguments[0] == "kernels" ? shallow_water::measure_kernels : shallow_water::measure_solve)(
        options, context);
  } catch (const ampotis::InputError& error) {
    return std::cerr << arguments[1] << ": " << error.what() << '\n', 2;
  }
  if (context.comm.is_root()) std::cout << to_json(summary);
  return 0;
}
