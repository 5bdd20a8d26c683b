#include "drying_cases.hpp"

namespace ampotis::detail::shallow_water::drying_accuracy_test {

using namespace drying_cases;

TEST(DryingAccuracy, TheStepIsOfSecondOrderWhereWetWithEveryTerm) {
  const auto run = [](int steps) {
    return solved(
        Settings{"Problem=Shallow Water", "Physics/Drying=true", "Grid/X Range={0,1000}",
                 "Grid/Y Range={0,800}", "Grid/Cells={10,8}",
                 "Physics/Bed=-4 + cos(pi*x/1000)*cos(pi*y/800)",
                 "Physics/Ground Motion=0.3*cos(pi*y/800)*sin(pi*t/400)^3", "Physics/Viscosity=60",
                 "Physics/Manning=0.05", "Physics/Linear Drag=0.002", "Physics/Coriolis=0.003",
                 "Boundaries/Sea/Side=West", "Boundaries/Sea/Elevation=0.6*sin(pi*t/500)^3",
                 "Boundaries/River/Side=North", "Boundaries/River/Range={700,1000}",
                 "Boundaries/River/Discharge=300*sin(pi*t/600)^2", "Solver/Tolerance=1e-12"} +
        until(400, steps));
  };
  const Solution coarse = run(160), middle = run(320), fine = run(640);
  for (const char* const field : {"elevation", "u", "v"}) {
    EXPECT_NEAR(std::log2(largest_difference(coarse.field(field), middle.field(field)) /
                          largest_difference(middle.field(field), fine.field(field))),
                2, 0.15)
        << field;
  }
}

TEST(DryingAccuracy, WhereNothingDriesItAgreesWithTheSpectralSolver) {
  const Settings wet = basin() + Settings{"Solver/Tolerance=1e-7"};
  const Solution spectral = solved(wet + Settings{"Time/Levels=15"});
  const Solution stepped = solved(wet + Settings{"Physics/Drying=true", "Time/Levels=256"});
  EXPECT_GT(spectral.summary.number("results/largest_amplitude/0"), 0.1);
  for (const char* const field : {"elevation", "u", "v"})
    EXPECT_LT(largest_difference(spectral.field(field, 0), stepped.field(field, 0)), 2e-3) << field;
}

// Thacker (1981), after one period.
TEST(DryingAccuracy, ThackersBowlConvergesUnderRefinement) {
  std::vector<double> errors;
  for (const int n : {25, 50, 100}) {
    const Solution run =
        solved(example("shallow_water/bowl.xml",
                       {concat("Grid/Cells={", n, ",", n, "}"), concat("Time/Steps=", n)}));
    errors.push_back(
        depth_error(run, [](double x, double y) { return 1.25 - 1.5625 * (x * x + y * y) / 1e7; }));
    EXPECT_LT(run.summary.number("results/volume_error"), 1e-13);
  }
  EXPECT_LT(errors[1], errors[0] / 1.6);
  EXPECT_LT(errors[2], errors[1] / 1.6);
  EXPECT_LT(errors[2], 6e-3);
}

// Carrier and Greenspan (1958). The shoreline crosses more than a cell in a step.
TEST(DryingAccuracy, AWaveOnABeachIsCarrierAndGreenspans) {
  const Solution run = solved(
      channel(14000, 280, "x/1000 - 12") + tide(0, 3600, 128) +
      Settings{"Boundaries/Sea/Elevation=-0.4827393*cos(2*pi*t/3600) - 0.0010583*cos(4*pi*t/3600) "
               "+ 0.0010618*cos(6*pi*t/3600)",
               "Output/Probes/shore={10010}", "Solver/Tolerance=1e-4"});
  EXPECT_NEAR(run.summary.number("probes/shore/elevation/amplitude/0"), 0.59337, 0.015);
  EXPECT_NEAR(std::remainder(run.summary.number("probes/shore/elevation/phase/0"), 360), 0, 3);
  EXPECT_NEAR(run.summary.number("probes/shore/elevation/amplitude/1"), 0.10265, 0.015);
  EXPECT_NEAR(run.summary.number("results/intertidal_area"), 2400, 300);
}

// Ritter's solution on a dry bed, and Stoker's on a wet one, whose bore tests the momentum's flux.
TEST(DryingAccuracy, DamBreaksFollowTheirExactSolutions) {
  const double time = 40, c = std::sqrt(9.81);
  const auto run = [&](double tail) {
    return solved(
        channel(600, 600, "0") + until(time, 400) +
        Settings{concat("Physics/Initial Level=max(", tail, ", min(1, 1000*(300 - x)))")});
  };
  const auto fan = [&](double x) {
    return std::pow(std::clamp(2 * c - (x - 300) / time, 0.0, 3 * c), 2) / (9 * 9.81);
  };
  EXPECT_LT(depth_error(run(0), [&](double x, double /*y*/) { return fan(x); }), 4e-3);
  const double plateau = 0.396175, bore_speed = 3.10513;
  EXPECT_LT(depth_error(run(0.1),
                        [&](double x, double /*y*/) {
                          return x > 300 + bore_speed * time ? 0.1 : std::max(fan(x), plateau);
                        }),
            4e-3);
}

TEST(DryingAccuracy, ARiverRunsDownADryBedAtItsNormalDepthInStepsOfFiftyCells) {
  const Solution run =
      solved(channel(2000, 200, "x/500 - 0.5") + until(40000, 50) +
             Settings{"Physics/Manning=0.03", "Boundaries/Sea/Side=West",
                      "Boundaries/Sea/Elevation=0", "Boundaries/River/Side=East",
                      "Boundaries/River/Discharge=0.2", "Output/Probes/reach={1205}"});
  const double normal = std::pow(0.2 * 0.03 * std::sqrt(500.0), 0.6);
  EXPECT_NEAR(run.summary.number("probes/reach/elevation") - 1.91, normal, 0.005 * normal);
  EXPECT_NEAR(run.summary.number("probes/reach/u"), -0.2 / normal, 0.005 / normal);
}

TEST(DryingAccuracy, ASlowTideWetsABeachForTheTimeThatItStandsAboveIt) {
  const Solution run = solved(channel(400, 40, "x/100 - 2") + tide(1, 44714, 96) +
                              Settings{"Physics/Manning=0.02", "Output/Wet Depth=0.02"});
  for (int i = 0; i < 40; ++i) {
    const double wet_above = std::clamp(run.field("bed")[i] + 0.02, -1.0, 1.0);
    EXPECT_NEAR(run.field("wet_fraction")[i], std::acos(wet_above) / M_PI, 0.01) << i;
  }
}

}  // namespace ampotis::detail::shallow_water::drying_accuracy_test
