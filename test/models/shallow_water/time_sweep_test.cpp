#include <ampotis/models/shallow_water/all_at_once/periodic_flow.hpp>
#include <ampotis/spacetime/detail/periodic_solver.hpp>

#include "cases.hpp"

namespace ampotis::detail::shallow_water::time_sweep_test {

using namespace cases;

// A jet through a gap, on cells far too coarse for its viscosity.
Settings jet() {
  return {"Problem=Shallow Water",
          "Grid/X Range={0,12000}",
          "Grid/Y Range={0,6000}",
          "Grid/Cells={48,24}",
          "Time/Period=44714",
          "Time/Levels=11",
          "Physics/Bed=abs(x - 4000) < 300 && abs(y - 2600) > 500 ? 1 : -8",
          "Physics/Manning=0.025",
          "Physics/Viscosity=4",
          "Boundaries/Sea/Side=West",
          "Boundaries/Sea/Elevation=cos(2*pi*t/44714)"};
}

TEST(ParallelTimeSweep, RescuesGmresWhereViscosityIsWeak) {
  const Solution plain = solved(jet() + Settings{"Solver/Time Sweep=Never"}, MPI_COMM_SELF);
  const Solution swept = solved(jet());
  EXPECT_LT(largest_difference(plain.field("u"), swept.field("u")), 1e-5);
  EXPECT_LT(swept.report.linear_iterations, plain.report.linear_iterations / 2);
}

TEST(TimeSweep, IsNotAddedWhereGmresIsFast) {
  EXPECT_EQ(solved(bay()).report.linear_iterations,
            solved(bay() + Settings{"Solver/Time Sweep=Never"}).report.linear_iterations);
}

TEST(ParallelTimeSweep, LeavesTheAnswerAndClosedVolumesAsTheyAre) {
  const int ranks = Communicator(MPI_COMM_WORLD).size();
  const std::string in_space = concat("Solver/Decomposition={", ranks, ",1,1}");
  for (const Settings& problem :
       {bay() + Settings{in_space, "Time/Levels=25"},
        basin() + Settings{in_space, "Grid/Periodic X=true"},
        basin() + Settings{"Solver/Preconditioner=Nested"},
        basin() + Settings{concat("Solver/Decomposition={1,1,", ranks, "}")}}) {
    const Solution plain = solved(problem);
    const Solution swept = solved(problem + Settings{"Solver/Time Sweep=Always"});
    EXPECT_LT(elevation_difference(plain, swept), 1e-6);
    // With time divided, each interval sweeps apart.
    EXPECT_LT(swept.report.linear_iterations, plain.report.linear_iterations + (ranks > 4 ? 3 : 0));
  }
}

TEST(TimeSweep, IsNotAddedWhereItMightNotFitInMemory) {
  Options options;
  read_deck(deck_of(jet()), [&](Schema& deck) { declare(deck, options); });
  Log log;
  const Basin gap(options, Communicator(MPI_COMM_SELF), log);
  const auto iterations = [&](double most_memory) {
    PeriodicFlow flow(gap, 11);
    PeriodicSettings settings;
    settings.sweeping = Sweeping::if_slow;
    settings.most_memory = most_memory;
    Timers timers;
    const SolveReport report = PeriodicSolver(flow, settings, log, timers).solve();
    EXPECT_TRUE(report.converged);
    return report.linear_iterations;
  };
  EXPECT_GT(iterations(peak_memory()), 2 * iterations(HUGE_VAL));
}

}  // namespace ampotis::detail::shallow_water::time_sweep_test
