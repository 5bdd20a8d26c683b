#include <gmock/gmock.h>

#include <ampotis/core/detail/text.hpp>
#include <complex>

#include "support/decks.hpp"

namespace ampotis::detail::cycle_test {

using namespace support;
using ::testing::AllOf;
using ::testing::HasSubstr;

const Settings coarse{"Grid/Cells={16,16}"};
const Settings marching{"Solver/Periodic Method=Marching"};

Solution solved(const Deck& deck) {
  Solution solution = solve(deck);
  EXPECT_TRUE(solution.report.converged) << solution.report.failure;
  EXPECT_LT(solution.summary.number("results/volume_error"), 1e-8);
  return solution;
}

double periods(const Solution& solution) { return solution.summary.number("results/periods"); }

Deck seasons(const Settings& settings = {}) {
  return example("aquifer/seasons.xml", coarse + settings);
}

const Settings strip{"Problem=Aquifer",      "Grid/X Range={0,1000}", "Grid/Cells={200}",
                     "Physics/Bed=0",        "Physics/Porosity=0.2",  "Physics/Conductivity=1e-3",
                     "Time/Period=10000000", "Time/Levels=16"};

TEST(Cycle, ASmallTideConvergesToTheExactWaveAtEachSchemesOrder) {
  const std::complex<double> k = std::sqrt(std::complex<double>(0, 2 * M_PI / 1e7 * 0.2 / 0.02));
  const std::complex<double> exact = 1e-3 * std::cosh(k * 600.0) / std::cosh(k * 1000.0);
  const auto error = [&](const std::string& scheme, int levels) {
    const Solution s =
        solved(deck_of(strip + Settings{"Boundaries/Sea/Side=West", "Output/Probes/well={400}",
                                        "Boundaries/Sea/Level=20 + 0.001*cos(2*pi*t/1e7)",
                                        "Solver/Periodic Tolerance=1e-10", "Time/Scheme=" + scheme,
                                        concat("Time/Levels=", levels)}));
    const Summary& level = s.summary.at("probes/well/level");
    EXPECT_NEAR(level.number("mean"), 20, 1e-5);
    EXPECT_NEAR(level.number("max") - level.number("min"), 2 * std::abs(exact), 1e-4);
    return std::abs(std::polar(level.number("amplitude/0"), -level.number("phase/0") * M_PI / 180) -
                    exact);
  };
  EXPECT_NEAR(error("Backward Euler", 16) / error("Backward Euler", 32), 2, 0.15);
  EXPECT_NEAR(error("BDF2", 16) / error("BDF2", 32), 4, 0.3);
}

// On a flat bed the mean of the square of the level obeys Dupuit's steady equation.
TEST(Cycle, TheMeanSquareLevelIsDupuitsParabolaEvenFromADryStart) {
  for (const std::string faces : {"Upwind", "Mean"}) {
    const Solution s = solved(
        deck_of(strip + Settings{"Physics/Conductivity=1e-5", "Physics/Initial Level=0",
                                 "Physics/Face Thickness=" + faces, "Boundaries/River/Side=West",
                                 "Physics/Recharge=1e-8*(1 + sin(2*pi*t/1e7))",
                                 "Boundaries/River/Level=20"}));
    double mean_square = 0;
    for (int level = 0; level < 16; ++level)
      mean_square += std::pow(s.field("level", level)[199], 2) / 16;
    EXPECT_NEAR(mean_square / (400 + 1e-3 * 1e6), 1, 2e-3) << faces;
    EXPECT_LT(periods(s), 20) << faces;
  }
}

TEST(ParallelCycle, MarchingAYearFromTheAnswerReturnsToIt) {
  const Solution cycle = solved(seasons());
  EXPECT_LT(periods(cycle), 20);
  const std::vector<double>& wet = cycle.field("wet_fraction");
  EXPECT_GT(std::count_if(wet.begin(), wet.end(), [](double f) { return f > 0 && f < 1; }), 3);

  const Solution year =
      solve_from(seasons(), seasons({"Time=", "Time/End=31536000", "Time/Steps=12"}));
  for (int level = 0; level <= 12; ++level) {
    EXPECT_LT(
        largest_difference(year.field("thickness", level), cycle.field("thickness", level % 12)),
        1e-6);
  }
}

TEST(Cycle, EqualsMarchingAndCostsNoMoreWhereThatIsFast) {
  for (const std::string conductivity : {"2e-3", "5e-2"}) {
    const Settings gravel{"Grid/Cells={8,8}", "Physics/Conductivity=" + conductivity};
    const Solution direct = solved(seasons(gravel)), marched = solved(seasons(gravel + marching));
    EXPECT_LT(largest_difference(direct.field("thickness"), marched.field("thickness")), 1e-5);
    EXPECT_LE(periods(direct), periods(marched));
  }
}

TEST(ParallelCycle, AClosedBasinInBalanceKeepsItsVolume) {
  for (const std::string scheme : {"Backward Euler", "BDF2"}) {
    const Deck basin =
        example("aquifer/closed_basin.xml", coarse + Settings{"Time/Scheme=" + scheme});
    const Solution start = solve(example(
        "aquifer/closed_basin.xml", coarse + Settings{"Time=", "Time/End=1e-6", "Time/Steps=1"}));
    const Solution cycle = solved(basin);
    EXPECT_NEAR(cycle.summary.number("results/volume") / start.summary.number("results/volume"), 1,
                1e-9);
    EXPECT_LT(periods(cycle), 25);
  }
}

TEST(ParallelCycle, AClosedBasinOutOfBalanceHasNoPeriodicState) {
  for (const auto& [rate, word] : {std::pair{"-0.00499", "gain"}, std::pair{"-0.00501", "loss"}}) {
    const Solution s = solve(
        example("aquifer/closed_basin.xml", coarse + Settings{concat("Wells/Town/Rate=", rate)}));
    EXPECT_FALSE(s.report.converged);
    EXPECT_THAT(s.report.failure, AllOf(HasSubstr("no periodic state"), HasSubstr("do not balance"),
                                        HasSubstr(concat(word, " of 315 m3"))));
    EXPECT_EQ(s.times.size(), 24U);
  }
}

TEST(ParallelCycle, AThrottledWellTakesWhatAClosedBasinGets) {
  const Solution s =
      solved(example("aquifer/closed_basin.xml",
                     coarse + Settings{"Wells/Town/Rate=-0.008", "Wells/Town/When Dry=Throttle",
                                       "Time/Levels=12"}));
  EXPECT_NEAR(s.summary.number("results/wells/Town/inflow") / (-0.005 * 31536000), 1, 1e-5);
  EXPECT_THAT(s.warnings, testing::Contains(HasSubstr("do not balance")));
}

TEST(Cycle, AWellThatRunsDryEachSummerIsNamed) {
  const Solution s = solve(seasons({"Wells/Irrigation/Rate=-2*max(0, -cos(2*pi*t/31536000))"}));
  EXPECT_FALSE(s.report.converged);
  EXPECT_THAT(s.report.failure, HasSubstr("\"Irrigation\" runs dry"));
}

TEST(ParallelCycle, APondBehindARidgeKeepsItsWater) {
  const Solution s = solved(deck_of(
      strip + Settings{"Physics/Bed=30*exp(-((x - 600)/40)^2)", "Physics/Conductivity=1e-5",
                       "Physics/Initial Level=12", "Boundaries/River/Side=West",
                       "Boundaries/River/Level=5 + sin(2*pi*t/1e7)", "Wells/Store/Position={900}",
                       "Wells/Store/Rate=1e-6*sin(2*pi*t/1e7)"}));
  double held = 0, at_first = 0;
  for (int i = 120; i < 200; ++i) {
    held += s.field("thickness", 0)[i];
    at_first += std::max(0.0, 12 - s.field("bed")[i]);
  }
  EXPECT_NEAR(held / at_first, 1, 1e-8);
  EXPECT_LT(s.field("thickness", 0)[80], 5.2);
}

// Any higher level would repeat too, but marching never gets there.
TEST(ParallelCycle, ABasinWhoseShoresDryFillsOnlyUntilTheyNoLongerDo) {
  const Solution s = solved(deck_of(strip + Settings{"Grid/Cells={30}", "Time/Levels=6",
                                                     "Physics/Bed=x/100", "Physics/Initial Level=5",
                                                     "Physics/Recharge=3e-8*cos(2*pi*t/1e7)"}));
  double least = HUGE_VAL;
  for (int level = 0; level < 6; ++level) least = std::min(least, s.field("thickness", level)[29]);
  EXPECT_LT(least, 1e-3);
  EXPECT_LT(s.summary.number("results/budget/unmet_losses"), 1e-3);
}

TEST(Cycle, SaysWhatIsWrongWithTheTimeList) {
  const auto refused = [](const Settings& time) {
    return refusal(seasons(Settings{"Time="} + time));
  };
  EXPECT_THAT(refused({"Time/Period=1"}), HasSubstr("Time/Levels: is missing"));
  EXPECT_THAT(refused({"Time/Levels=4"}), HasSubstr("needs a Period"));
  EXPECT_THAT(refused({"Time/Period=1", "Time/End=1"}), HasSubstr("not both"));
  EXPECT_THAT(refused({"Time/End=1", "Time/Steps=1", "Time/Scheme=BDF2"}),
              HasSubstr("Time/Scheme"));
  const Solution s =
      solve(seasons({"Time/Scheme=Spectral", "Time/Period=3e7", "Solver/Maximum Periods=2"}));
  EXPECT_THAT(s.report.failure, HasSubstr("Solver/Maximum Periods"));
  EXPECT_THAT(s.warnings, AllOf(testing::Contains(HasSubstr("BDF2 is used")),
                                testing::Contains(HasSubstr("Recharge does not repeat"))));
}

TEST(ParallelRestart, TransientRunsGoOnAsIfNothingHadHappened) {
  const std::vector<std::pair<Deck, std::string>> runs{
      {example("aquifer/rewetting.xml", coarse + Settings{"Output/Save Every=2"}), "thickness"},
      {example("porous_medium/barenblatt.xml", coarse + Settings{"Time/Steps=12"}), "content"}};
  for (const auto& [deck, field] : runs) {
    const Solution whole = solved(deck), resumed = solve_interrupted(deck, 9);
    EXPECT_EQ(resumed.times, whole.times);
    EXPECT_LT(largest_difference(resumed.field(field), whole.field(field)), 1e-8);
    EXPECT_EQ(resumed.summary.at("steps").children().size(),
              whole.summary.at("steps").children().size());
    EXPECT_LT(resumed.summary.number("results/volume_error"), 1e-9);
  }
}

TEST(ParallelRestart, SteadyAndPeriodicRunsReachTheSameState) {
  const Deck hump = example("aquifer/hump.xml", coarse);
  EXPECT_LT(largest_difference(solve_interrupted(hump, 2).field("thickness"),
                               solved(hump).field("thickness")),
            1e-7);

  const Solution cycle = solved(seasons());
  const Solution resumed = solve_interrupted(seasons(), 12 * 6 + 5);
  const Solution refined = solve_from(seasons({"Grid/Cells={10,10}", "Time/Levels=6"}), seasons());
  for (const Solution* other : {&resumed, &refined}) {
    EXPECT_TRUE(other->report.converged) << other->report.failure;
    EXPECT_LT(largest_difference(other->field("thickness"), cycle.field("thickness")), 1e-4);
  }
  EXPECT_LE(periods(resumed), periods(cycle) + 5);
}

}  // namespace ampotis::detail::cycle_test
