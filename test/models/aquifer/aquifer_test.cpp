#include <gmock/gmock.h>

#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/aquifer/stepper.hpp>

#include "support/decks.hpp"

namespace ampotis::detail::aquifer_test {

using namespace support;
using ::testing::AllOf;
using ::testing::HasSubstr;

const Settings mean{"Physics/Face Thickness=Mean"};
const Settings upwind{"Physics/Face Thickness=Upwind"};

Settings bowl_grid(int n) {
  const double edge = 1000 + 500.0 / n;
  return {concat("Grid/Cells={", 2 * n + 1, ",", 2 * n + 1, "}"),
          concat("Grid/X Range={", -edge, ",", edge, "}"),
          concat("Grid/Y Range={", -edge, ",", edge, "}")};
}

double step_figure(const Solution& solution, int step, const std::string& name) {
  return solution.summary.number(concat("steps/", step, "/", name));
}

int steps_kept(const Solution& solution) {
  return static_cast<int>(solution.summary.at("steps").children().size());
}

Solution solve_with_closed_budget(const Deck& deck) {
  Solution solution = solve(deck);
  EXPECT_TRUE(solution.report.converged) << solution.report.failure;
  EXPECT_LT(solution.summary.number("results/volume_error"), 1e-10);
  for (const double thickness : solution.field("thickness")) EXPECT_FALSE(thickness < 0);
  return solution;
}

double thickness_at(const Solution& solution, double x, double y, int index = -1) {
  const Lattice& cells = solution.points;
  return solution.field(
      "thickness",
      index)[cells.box().offset(static_cast<int>(std::lround((x - cells.x0) / cells.dx)),
                                static_cast<int>(std::lround((y - cells.y0) / cells.dy)))];
}

void expect_table_row(int n, const std::vector<double>& unknowns,
                      const std::vector<double>& iterations, double first_volume) {
  const Solution solution = solve_with_closed_budget(example(
      "aquifer/paraboloid.xml", bowl_grid(n) + Settings{"Solver/Preconditioner=Multigrid"}));
  for (int day = 0; day < 7; ++day) {
    EXPECT_EQ(step_figure(solution, day, "unknowns"), unknowns[day]);
    EXPECT_EQ(step_figure(solution, day, "iterations"), iterations[day]);
    EXPECT_EQ(std::round(step_figure(solution, day, "volume")), first_volume - 864000 * day);
  }
}

TEST(ParallelAquifer, ReproducesTable2OnTheCoarsestGrid) {
  expect_table_row(50, {8109, 7629, 7025, 6345, 5605, 4701, 3577}, {3, 3, 3, 3, 3, 3, 4}, 5419110);
}

TEST(Aquifer, ReproducesTable2OnTheFinerGrids) {
  expect_table_row(100, {31965, 29925, 27549, 24845, 21853, 18333, 13905}, {3, 3, 3, 3, 3, 3, 4},
                   5419173);
  expect_table_row(200, {126741, 118693, 109085, 98369, 86393, 72449, 54933}, {3, 3, 4, 3, 3, 4, 5},
                   5419182);
}

const Settings eight_days = bowl_grid(10) + Settings{"Time/End=691200", "Time/Steps=8"};

TEST(ParallelAquifer, AWellThatEmptiesItsPoolStopsTheRunAndKeepsTheEarlierSteps) {
  const Solution solution = solve(example("aquifer/paraboloid.xml", eight_days));
  EXPECT_FALSE(solution.report.converged);
  EXPECT_THAT(solution.report.failure, AllOf(HasSubstr("\"Pump\""), HasSubstr("t = 691200 s")));
  EXPECT_EQ(steps_kept(solution), 7);
  EXPECT_EQ(solution.times.back(), 604800);
}

TEST(ParallelAquifer, AThrottledWellReportsWhatItLacked) {
  for (const Settings& scheme : {mean, upwind}) {
    const Solution solution = solve_with_closed_budget(example(
        "aquifer/paraboloid.xml", eight_days + scheme + Settings{"Wells/Pump/When Dry=Throttle"}));
    const double initial = step_figure(solution, 0, "volume") + 864000;
    const double pumped = initial - solution.summary.number("results/volume");
    EXPECT_NEAR(solution.summary.number("results/wells/Pump/shortfall"), 6912000 - pumped, 1e-3);
    EXPECT_EQ(step_figure(solution, 4, "budget/shortfall"), 0);
    EXPECT_THAT(solution.warnings, ::testing::Contains(HasSubstr("throttled")));
  }
}

// Two pools, at levels 5 and 1, on either side of a ridge one cell wide.
const Settings ridge{"Problem=Aquifer",
                     "Grid/X Range={0,410}",
                     "Grid/Cells={41}",
                     "Time/End=864000",
                     "Time/Steps=10",
                     "Physics/Bed=10*max(0, 1 - abs(x - 205)/10)",
                     "Physics/Initial Level=3 - 2*tanh(10*(x - 205))",
                     "Physics/Porosity=0.3",
                     "Physics/Conductivity=0.01"};

TEST(ParallelAquifer, ADryRidgeLeaksOnlyUnderTheMeanThickness) {
  EXPECT_NEAR(thickness_at(solve(deck_of(ridge)), 355, 0), 1, 1e-12);
  EXPECT_GT(thickness_at(solve(deck_of(ridge + mean)), 355, 0), 1.1);
}

TEST(ParallelAquifer, AWellRunsDryInItsOwnPoolWhileWaterRemainsElsewhere) {
  const Settings well{"Physics/Bed=10*min(1, max(0, 25 - abs(x - 205)))", "Physics/Conductivity=10",
                      "Wells/Low/Position={355}", "Wells/Low/Rate=-1.8e-4"};
  for (const Settings& scheme : {mean, upwind}) {
    const Solution solution = solve(deck_of(ridge + well + scheme));
    EXPECT_THAT(solution.report.failure, HasSubstr("\"Low\" runs dry"));
    EXPECT_EQ(steps_kept(solution), 3);  // The pool holds 54 m3, and a step takes 15.6.
    EXPECT_NEAR(thickness_at(solution, 55, 0), 5, 1e-12);
  }
}

TEST(ParallelAquifer, RainReachesIsolatedDryCellsAndEvaporationTakesOnlyWhatIsThere) {
  const Settings dry = ridge + Settings{"Physics/Bed=0", "Physics/Initial Level=-1"};
  for (const Settings& scheme : {mean, upwind}) {
    const Solution solution = solve_with_closed_budget(
        deck_of(dry + scheme + Settings{"Physics/Recharge=1e-7*(1 - t/172800)"}));
    EXPECT_NEAR(thickness_at(solution, 5, 0, 2), 0.00864 / 0.3, 1e-12);
    EXPECT_EQ(thickness_at(solution, 5, 0), 0);
    EXPECT_NEAR(solution.summary.number("results/budget/unmet_losses"), 410 * 0.1296, 1e-9);
  }
}

// Barenblatt's mound: with K = 2 and porosity 1, dh/dt = (h^2)''.
double barenblatt_error(const Settings& settings) {
  const Solution solution = solve_with_closed_budget(
      deck_of(Settings{"Problem=Aquifer", "Grid/X Range={-8,8}", "Grid/Cells={800}", "Time/End=7",
                       "Physics/Bed=0", "Physics/Initial Level=1 - x^2/12", "Physics/Porosity=1",
                       "Physics/Conductivity=2"} +
              settings));
  double error = 0, volume = 0;
  for (int i = 0; i < 800; ++i) {
    const double exact = std::max(0.0, 0.5 - std::pow(solution.points.x(i), 2) / 96);
    error += std::abs(solution.field("thickness")[i] - exact);
    volume += exact;
  }
  return error / volume;
}

TEST(ParallelAquifer, OnlyTheLaggedSchemeHoldsAFrontToOneCellAStep) {
  EXPECT_LT(barenblatt_error({"Time/Steps=4"}), 0.08);
  EXPECT_GT(barenblatt_error(mean + Settings{"Time/Steps=4"}), 0.5);
}

TEST(Aquifer, FilmsAheadOfAFrontDoNotUnderflow) {
  EXPECT_LT(barenblatt_error(mean + Settings{"Time/Steps=700"}), 0.01);
}

double dupuit_error(int cells, const Settings& scheme) {
  const Solution solution = solve_with_closed_budget(
      example("aquifer/dupuit.xml", scheme + Settings{concat("Grid/Cells={", cells, "}")}));
  std::vector<double> exact(cells);
  for (int i = 0; i < cells; ++i) {
    const double x = solution.points.x(i);
    exact[i] = std::sqrt(100 - 0.075 * x + 1e-4 * x * (1000 - x));
  }
  EXPECT_NEAR(solution.summary.number("results/boundaries/Lower River/inflow"), -8.75e-6, 1e-7);
  return largest_difference(solution.field("level"), exact);
}

TEST(ParallelAquifer, ApproachesDupuitsParabolaAtEachSchemesOrder) {
  EXPECT_NEAR(std::log2(dupuit_error(100, upwind) / dupuit_error(200, upwind)), 1, 0.1);
  EXPECT_NEAR(std::log2(dupuit_error(100, mean) / dupuit_error(200, mean)), 2, 0.1);
}

TEST(Aquifer, ASteadyRunNamesTheWellThatAsksTooMuch) {
  const Settings well{"Grid/Cells={20}", "Wells/Deep/Position={400}", "Wells/Deep/Rate=-1e-4"};
  for (const Settings& scheme : {mean, upwind}) {
    EXPECT_THAT(solve(example("aquifer/dupuit.xml", well + scheme)).report.failure,
                HasSubstr("\"Deep\" runs dry"));
  }
}

TEST(Aquifer, DrainsGravelPastClayAMillionTimesTighter) {
  for (const Settings& scheme : {mean, upwind}) {
    const Solution solution = solve_with_closed_budget(
        example("aquifer/clay_and_gravel.xml", scheme + Settings{"Grid/Cells={40,40}"}));
    EXPECT_LT(thickness_at(solution, 690, 170), 0.01);
    EXPECT_GT(thickness_at(solution, 570, 90), 2);
  }
}

TEST(Aquifer, FlowsAroundADryHump) {
  const Solution solution = solve_with_closed_budget(example("aquifer/hump.xml"));
  EXPECT_EQ(thickness_at(solution, 505, 305), 0);
  const double inflow = solution.summary.number("results/boundaries/Upstream/inflow");
  EXPECT_THAT(inflow / (1e-4 * 600 * (64 - 9) / 2000), AllOf(::testing::Gt(0.5), ::testing::Lt(1)));
}

TEST(Aquifer, ASteepBasinPassesAllItsRainToTheOutlet) {
  const Solution solution = solve_with_closed_budget(example("aquifer/steep_basin.xml"));
  EXPECT_NEAR(solution.summary.number("results/boundaries/Outlet/inflow"), -1e-3, 1e-13);
}

TEST(Aquifer, RainRewetsADryAquifer) {
  const Solution solution = solve_with_closed_budget(example("aquifer/rewetting.xml"));
  EXPECT_NEAR(step_figure(solution, 4, "volume"), 2e-2 * 8640000 * 2 / pi, 10);
}

TEST(Aquifer, FillsAndSpillsAFieldOfPitsInLongSteps) {
  const Solution solution = solve_with_closed_budget(
      example("aquifer/steep_basin.xml",
              {"Grid/Cells={36,36}", "Physics/Conductivity=1e-2", "Physics/Porosity=0.2",
               "Physics/Bed=0.02*x + 5*sin(x/41 + y/57)*cos(y/37) + sin(x*y)",
               "Physics/Initial Level=-100", "Time/End=3e9", "Time/Steps=4"}));
  EXPECT_LT(solution.report.nonlinear_iterations, 100);
}

const Settings island{"Problem=Aquifer",
                      "Grid/X Range={0,300}",
                      "Grid/Y Range={0,200}",
                      "Grid/Cells={33,26}",
                      "Grid/Periodic X=true",
                      "Time/End=2e6",
                      "Time/Steps=3",
                      "Physics/Bed=2*sin(x/30) + y/40",
                      "Physics/Active=(x - 150)^2 + (y - 100)^2 - 900",
                      "Physics/Initial Level=4",
                      "Physics/Porosity=0.2 + x/3000",
                      "Physics/Conductivity=1e-3*exp(sin(y/20))",
                      "Boundaries/Sea/Side=South",
                      "Boundaries/Sea/Level=4 + t/1e6",
                      "Boundaries/Hills/Side=North",
                      "Boundaries/Hills/Flux=1e-5",
                      "Wells/Town/Position={250,50}",
                      "Wells/Town/Rate=-1e-9*t",
                      "Solver/Preconditioner=Multigrid"};

TEST(ParallelAquifer, GivesTheSameOnAnyNumberOfRanks) {
  for (const Settings& scheme : {mean, upwind}) {
    const Solution shared = solve_with_closed_budget(deck_of(island + scheme));
    const Solution alone = solve(deck_of(island + scheme), MPI_COMM_SELF);
    EXPECT_LT(largest_difference(shared.field("thickness"), alone.field("thickness")), 1e-7);
    EXPECT_TRUE(std::isnan(thickness_at(shared, 150, 100)));
    EXPECT_NEAR(shared.summary.number("results/wells/Town/inflow"), -2000, 1e-9);
    EXPECT_NEAR(shared.summary.number("results/boundaries/Hills/inflow"), 6000, 1e-9);
  }
}

const Settings closed_basin{"Problem=Aquifer",           "Grid/X Range={0,100}",
                            "Grid/Cells={20}",           "Physics/Bed=0",
                            "Physics/Conductivity=1e-4", "Physics/Initial Level=x/10"};

TEST(ParallelAquifer, AClosedBasinSettlesAtItsOwnVolumeUnlessItGainsWater) {
  const Solution solution = solve_with_closed_budget(deck_of(closed_basin));
  EXPECT_LT(largest_difference(solution.field("level"), std::vector<double>(20, 5.0)), 1e-9);
  EXPECT_THAT(solve(deck_of(closed_basin + Settings{"Physics/Recharge=1e-9"})).report.failure,
              HasSubstr("no steady state"));
}

TEST(ParallelAquifer, AStepCanBeRepeatedOnItsOwn) {
  aquifer::Options options;
  read_deck(deck_of(island), [&](Schema& deck) { aquifer::declare(deck, options); });
  const aquifer::Ground ground(options, make_grid(options.grid), Communicator(MPI_COMM_WORLD));
  aquifer::Stepper stepper(ground, {0, 1e5});
  const auto first = ground.initial_thickness(), again = ground.initial_thickness();
  const double volume = stepper.advance(*first, {0, 1e5}).volume;
  EXPECT_GT(stepper.advance(*first, {1e5, 9e5}).volume, volume);
  EXPECT_NEAR(stepper.advance(*again, {0, 1e5}).volume, volume, 1e-10 * volume);
}

TEST(ParallelAquifer, RefusesBadInputNamingTheEntry) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"Physics/Porosity=1.5", "Physics/Porosity: must be above 0 and at most 1"},
      {"Physics/Conductivity=190 - y", "Physics/Conductivity: must not be negative"},
      {"Physics/Bed=t", "Physics/Bed: must not depend on t"},
      {"Physics/Active=0", "inactive cell"},
      {"Wells/Town/Position={150,100}", "Wells/Town/Position: (150, 100) lies in an inactive cell"},
      {"Wells/Town/Position={0,900}", "lies outside the grid"},
      {"Boundaries/Sea/Flux=1", "Boundaries/Sea: needs either a Level or a Flux"},
      {"Boundaries/Sea/Range={1,2}", "covers the middle of no cell's face"},
      {"Solver/MueLu/max level=3", "Solver/MueLu/max level: is unknown"}};
  for (const auto& [setting, message] : cases) {
    EXPECT_THAT(refusal(deck_of(island + Settings{setting})), HasSubstr(message));
  }
  EXPECT_THAT(refusal(deck_of(closed_basin + Settings{"Time/End=1"})), HasSubstr("Time/Steps"));
}

TEST(Aquifer, TakesItsGridFromARasterAndLeavesOutCellsWithoutData) {
  const ScratchFolder folder;
  const std::string bed = folder.write("bed.asc",
                                       "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize "
                                       "10\nNODATA_value -99\n0 -99 1\n0 0 9\n");
  const Solution solution = solve_with_closed_budget(
      deck_of({"Problem=Aquifer", "Physics/Bed/File=" + bed, "Physics/Conductivity=1e-3",
               "Physics/Initial Level=2", "Boundaries/Lake/Side=West", "Boundaries/Lake/Level=4"}));
  EXPECT_LT(largest_difference(solution.field("thickness"), {4, 4, 0, 4, NAN, 1}), 1e-9);
}

}  // namespace ampotis::detail::aquifer_test
