#include <complex>

#include "bearings.hpp"

namespace ampotis::detail::bearings {

const Settings loaded_rotor = bore("{48,6}") + two_grooves() + pair_entry("Load", 1000, 0);

TEST(Orbit, AWhirlDiesBelowTheCriticalMassAndGrowsAboveItAtTheWhirlRatio) {
  const Summary steady = journal_of(loaded_rotor);
  const double x = steady.number("position/0"), y = steady.number("position/1");
  const double period = 2 * M_PI / (spin * steady.number("whirl_ratio"));
  constexpr int steps = 60;
  for (const double share : {0.95, 1.05}) {
    const std::vector<double> path = column(
        summary_of(loaded_rotor + pair_entry("Position", x, y + 2e-7) +
                   Settings{concat("Journal/Mass=", share * steady.number("critical_mass")),
                            concat("Time/End=", 5 * period), concat("Time/Steps=", 5 * steps),
                            "Time/Scheme=BDF2", "Output/Save Every=1000"}),
        "orbit/position_y");
    const auto harmonic = [&](int cycle) {
      std::complex<double> sum;
      for (int k = 0; k < steps; ++k)
        sum += (path.at(cycle * steps + k) - y) * std::polar(1.0, 2 * M_PI * k / steps);
      return sum;
    };
    const std::complex<double> growth = harmonic(4) / harmonic(3);
    EXPECT_EQ(std::abs(growth) > 1, share > 1);
    EXPECT_LT(std::abs(std::arg(growth)) / (2 * M_PI), 0.02);
  }
}

TEST(Orbit, ASmallUnbalanceGivesTheCoefficientsEllipse) {
  constexpr double mass = 100, unbalance = 1e-4;
  const Summary steady = journal_of(loaded_rotor);
  const Four k = matrix_of(steady, "stiffness"), c = matrix_of(steady, "damping", spin);
  const std::complex<double> xx(k[0] - mass * spin * spin, c[0]), xy(k[1], c[1]), yx(k[2], c[2]),
      yy(k[3] - mass * spin * spin, c[3]), along_x = unbalance * spin * spin,
                                           along_y(0, -along_x.real());
  const std::complex<double> expected = (xx * along_y - yx * along_x) / (xx * yy - xy * yx);
  const Summary cycle =
      summary_of(loaded_rotor + Settings{"Journal/Mass=100", "Journal/Unbalance=1e-4",
                                         "Time/Period=0.02", "Time/Levels=48", "Time/Scheme=BDF2"})
          .at("results/cycle/position_y");
  const auto found = std::polar(cycle.number("amplitude/0"), -cycle.number("phase/0") * M_PI / 180);
  EXPECT_LT(std::abs(found / expected - 1.0), 0.02);
}

// The full film of a long, still bearing resists with 12 pi mu (R / c)^3 (1 - e^2)^-1.5.
TEST(Orbit, AJournalSinksAsInTheExactSolutionAtEachSchemesOrder) {
  const auto error = [](const std::string& scheme, int steps) {
    const Summary summary =
        summary_of({"Problem=Lubrication", "Grid/Cells={1000}",
                    format("Grid/X Range={0,%.17g}", 2 * M_PI * radius), "Grid/Periodic X=true",
                    "Physics/Film=1e-4", "Physics/Viscosity=0.02", "Physics/Speed=0",
                    "Supplies/Line/X Range={0,0}", "Supplies/Line/Pressure=1e6",
                    "Journal/Position={0,0}", "Journal/Varying Load X=-2e4*t", "Time/End=1",
                    concat("Time/Steps=", steps), "Time/Scheme=" + scheme});
    EXPECT_LT(summary.number("results/volume_error"), 1e-8);
    const double sunk = 1e4 / (12 * M_PI * viscosity * std::pow(radius / clearance, 3) * clearance);
    return summary.number("results/journal/eccentricity_ratio") - sunk / std::hypot(1, sunk);
  };
  EXPECT_NEAR(error("Backward Euler", 40) / error("Backward Euler", 80), 2, 0.2);
  EXPECT_GT(error("BDF2", 20) / error("BDF2", 40), 3.5);
  EXPECT_LT(std::abs(error("BDF2", 40)), 1e-3);
}

const Settings reversing_load =
    bore("{36,4}") + two_grooves({"Width=0.03", "Pressure=2e5"}) +
    Settings{"Journal/Varying Load X=500+3000*sin(100*pi*t)", "Time/Scheme=BDF2"};

TEST(Orbit, ThePeriodicOrbitIsWhereATransientEnds) {
  const Summary periodic =
      summary_of(reversing_load + Settings{"Time/Period=0.02", "Time/Levels=20"});
  const Summary transient = summary_of(reversing_load + Settings{"Time/End=0.2", "Time/Steps=200"});
  for (const std::string axis : {"x", "y"}) {
    EXPECT_NEAR(column(periodic, "orbit/position_" + axis).front(),
                column(transient, "orbit/position_" + axis).back(), 1e-4 * clearance);
    EXPECT_NEAR(column(periodic, "orbit/force_" + axis).at(7),
                -column(periodic, "orbit/load_" + axis).at(7), 1e-3);
  }
}

TEST(ParallelOrbit, RestartsWhereItStopped) {
  for (const Settings& time :
       {Settings{"Time/End=0.02", "Time/Steps=20"}, {"Time/Period=0.02", "Time/Levels=8"}}) {
    const Deck deck = deck_of(reversing_load + time + Settings{"Journal/Mass=50"});
    EXPECT_LT(largest_difference(column(solve_interrupted(deck, 12).summary, "orbit/position_y"),
                                 column(solve(deck).summary, "orbit/position_y")),
              1e-6 * clearance);
  }
}

TEST(Orbit, AJournalThatDoesNotTurnStartsInTheCentreAndSwingsInLine) {
  const Summary summary = summary_of(
      bore("{36,6}") +
      Settings{"Bearing/RPM=0", "Bearing/Grooves/Ring/Angle=0", "Bearing/Grooves/Ring/Arc=360",
               "Bearing/Grooves/Ring/Width=0.008", "Bearing/Grooves/Ring/Pressure=3e5",
               "Journal/Varying Load X=300*sin(100*pi*t)", "Time/End=0.01", "Time/Steps=10"});
  EXPECT_GT(summary.number("results/journal/position/0"), 0.1 * clearance);
  EXPECT_NEAR(summary.number("results/journal/position/1"), 0, 1e-6 * clearance);
}

TEST(Orbit, StartsWhereAStoredJournalIs) {
  const Solution later = solve_from(
      deck_of(loaded_rotor), deck_of(loaded_rotor + Settings{"Time/End=1e-3", "Time/Steps=1"}));
  EXPECT_NEAR(later.summary.number("results/journal/position/1"),
              journal_of(loaded_rotor).number("position/1"), 1e-6 * clearance);
}

TEST(Orbit, SaysWhenTheFilmClosesOrTheOrbitMayNotLast) {
  const Settings coarse = loaded_rotor + Settings{"Grid/Cells={24,2}"};
  EXPECT_THAT(solve(deck_of(coarse + Settings{"Journal/Varying Load X=1e12*t", "Time/End=1",
                                              "Time/Steps=2"}))
                  .report.failure,
              AllOf(HasSubstr("t = 0.5 s"), HasSubstr("film closes")));
  const Settings periodic =
      coarse + Settings{"Time/Period=0.02", "Time/Levels=8", "Journal/Unbalance=1e-4"};
  EXPECT_THAT(
      solve(deck_of(periodic + Settings{"Journal/Mass=2000", "Solver/Maximum Periods=2"})).warnings,
      AllOf(testing::Contains(HasSubstr("critical mass")), testing::Contains(HasSubstr("BDF2"))));
  EXPECT_THAT(refusal(deck_of(periodic + Settings{"Time/Period=0.03"})), HasSubstr("whole turns"));
  EXPECT_THAT(refusal(deck_of(periodic + Settings{"Journal/Varying Load Y=x*t"})),
              HasSubstr("only on t"));
}

}  // namespace ampotis::detail::bearings
