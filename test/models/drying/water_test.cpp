#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/shallow_water/semi_implicit/tidal_cycle.hpp>
#include <numeric>

#include "drying_cases.hpp"

namespace ampotis::detail::shallow_water::drying_water_test {

using namespace drying_cases;

/// A sill at 0.316 m and x = 1005 m, with a hollow behind it.
const char* const sill = "-2 + 2.3*exp(-((x - 1005)/150)^2) + 4*(x/2000)^8";

double volume_from(const Solution& run, int first_cell, int level) {
  const std::vector<double>& depth = run.field("depth", level);
  return std::accumulate(depth.begin() + first_cell, depth.end(), 0.0);
}

TEST(DryingWater, StillWaterBesideDryLandStaysStill) {
  for (const char* const level : {"0", "0.37"}) {
    const Solution run = solved(small_estuary({concat("Physics/Initial Level=", level),
                                               concat("Boundaries/Sea/Elevation=", level),
                                               "Boundaries/River/Discharge=0"}));
    const std::vector<double>& depth = run.field("depth");
    EXPECT_GT(std::count(depth.begin(), depth.end(), 0.0), 50);
    for (std::size_t k = 0; k < depth.size(); ++k) {
      EXPECT_NEAR(depth[k], std::max(std::stod(level) - run.field("bed")[k], 0.0), 1e-10);
      EXPECT_NEAR(std::hypot(run.field("u")[k], run.field("v")[k]), 0, 1e-9);
    }
  }
}

TEST(DryingWater, APondBehindASillKeepsItsWaterAtLowTide) {
  for (const char* const manning : {"0", "0.03"}) {
    const Solution run =
        solved(channel(2000, 200, sill) + tide(1, 44714, 96) +
               Settings{concat("Physics/Manning=", manning), "Output/Probes/pond={1400}",
                        "Output/Probes/sea={400}", "Solver/Tolerance=1e-5"});
    EXPECT_NEAR(run.summary.number("probes/sea/elevation/min"), -1, 0.01);
    EXPECT_NEAR(run.summary.number("probes/pond/elevation/max"), 1, 0.02);
    // The tide falls by 0.06 m in a step.
    EXPECT_NEAR(run.summary.number("probes/pond/elevation/min"), 0.316, 0.035);
  }
}

TEST(DryingWater, AHollowIsFullIfTheTideJustTopsItsSillAndElseAsItWas) {
  const auto pond = [](double amplitude) {
    const Solution run = solved(channel(2000, 200, sill) + tide(amplitude, 44714, 96) +
                                Settings{"Physics/Manning=0.03", "Output/Probes/pond={1400}"});
    EXPECT_LT(run.summary.number("results/periods"), 30);
    return run.summary.number("probes/pond/elevation/mean");
  };
  EXPECT_NEAR(pond(0.33), 0.323, 0.007);
  EXPECT_NEAR(pond(0.29), 0, 1e-10);
}

// The pond's own shores move, so that extrapolation overdraws some of its cells.
TEST(DryingWater, APondThatNeverJoinsTheSeaKeepsItsVolume) {
  const Solution run =
      solved(channel(2000, 100, sill) + tide(0.05, 600, 48) +
             Settings{"Physics/Initial Level=-0.5*(x > 1005)", "Physics/Linear Drag=5e-4",
                      "Physics/Ground Motion=0.05*(x > 1005)*(x - 1400)/400*sin(2*pi*t/600)"});
  double at_rest = 0;
  for (int i = 50; i < 100; ++i) at_rest += std::max(-0.5 - run.field("bed")[i], 0.0);
  EXPECT_GT(run.summary.number("results/periods"), 8);
  for (const int level : {0, 17, 40})
    EXPECT_NEAR(volume_from(run, 50, level), at_rest, 1e-11 * at_rest);
}

TEST(DryingWater, AClosedBasinKeepsItsMeanVolumeOrHasNoPeriodicState) {
  const Settings basin = channel(1000, 50, "x/250 - 3") +
                         Settings{"Time/Period=2000", "Time/Levels=40", "Physics/Linear Drag=2e-3",
                                  "Boundaries/Pump/Side=West"};
  const Solution run = solved(basin + Settings{"Boundaries/Pump/Discharge=0.5*sin(2*pi*t/2000)"});
  double mean = 0, at_rest = 0;
  for (int level = 0; level < 40; ++level) mean += volume_from(run, 0, level) / 40;
  for (const double bed : run.field("bed")) at_rest += std::max(-bed, 0.0);
  EXPECT_NEAR(mean, at_rest, 1e-11 * at_rest);
  EXPECT_THAT(solve(deck_of(basin + Settings{"Boundaries/Pump/Discharge=0.01"})).report.failure,
              HasSubstr("no periodic state"));
}

TEST(DryingWater, NoDepthIsNegativeAndNoWaterIsLostHoweverLooseTheSolves) {
  const Solution run =
      solved(Settings{"Problem=Shallow Water", "Physics/Drying=true", "Grid/X Range={0,300}",
                      "Grid/Y Range={0,200}", "Grid/Cells={30,20}",
                      "Physics/Bed=x/150 - 1 + 0.5*sin(x*y/170)*cos(y/7)",
                      "Physics/Initial Level=2*(x > 200)", "Physics/Manning=0.02",
                      "Solver/Tolerance=1e-2", "Output/Snapshots=40"} +
             until(1200, 40));
  for (int step = 1; step <= 40; ++step) {
    const std::vector<double>& depth = run.field("depth", step);
    EXPECT_GE(*std::min_element(depth.begin(), depth.end()), 0);
    EXPECT_NEAR(volume_from(run, 0, step) / volume_from(run, 0, 0), 1, 1e-13);
  }
}

TEST(DryingWater, APumpThatRunsDryEndsTheRunAndKeepsItsResults) {
  const Solution run = solve(deck_of(channel(100, 10, "-1") + until(2000, 20) +
                                     Settings{"Physics/Manning=0.03", "Boundaries/Pump/Side=West",
                                              "Boundaries/Pump/Discharge=-0.1"}));
  EXPECT_THAT(run.report.failure, HasSubstr("takes more water"));
  EXPECT_NEAR(run.times.back(), 900, 101);
}

// The period is marched afresh, with nothing of the search and with far tighter solves.
TEST(DryingWater, OnePeriodFromTheAnswerReturnsToIt) {
  Options options;
  read_deck(small_estuary(), [&](Schema& deck) { declare(deck, options); });
  Log log;
  const Basin basin(options, Communicator(MPI_COMM_WORLD), log);
  semi_implicit::TidalCycle cycle(basin, 32), afresh(basin, 32);
  const auto map = make_map(basin.ranks.all, static_cast<Index>(cycle.stepper().state().size()));
  const auto state = make_vector(map), end = make_vector(map);
  ASSERT_TRUE(cycle.spin_up().converged);
  cycle.get(*state);
  ASSERT_TRUE(cycle.find_periodic(*state, {}).converged);
  afresh.set_tolerance(1e-13);
  ASSERT_TRUE(afresh.advance(*state, *end).converged);
  EXPECT_GT(norm(basin.ranks.all, read_values(*state)), 10);
  EXPECT_LT(largest_difference(to_host(read_values(*state)), to_host(read_values(*end))), 1e-6);
}

}  // namespace ampotis::detail::shallow_water::drying_water_test
