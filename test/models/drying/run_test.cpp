#include "drying_cases.hpp"

namespace ampotis::detail::shallow_water::drying_run_test {

using namespace drying_cases;

void expect_alike(const Solution& a, const Solution& b, double tolerance) {
  for (const char* const field : {"elevation", "u", "v"})
    EXPECT_LT(largest_difference(a.field(field), b.field(field)), tolerance) << field;
  EXPECT_LT(largest_difference(a.field("wet_fraction"), b.field("wet_fraction")), 100 * tolerance);
}

/// Water that runs over bumps and round a periodic grid, from a sea in the south.
Settings bumps(int nx, int ny) {
  return Settings{"Problem=Shallow Water",
                  "Physics/Drying=true",
                  "Grid/X Range={0,3000}",
                  "Grid/Y Range={0,2000}",
                  concat("Grid/Cells={", nx, ",", ny, "}"),
                  "Grid/Periodic X=true",
                  "Physics/Bed=y/700 - 2 + 0.8*sin(2*pi*x/1500 + y/300)",
                  "Physics/Land Above=1.2",
                  "Physics/Manning=0.025",
                  "Physics/Viscosity=5",
                  "Physics/Coriolis=1e-3",
                  "Boundaries/Sea/Side=South",
                  "Boundaries/Sea/Elevation=sin(t/1500)",
                  "Solver/Tolerance=1e-11"} +
         until(3000, 12);
}

TEST(ParallelDrying, ATransientRunIsThatOfOneRank) {
  // The larger grid has coarse levels that are divided too.
  for (const Settings& settings : {bumps(31, 20), bumps(125, 91)})
    expect_alike(solved(settings), solved(settings, MPI_COMM_SELF), 2e-6);
}

TEST(ParallelDrying, APeriodicRunIsThatOfOneRank) {
  expect_alike(solved(small_estuary()), solved(small_estuary(), MPI_COMM_SELF), 1e-5);
}

TEST(ParallelDrying, AnInterruptedRunGoesOnToTheSameEnd) {
  const Deck transient = deck_of(bumps(31, 20));
  const Solution resumed = solve_interrupted(transient, 5);
  expect_alike(resumed, solved(transient), 1e-7);
  EXPECT_LT(resumed.summary.number("results/volume_error"), 1e-13);
  expect_alike(solve_interrupted(small_estuary(), 2), solved(small_estuary()), 1e-4);
}

TEST(ParallelDrying, AStartFromACoarserGridGivesTheSameState) {
  const Solution started = solve_from(small_estuary({"Grid/Cells={30,10}"}), small_estuary());
  EXPECT_TRUE(started.report.converged);
  EXPECT_LT(largest_difference(started.field("u"), solved(small_estuary()).field("u")), 1e-3);
}

// Multigrid cannot tell the many pools apart, so that the solver turns to factors. Pools that
// spill amplify rounding 1e5 times, on one rank too.
TEST(ParallelDrying, PuddlesOnARuggedFlatDrainAsOnOneRank) {
  const Settings rugged =
      Settings{"Problem=Shallow Water",
               "Physics/Drying=true",
               "Grid/X Range={0,120}",
               "Grid/Y Range={0,120}",
               "Grid/Cells={60,60}",
               "Physics/Manning=0.03",
               "Physics/Bed=y/200 - 0.8 + 0.5*sin(x/2 + sin(y/5))*cos(y/2.3 + x/9)",
               "Boundaries/Sea/Side=South",
               "Boundaries/Sea/Elevation=-sin(t/7000)",
               "Solver/Tolerance=1e-10"} +
      until(10000, 12);
  EXPECT_LT(largest_difference(solved(rugged).field("depth"),
                               solved(rugged, MPI_COMM_SELF).field("depth")),
            1e-3);
}

TEST(DryingRun, APeriodicRowOfOneCellIsLikeAWideOne) {
  const Settings even{"Physics/Bed=y/700 - 2"};
  const Solution narrow = solved(bumps(1, 20) + even + Settings{"Grid/X Range={0,100}"});
  const Solution wide = solved(bumps(30, 20) + even);
  for (std::size_t j = 0; j < 20; ++j)
    EXPECT_NEAR(narrow.field("u")[j], wide.field("u")[30 * j], 1e-8);
  EXPECT_GT(std::abs(narrow.field("u")[3]), 0.01);
}

TEST(DryingRun, MarchingReachesTheSameStateInFarMorePeriods) {
  const Settings small{"Grid/Cells={24,1}", "Time/Levels=32", "Solver/Tolerance=1e-5"};
  const Solution fast = solved(example("shallow_water/cove.xml", small));
  const Solution plain =
      solved(example("shallow_water/cove.xml", small + Settings{"Solver/Method=Marching"}));
  EXPECT_LT(elevation_difference(fast, plain), 1e-4);
  EXPECT_GT(plain.summary.number("results/periods"), 2 * fast.summary.number("results/periods"));
}

TEST(DryingRun, LevelsFollowTheHarmonicToleranceIfLeftOut) {
  const Settings beach =
      channel(400, 20, "x/100 - 2") +
      Settings{"Time/Period=4000", "Physics/Manning=0.03", "Physics/Linear Drag=0.01",
               "Boundaries/Sea/Side=West", "Boundaries/Sea/Elevation=cos(pi*t/2000)"};
  EXPECT_EQ(solved(beach).times.size(), 120U);
  EXPECT_EQ(solved(beach + Settings{"Time/Harmonic Tolerance=0.01"}).times.size(), 40U);
  EXPECT_THAT(solved(beach + Settings{"Time/Levels=12"}).warnings,
              Contains(HasSubstr("do not resolve")));
}

TEST(DryingRun, TooFewPeriodsAreReportedWithTheResultsSoFar) {
  const Solution run = solve(small_estuary({"Solver/Maximum Periods=2"}));
  EXPECT_THAT(run.report.failure, HasSubstr("periods"));
  EXPECT_FALSE(run.report.converged);
  EXPECT_EQ(run.times.size(), 32U);
}

TEST(DryingRun, WhatDoesNotApplyIsRefused) {
  EXPECT_THAT(refusal(deck_of(channel(100, 10, "-1"))),
              AllOf(HasSubstr("Drying"), HasSubstr("Period")));
  EXPECT_THAT(refusal(small_estuary({"Time/Scheme=FD4"})), HasSubstr("Time/Scheme"));
  EXPECT_THAT(refusal(small_estuary({"Solver/Stability Periods=2"})),
              HasSubstr("Stability Periods"));
}

}  // namespace ampotis::detail::shallow_water::drying_run_test
