// Ordinary decks, with nothing tuned.
#include "cases.hpp"

namespace ampotis::detail::shallow_water::defaults_test {

using namespace cases;
using ::testing::Not;

double largest(const std::vector<double>& values) {
  double size = 0;
  for (const double value : values) size = std::fmax(size, std::abs(value));
  return size;
}

TEST(Defaults, WithoutViscosityEddiesAreDampedInProportionToTheCell) {
  const auto viscosity = [](int cells) {
    return solved(basin() +
                  Settings{"Physics/Viscosity=", concat("Grid/Cells={", cells, ",", cells, "}")})
        .summary.number("results/eddy_viscosity");
  };
  EXPECT_NEAR(viscosity(10) / viscosity(20), 2, 0.01);
  EXPECT_LT(solved(bay() + Settings{"Physics/Viscosity="}).report.linear_iterations, 50);
}

TEST(Defaults, WhereTooLittleViscosityStopsNewtonEddiesAreDampedWithAWarning) {
  const Settings jet{"Problem=Shallow Water",
                     "Grid/X Range={0,3000}",
                     "Grid/Y Range={0,1200}",
                     "Grid/Cells={30,12}",
                     "Physics/Bed=abs(x - 1000) < 100 && abs(y - 500) > 200 ? 1 : -8",
                     "Physics/Manning=0.01",
                     "Physics/Viscosity=0.01",
                     "Boundaries/Sea/Side=East",
                     "Boundaries/Sea/Elevation=0",
                     "Boundaries/River/Side=West",
                     "Boundaries/River/Discharge=3000"};
  const Solution rescued = solved(jet);
  EXPECT_THAT(rescued.warnings, Contains(HasSubstr("Set Physics/Eddy Damping = 0.25")));
  EXPECT_GT(rescued.summary.number("results/eddy_viscosity"), 25);
  EXPECT_EQ(elevation_difference(rescued, solved(jet + Settings{"Physics/Eddy Damping=0.25"})), 0);
  EXPECT_THAT(solve(deck_of(jet + Settings{"Physics/Eddy Damping=0"})).report.failure,
              HasSubstr("try Physics/Eddy Damping = 0.25"));
}

/// Far shorter than the tide's wave, so that its level is the sea's.
Settings short_bay() {
  return {"Problem=Shallow Water",    "Grid/X Range={0,4000}",
          "Grid/Y Range={0,2000}",    "Grid/Cells={20,10}",
          "Time/End=44000",           "Time/Steps=40",
          "Physics/Bed=-10 + y/1000", "Physics/Manning=0.02",
          "Boundaries/Sea/Side=West", "Boundaries/Sea/Elevation=cos(2*pi*t/44000)"};
}

/// The largest departure of the bay's level from the sea's, after half a tide.
double ringing(const Solution& run) {
  double departure = 0;
  for (std::size_t k = 0; k < run.times.size(); ++k) {
    const double level = run.field("elevation", static_cast<int>(k))[19];
    if (run.times[k] >= 22000)
      departure = std::max(departure, std::abs(level - std::cos(2 * pi * run.times[k] / 44000)));
  }
  return departure;
}

TEST(ParallelDefaults, ATideThatStartsAtHighWaterDoesNotRing) {
  const Settings all = short_bay() + Settings{"Output/Snapshots=40"};
  const Solution level = solved(all);
  EXPECT_THAT(level.warnings, Contains(HasSubstr("starts from the sea's level of 1 m")));
  EXPECT_EQ(level.summary.number("results/start_level"), 1);
  EXPECT_LT(ringing(level), 0.005);

  const Solution ramped = solved(all + Settings{"Time/Ramp=20000"});
  EXPECT_EQ(largest(ramped.field("elevation", 0)), 0);
  EXPECT_LT(ringing(ramped), 0.005);

  const Solution chosen = solved(all + Settings{"Physics/Initial Level=0"});
  EXPECT_THAT(chosen.warnings, Contains(HasSubstr("ramped over")));
  EXPECT_LT(ringing(chosen), 0.02);

  EXPECT_GT(ringing(solved(all + Settings{"Time/Ramp=0"})), 0.05);
}

TEST(ParallelDefaults, TheVolumeIsKeptWhereABeachMeetsTheSea) {
  const Settings beach{"Physics/Bed=-5 + y/370", "Physics/Minimum Depth=2", "Time/End=11000"};
  EXPECT_LT(solved(short_bay() + beach).summary.number("results/volume_error"), 1e-13);
}

TEST(ParallelDefaults, ARampGoesOnAfterARestart) {
  const Settings ramped = short_bay() + Settings{"Time/Ramp=20000", "Time/End=11000"};
  EXPECT_LT(largest_difference(solve_interrupted(deck_of(ramped), 10).field("elevation"),
                               solved(ramped).field("elevation")),
            1e-9);
}

TEST(Defaults, AFrictionlessSeicheGainsNoEnergyInAThousandPeriods) {
  const Solution run = solved(Settings{"Problem=Shallow Water", "Grid/X Range={0,1000}",
                                       "Grid/Y Range={0,800}", "Grid/Cells={20,16}", "Time/End=2e5",
                                       "Time/Steps=4", "Physics/Bed=-10", "Physics/Coriolis=1e-4",
                                       "Physics/Initial Level=0.01*cos(pi*x/1000)*cos(pi*y/800)"});
  const auto energy = [&](int snapshot) {
    double sum = 0;
    for (int k = 0; k < 320; ++k) {
      sum += 9.81 * std::pow(run.field("elevation", snapshot)[k], 2) +
             10 * (std::pow(run.field("u", snapshot)[k], 2) +
                   std::pow(run.field("v", snapshot)[k], 2));
    }
    return sum;
  };
  EXPECT_LT(energy(-1), 1.01 * energy(0));
  EXPECT_GT(energy(-1), 0.1 * energy(0));
}

TEST(Defaults, ALevelThatZigzagsIsNoSuccess) {
  // The ground shakes neighbouring cells against each other.
  const Solution run = solve(deck_of(
      {"Problem=Shallow Water", "Grid/X Range={0,1000}", "Grid/Cells={20}", "Time/End=100",
       "Time/Steps=4", "Physics/Bed=-10", "Physics/Ground Motion=0.01*sin(pi*x/50)*sin(t/3)"}));
  EXPECT_THAT(run.report.failure, HasSubstr("zigzags"));
  EXPECT_THAT(solved(short_bay()).warnings, Not(Contains(HasSubstr("zigzags"))));
}

}  // namespace ampotis::detail::shallow_water::defaults_test
