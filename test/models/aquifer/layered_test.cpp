#include <gmock/gmock.h>

#include <ampotis/core/detail/text.hpp>
#include <cmath>

#include "support/decks.hpp"

namespace ampotis::detail::layered_test {

using namespace support;
using ::testing::Contains;
using ::testing::HasSubstr;

Solution converged(const Settings& settings) {
  Solution solution = solve(deck_of(settings));
  EXPECT_TRUE(solution.report.converged) << solution.report.failure;
  EXPECT_LT(solution.summary.number("results/volume_error"), 1e-8);
  return solution;
}

double level(const Solution& solution, const std::string& probe = "p") {
  return solution.summary.number("probes/" + probe + "/level");
}

/// Four cells of 100 m by 100 m that all behave alike.
const Settings tank{"Problem=Aquifer",      "Grid/X Range={0,200}",   "Grid/Y Range={0,200}",
                    "Grid/Cells={2,2}",     "Physics/Bed=0",          "Physics/Conductivity=1e-4",
                    "Physics/Porosity=0.2", "Output/Probes/p={50,50}"};

const Settings strip{"Problem=Aquifer",       "Grid/X Range={0,1000}",     "Grid/Y Range={0,100}",
                     "Physics/Bed=0",         "Physics/Conductivity=1e-4", "Boundaries/W/Side=West",
                     "Boundaries/E/Side=East"};

Settings inner(const std::string& name, const Settings& entries) {
  Settings settings;
  for (const std::string& entry : entries)
    settings.push_back("Inner Boundaries/" + name + "/" + entry);
  return settings;
}

TEST(ParallelLayers, ConfinedFlowOnUnevenColumnsIsDarcys) {
  const Solution solution = converged(
      strip + Settings{"Grid/Column Widths={500,10,90,400}", "Grid/Row Heights={10,60,30}",
                       "Physics/Top=10", "Physics/Anisotropy=0.01", "Boundaries/W/Level=30",
                       "Boundaries/E/Level=20", "Output/Probes/p={520,50}"});
  EXPECT_NEAR(level(solution), 24.8, 1e-8);
  EXPECT_NEAR(solution.summary.number("results/packages/W/in"), 1e-4 * 10 * 100 * 10 / 1000, 1e-12);
}

TEST(Layers, APartThatNoLevelReachesIsNamed) {
  const ScratchFolder folder;
  const auto warnings = [&](const std::string& beds) {
    const std::string header = "ncols 5\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 100\n";
    return solve(deck_of({"Problem=Aquifer", "Physics/Top=10", "Physics/Conductivity=1e-4",
                          "Physics/Bed/File=" + folder.write("bed.asc", header + beds),
                          "Physics/Initial Level=5", "Boundaries/W/Side=West",
                          "Boundaries/W/Level=6"}))
        .warnings;
  };
  EXPECT_THAT(warnings("0 0 -9999 0 0"),
              Contains(HasSubstr("2 cells, such as layer 1, row 1, column 4")));
  EXPECT_THAT(warnings("0 0 0 0 0"), ::testing::IsEmpty());
}

TEST(Layers, HeadsMayLieFarFromTheirStart) {
  const Solution solution =
      converged(strip + Settings{"Grid/Cells={10,2}", "Physics/Top=1", "Physics/Initial Level=2",
                                 "Boundaries/W/Level=2", "Boundaries/E/Flux=5e-4",
                                 "Output/Probes/p={900,50}"});
  EXPECT_NEAR(level(solution), 4502, 1e-4);
}

TEST(ParallelLayers, ALeakyAquiferFollowsItsExponential) {
  // The half cells' resistance is 5 / 1e-8 + 5 / 1e-4, and the transmissivity below 1e-3.
  const double leakage_length = std::sqrt(1e-3 * (5e8 + 5e4));
  const Solution solution = converged(
      Settings{"Problem=Aquifer", "Grid/X Range={-5,9995}", "Grid/Cells={1000}", "Physics/Top=10",
               "Physics/Bed=0", "Physics/Conductivity=1e-8", "Layers/Sand/Bed=-10",
               "Layers/Sand/Conductivity=1e-4", "Output/Probes/p={700,0,2}"} +
      inner("polder", {"Type=Fixed Level", "Where=1", "Level=12"}) +
      inner("canal", {"Type=Fixed Level", "Where=x < 5", "Level=15", "Layer=2"}));
  EXPECT_NEAR(level(solution), 12 + 3 * std::exp(-700 / leakage_length), 1e-4);
}

TEST(ParallelLayers, AWellInAnAnisotropicAquiferDrawsDownAsTheisSays) {
  const Solution solution = converged(
      {"Problem=Aquifer", "Grid/X Range={-2020,2020}", "Grid/Y Range={-1010,1010}",
       "Grid/Cells={101,101}", "Physics/Bed=0", "Physics/Top=10", "Physics/Initial Level=50",
       "Physics/Conductivity=1e-4", "Physics/Anisotropy=0.25", "Physics/Specific Storage=1e-4",
       "Time/End=2e5", "Time/Steps=40", "Time/Growth=1.03", "Wells/w/Position={0,0}",
       "Wells/w/Rate=-0.005", "Output/Probes/p={200,0}", "Output/Probes/q={0,100}"});
  const double u = 200.0 * 200 * 1e-3 / (4 * 1e-3 * 2e5);
  const double drawdown = 0.005 / (4 * M_PI * 0.5e-3) * -std::expint(-u);
  EXPECT_NEAR(50 - level(solution), drawdown, 0.01 * drawdown);
  EXPECT_NEAR(50 - level(solution, "q"), drawdown, 0.01 * drawdown);
}

TEST(ParallelLayers, OneStepTakesAConfinedAquiferBelowItsTop) {
  const Solution solution = converged(
      tank + Settings{"Physics/Top=10", "Physics/Specific Storage=1e-4", "Physics/Initial Level=30",
                      "Physics/Recharge=-1e-6", "Time/End=1e6", "Time/Steps=1"});
  // A metre of water leaves: 0.2 (10 - h) + 1e-3 (30 - 5) - 1e-4 h^2 / 2 = 1.
  EXPECT_NEAR(level(solution), (std::sqrt(0.04 + 2e-4 * 1.025) - 0.2) / 1e-4, 1e-8);
}

TEST(ParallelLayers, RiversDrainsAndPlantsTakeTheirShares) {
  const Settings rain = tank + Settings{"Physics/Recharge=1e-8"};
  const Settings river =
      inner("r", {"Type=River", "Where=0.5", "Level=8", "Floor=7", "Leakance=1e-8"});
  EXPECT_NEAR(level(converged(rain + river)), 10, 1e-8);
  // Perched, the river gives 0.5e-8 whatever the head.
  const Settings drain = inner("d", {"Type=Drain", "Where=1", "Level=2", "Leakance=1e-8"});
  EXPECT_NEAR(level(converged(rain + river + drain)), 3.5, 1e-8);
  const Settings plants{"Physics/Land Surface=12", "Physics/Extinction Depth=2"};
  EXPECT_NEAR(level(converged(rain + plants + Settings{"Physics/Evapotranspiration=4e-8"})), 10.5,
              1e-8);
  const Solution marsh = converged(rain + plants + Settings{"Physics/Evapotranspiration=4e-9"});
  EXPECT_NEAR(level(marsh), 12, 1e-4);
  EXPECT_NEAR(marsh.summary.number("results/flows/SEEPAGE/out"), 6e-9 * 4e4, 1e-12);
}

TEST(ParallelLayers, TheCycleOfASlowReservoirIsThatOfItsSteps) {
  const Solution solution = converged(
      tank + inner("g", {"Type=General Head", "Where=1", "Level=5", "Leakance=1e-10"}) +
      Settings{"Physics/Recharge=t < 1e7 ? 2e-9 : 0", "Time/Period=2e7", "Time/Levels=2"});
  // Each step divides the height above 5 m by 1.005, and the wet one first adds 0.1 m.
  EXPECT_NEAR(solution.summary.number("probes/p/level/min"), 5 + 0.1 / (1.005 * 1.005 - 1), 1e-4);
  EXPECT_LT(solution.summary.number("results/periods"), 15);
}

TEST(Layers, TheCycleOfAClosedBowlKeepsItsVolume) {
  const Solution solution = converged(
      tank + Settings{"Grid/Cells={4,2}", "Physics/Bed=x/20", "Physics/Top=30",
                      "Physics/Initial Level=6", "Wells/w/Position={25,50}",
                      "Wells/w/Rate=1e-4*sin(2*pi*t/2e7)", "Time/Period=2e7", "Time/Levels=4"});
  EXPECT_NEAR(solution.summary.number("results/volume"), 0.2 * 1e4 * (4.75 + 2.25), 0.01);
}

TEST(Layers, NamesAWellThatRunsDryAndABasinWithNoOutlet) {
  const Settings pumped =
      tank + Settings{"Physics/Top=10", "Physics/Initial Level=1",  "Time/End=1e6",
                      "Time/Steps=1",   "Wells/w/Position={50,50}", "Wells/w/Rate=-1"};
  EXPECT_THAT(solve(deck_of(pumped)).report.failure, HasSubstr("layer 1, row 2, column 1"));
  const Solution throttled = converged(pumped + Settings{"Wells/w/When Dry=Throttle"});
  EXPECT_LT(throttled.summary.number("results/volumes/WEL/out"), 0.2 * 4e4);
  const Solution filling = solve(deck_of(
      tank + Settings{"Physics/Top=10", "Physics/Initial Level=1", "Physics/Recharge=1e-8"}));
  EXPECT_FALSE(filling.report.converged);
  EXPECT_THAT(filling.report.failure, HasSubstr("no outlet"));
}

TEST(Layers, RefusesEntriesThatDoNotGoTogether) {
  const auto refused = [](const Settings& more) {
    return refusal(deck_of(tank + Settings{"Physics/Initial Level=5"} + more));
  };
  EXPECT_THAT(refused({"Layers/a/Bed=-5"}), HasSubstr("Physics/Top: is missing"));
  EXPECT_THAT(refused({"Grid/Column Widths={100,90}"}), HasSubstr("190 m"));
  EXPECT_THAT(refused({"Output/Probes/q={5,5,2}"}), HasSubstr("the last is 1"));
  EXPECT_THAT(refused(inner("r", {"Type=River", "Where=1", "Level=8", "Leakance=1"})),
              HasSubstr("Inner Boundaries/r/Floor"));
  EXPECT_THAT(refused(inner("d", {"Type=Drain", "Where=0", "Level=8", "Leakance=1"})),
              HasSubstr("covers no active cell"));
}

TEST(ParallelSchedules, KeepTheirVolumeWhateverTheStep) {
  const ScratchFolder folder;
  const std::string table =
      folder.write("rates.csv", "time (h),other (l/s),w (m3/d)\n0,1,0\n100,1,-240\n100.5,1,0\n");
  const Settings well =
      tank + Settings{"Physics/Initial Level=10", "Time/End=3e6", "Wells/w/Position={50,50}"};
  for (const char* const steps : {"Time/Steps=1", "Time/Steps=7"}) {
    const auto volume = [&](const Settings& more, const std::string& key) {
      return converged(well + Settings{steps} + more).summary.number("results/" + key);
    };
    EXPECT_NEAR(volume({"Wells/w/Rate Table=" + table}, "budget/wells"), -5, 1e-9);
    EXPECT_NEAR(volume({"Wells/w/Rate Table=" + table, "Physics/Top=20"}, "volumes/WEL/out"), 5,
                1e-9);
    EXPECT_NEAR(volume({"Wells/w/Rate=abs(t - 1e6) < 2000 ? -0.01 : 0"}, "budget/wells"), -40,
                1e-6);
    // A storm that is no product of a place and a time.
    EXPECT_NEAR(volume({"Wells/w/Rate=0", "Physics/Recharge=abs(t - 1e6) < 40*x ? 1e-6 : 0"},
                       "budget/recharge"),
                2e4 * 1e-6 * 80 * (50 + 150), 1e-4);
  }
  const std::string bare = folder.write("bare.csv", "time (d),rate\n0,-100\n");
  EXPECT_THAT(refusal(deck_of(well + Settings{"Time/Steps=1", "Wells/w/Rate Table=" + bare})),
              HasSubstr("needs a unit"));
}

TEST(ParallelObservations, AreComparedAtTheirOwnTimes) {
  const ScratchFolder folder;
  const std::string heads =
      folder.write("heads.csv", "name,x,y,time (s),head\na,70,90,25000,10.1\na,70,90,1e5,10.2\n");
  const Settings rising =
      tank + Settings{"Physics/Initial Level=10", "Physics/Recharge=2e-7", "Time/End=1e5",
                      "Time/Steps=2", "Output/Observed Heads=" + heads};
  for (const Settings& settings : {rising, rising + Settings{"Physics/Top=20"}}) {
    const Solution solution = converged(settings);
    EXPECT_NEAR(solution.summary.number("tables/residuals/residual/0"), -0.075, 1e-7);
    EXPECT_NEAR(solution.summary.number("results/observed_heads/largest_residual"), 0.1, 1e-7);
  }
}

TEST(ParallelWalls, SurviveAnyResampling) {
  const ScratchFolder folder;
  const auto inflow = [&](int slant, const char* cells) {
    std::string text = "ncols 100\nnrows 10\nxllcorner 0\nyllcorner 0\ncellsize 10\n";
    for (int k = 0; k < 1000; ++k) text += k % 100 == 42 + slant * (k / 100) ? "1e-9 " : "1e-4 ";
    Settings settings = strip + Settings{cells, "Boundaries/W/Level=10", "Boundaries/E/Level=9.9"};
    settings.push_back("Physics/Conductivity/File=" + folder.write("k.asc", text));
    return converged(settings).summary.number("results/boundaries/W/inflow");
  };
  const double in_series = 100 * (100 - 9.9 * 9.9) / 2 / (10 / 1e-9 + 990 / 1e-4);
  for (const char* const cells :
       {"Grid/Cells={20,3}", "Grid/Cells={73,7}", "Grid/Cells={200,20}"}) {
    EXPECT_NEAR(inflow(0, cells), in_series, 0.02 * in_series) << cells;
    EXPECT_LT(inflow(1, cells), 5 * in_series) << cells;
  }
}

TEST(ParallelMultigrid, AgreesWithTheDirectSolver) {
  const Settings hills =
      strip + Settings{"Grid/Cells={67,41}", "Physics/Bed=12*exp(-((x-500)/99)^2 - ((y-50)/20)^2)",
                       "Physics/Conductivity=1e-4*exp(3*sin(x/40)*cos(y/9))",
                       "Boundaries/W/Level=10", "Boundaries/E/Level=5"};
  for (const Settings& settings : {hills, hills + Settings{"Physics/Top=9", "Layers/a/Bed=-9"}}) {
    EXPECT_LT(
        largest_difference(
            converged(settings).field("thickness"),
            converged(settings + Settings{"Solver/Preconditioner=Direct"}).field("thickness")),
        1e-6);
  }
}

TEST(Aquifer, DoubtsAWaterTableInTheSky) {
  const Settings wet =
      strip + Settings{"Grid/Cells={20,2}", "Boundaries/W/Level=10", "Boundaries/E/Level=10"};
  EXPECT_THAT(converged(wet + Settings{"Physics/Recharge=1e-4"}).warnings,
              Contains(HasSubstr("Land Surface")));
  EXPECT_THAT(converged(wet + Settings{"Physics/Recharge=1e-4", "Physics/Anisotropy=2"}).warnings,
              Contains(HasSubstr("Land Surface")));
  EXPECT_TRUE(converged(wet + Settings{"Physics/Recharge=1e-8"}).warnings.empty());
}

}  // namespace ampotis::detail::layered_test
