#include <ampotis/core/detail/communicator.hpp>

#include "cases.hpp"

namespace ampotis::detail::shallow_water::restart_test {

using namespace cases;

void expect_same_flow(const Solution& a, const Solution& b, double tolerance) {
  ASSERT_TRUE(a.report.converged) << a.report.failure;
  for (const char* const field : {"elevation", "u", "v"})
    EXPECT_LT(largest_difference(a.field(field), b.field(field)), tolerance) << field;
}

TEST(ParallelRestart, NewtonGoesOnFromItsLastIterate) {
  for (const Settings& settings :
       {bay(), basin() + Settings{"Grid/Periodic X=true", "Time/Levels="}}) {
    const Solution straight = solved(settings);
    const Solution resumed = solve_interrupted(deck_of(settings), 12);
    expect_same_flow(resumed, straight, 2e-6);
    EXPECT_LE(resumed.report.nonlinear_iterations, straight.report.nonlinear_iterations + 1);
  }
}

TEST(ParallelRestart, MarchingTakesTheSameStepsAsIfItHadNotStopped) {
  const Settings transient = bay() + Settings{"Time=", "Time/End=6000", "Time/Steps=3"};
  const Settings periodic = basin() + Settings{"Solver/Method=Marching", "Solver/Tolerance=1e-3"};
  for (const auto& [settings, offers] : {std::pair{transient, 3}, {periodic, 4}, {periodic, 14}}) {
    const Solution straight = solved(settings);
    const Solution resumed = solve_interrupted(deck_of(settings), offers);
    expect_same_flow(resumed, straight, 1e-9);
    EXPECT_EQ(resumed.times, straight.times);
    EXPECT_EQ(resumed.summary.number("results/explicit_steps"),
              straight.summary.number("results/explicit_steps"));
  }
}

TEST(ParallelRestart, ASolutionOnAnotherGridAndOtherLevelsShortensTheWay) {
  const Solution cold = solved(basin());
  const Solution warm = solve_from(
      deck_of(basin() + Settings{"Grid/Cells={15,12}", "Time/Levels=7"}), deck_of(basin()));
  expect_same_flow(warm, cold, 1e-9);
  EXPECT_LT(warm.report.nonlinear_iterations, cold.report.nonlinear_iterations);
}

TEST(ParallelRestart, ATransientRunStartsFromTheLastStoredState) {
  const Deck half = example("shallow_water/seiche.xml", {"Time/End=100", "Time/Steps=2"});
  const Deck whole = example("shallow_water/seiche.xml", {"Time/End=200", "Time/Steps=4"});
  EXPECT_LT(largest_difference(solve_from(half, half).field("elevation"),
                               solved(whole).field("elevation")),
            1e-4);
}

}  // namespace ampotis::detail::shallow_water::restart_test
