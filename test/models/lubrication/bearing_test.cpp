#include "bearings.hpp"

namespace ampotis::detail::bearings {

double net_flow(const Summary& summary, const std::string& supply) {
  const Summary& flows = summary.at("results/supplies/" + supply);
  return flows.number("inflow") - flows.number("outflow");
}

TEST(Bearing, GrooveFlowsConvergeAtSecondOrder) {
  for (const Settings& groove : {Settings{}, Settings{"Width=0.04", "Pressure=1e5"}}) {
    std::vector<double> flows;
    for (const char* cells : {"{90,10}", "{180,20}", "{360,40}"}) {
      const Summary summary =
          summary_of(bore(cells) + two_grooves(groove) + pair_entry("Position", 3e-5, 3.7e-5));
      flows.push_back(net_flow(summary, "A") + net_flow(summary, "B"));
      EXPECT_NEAR(flows.back() / summary.number("results/journal/side_flow"), 1, 1e-7);
    }
    EXPECT_GT((flows[0] - flows[1]) / (flows[1] - flows[2]), 3);
    EXPECT_NEAR(flows[1] / flows[2], 1, 0.012);
  }
}

// The film leaves the groove full, and arrives as thin as it was at its narrowest.
TEST(ParallelBearing, ANarrowBearingsGrooveMakesUpTheShortBearingsLeak) {
  const Summary summary =
      summary_of(unrolled("{180,10}") + open_supply("A", 0, 0) + pair_entry("Position", -5e-5, 0) +
                 Settings{"Grid/Y Range={0,0.001}"});
  EXPECT_NEAR(net_flow(summary, "A") / (spin * radius * 5e-5 * 0.001), 1, 0.002);
  EXPECT_EQ(summary.number("results/boundaries/Ends/inflow"), 0);
}

TEST(ParallelBearing, LobesAreTheFilmOfTheirFormula) {
  const Settings placed = pair_entry("Position", 2e-5, 4e-5);
  const Summary lobes =
      journal_of(bore("{360,8}") + placed +
                 Settings{"Bearing/Lobes/Count=2", "Bearing/Lobes/Angle=0", "Bearing/Lobes/Arc=160",
                          "Bearing/Lobes/Preload=0.6", "Bearing/Lobes/Offset=0.75"});
  // Each is bored to 250 microns, and is nearest 40 degrees past its middle.
  const Summary formula = journal_of(
      unrolled("{360,8}") + open_supply("A", 80, 100) + open_supply("B", 260, 280) + placed +
      Settings{"Physics/Film=2.5e-4-1.5e-4*cos(x/0.05-2*pi/9)*tanh(1e3*cos(x/0.05))"});
  EXPECT_NEAR(lobes.number("force/0") / formula.number("force/0"), 1, 0.002);
  EXPECT_LT(mismatch(matrix_of(lobes, "stiffness"), matrix_of(formula, "stiffness")), 0.002);
}

TEST(Bearing, ACentredJournalLosesPetroffsPowerOnItsLands) {
  const Summary summary =
      summary_of(bore("{50,7}") + two_grooves({"Width=0.03"}) + pair_entry("Position", 0, 0));
  const double lands = 2 * M_PI * radius * (width - 0.03 * 40 / 360);
  EXPECT_NEAR(summary.number("results/power_loss") /
                  (viscosity * std::pow(spin * radius, 2) * lands / clearance),
              1, 1e-9);
}

Settings towards_a_groove(double degrees) {
  return bore("{72,8}") +
         Settings{"Bearing/Grooves/Top/Angle=90", "Bearing/Grooves/Top/Arc=10",
                  "Bearing/Grooves/Top/Width=0.04", "Bearing/Grooves/Top/Pressure=1e5"} +
         pair_entry("Load", 3000 * std::cos(degrees * M_PI / 180),
                    3000 * std::sin(degrees * M_PI / 180));
}

TEST(ParallelBearing, FindsTheBalanceBesideAGrooveFromAnyStart) {
  for (const double degrees : {45, 60, 75, 110}) {
    const Summary journal = journal_of(towards_a_groove(degrees));
    EXPECT_NEAR(journal.number("force/0"), -3000 * std::cos(degrees * M_PI / 180), 1e-3);
    EXPECT_NEAR(journal.number("force/1"), -3000 * std::sin(degrees * M_PI / 180), 1e-3);
    const Summary from_afar =
        journal_of(towards_a_groove(degrees) + pair_entry("Position", -3e-5, 9e-5));
    EXPECT_NEAR(from_afar.number("eccentricity_ratio"), journal.number("eccentricity_ratio"), 1e-6);
  }
}

TEST(Bearing, SaysWhyNoPositionCarriesTheLoad) {
  const auto failure = [](const Settings& settings) {
    return solve(deck_of(settings + Settings{"Grid/Cells={36,4}"})).report.failure;
  };
  EXPECT_THAT(failure(towards_a_groove(90)), HasSubstr("points into Bearing/Grooves/Top"));
  const Settings open = bore("{36,4}") + two_grooves();
  EXPECT_THAT(failure(open + pair_entry("Load", 1e9, 0)), HasSubstr("carries at most about"));
  EXPECT_THAT(failure(open + pair_entry("Load", 10, 0) + Settings{"Bearing/RPM=0"}),
              HasSubstr("does not turn"));
}

TEST(ParallelSweep, EachRowIsThatOfARunOfItsOwn) {
  const Settings bearing = bore("{72,8}") + two_grooves() + pair_entry("Load", 600, 800);
  const Summary sweep = summary_of(
      bearing + Settings{"Sweep/RPM={1000,5000}", "Sweep/Load={1000,3000}", "Sweep/Points=5"});
  const Summary alone =
      journal_of(bearing + pair_entry("Load", 1500, 2000) + Settings{"Bearing/RPM=4000"});
  const auto cell = [&](const std::string& name) {
    return column(sweep, "coefficients/" + name).at(3);
  };
  EXPECT_NEAR(cell("frequency"), 4000 * M_PI / 30, 1e-9);
  EXPECT_NEAR(cell("position_y"), alone.number("position/1"), 1e-10);
  EXPECT_LT(
      mismatch({cell("kxx"), cell("kxy"), cell("kyx"), cell("kyy")}, matrix_of(alone, "stiffness")),
      1e-4);
  EXPECT_LT(
      mismatch({cell("cxx"), cell("cxy"), cell("cyx"), cell("cyy")}, matrix_of(alone, "damping")),
      1e-4);
}

TEST(Sweep, CostsFarLessThanItsPointsAlone) {
  const auto cycles = [](const Settings& more) {
    return summary_of(bore("{90,10}") + two_grooves() + pair_entry("Load", 2000, 0) + more)
        .number("iterations/linear");
  };
  EXPECT_LT(cycles({"Sweep/RPM={2000,4000}", "Sweep/Points=20"}), 0.7 * 20 * cycles({}));
}

TEST(Sweep, GoesOnPastAPointThatFails) {
  const Solution solution =
      solve(deck_of(bore("{36,4}") + two_grooves() + pair_entry("Load", 1, 0) +
                    Settings{"Sweep/Load={1000,1e9,2000}"}));
  EXPECT_FALSE(solution.report.converged);
  EXPECT_THAT(solution.report.failure,
              AllOf(HasSubstr("1 of the sweep's 3"), HasSubstr("1e+09 N")));
  EXPECT_THAT(column(solution.summary, "coefficients/load"),
              testing::Pointwise(testing::DoubleNear(1e-3), {1000, 2000}));
}

TEST(ParallelSweep, RestartsWithItsTable) {
  const Deck deck = example("lubrication/speed_sweep.xml", {"Grid/Cells={36,4}"});
  EXPECT_LT(
      largest_difference(column(solve_interrupted(deck, 80).summary, "coefficients/position_x"),
                         column(solve(deck).summary, "coefficients/position_x")),
      1e-10);
}

TEST(Oil, PassesThroughItsTwoViscosities) {
  const auto viscosity_of = [](const Settings& oil) {
    return summary_of(dry_bore("{18,2}") + two_grooves() + pair_entry("Position", 0, 0) + oil)
        .number("results/oil/viscosity");
  };
  EXPECT_NEAR(viscosity_of({"Oil/ISO Grade=46", "Oil/Temperature=40"}), 870 * 46e-6, 1e-12);
  EXPECT_NEAR(viscosity_of({"Oil/Viscosities={0.01,0.05}", "Oil/Temperatures={80,30}",
                            "Oil/Temperature=80"}),
              0.01, 1e-12);
}

TEST(Oil, ACentredJournalWarmsAsPetroffAndWaltherSay) {
  const auto viscosity_at = [](double celsius) {
    const double cold = std::log10(std::log10(32.7)), hot = std::log10(std::log10(6.1));
    const double share = std::log((celsius + 273.15) / 313.15) / std::log(373.15 / 313.15);
    return 870e-6 * (std::pow(10, std::pow(10, cold + share * (hot - cold))) - 0.7);
  };
  const double temperature =
      summary_of(dry_bore("{18,2}") + two_grooves() + pair_entry("Position", 0, 0) +
                 Settings{"Oil/Kinematic Viscosities={32e-6,5.4e-6}", "Oil/Supply Temperature=30",
                          "Oil/Flow=1e-5"})
          .number("results/oil/temperature");
  const double power = viscosity_at(temperature) * std::pow(spin * radius, 2) * 2 * M_PI * radius *
                       width * 320 / 360 / clearance;
  EXPECT_NEAR(temperature, 30 + 0.8 * power / (870 * 1950 * 1e-5), 1e-3);
}

TEST(ParallelOil, TheSideFlowCarriesTheHeatAway) {
  const Settings bearing = dry_bore("{72,8}") + two_grooves() + pair_entry("Load", 4000, 0) +
                           Settings{"Oil/ISO Grade=68"};
  const double temperature =
      summary_of(bearing + Settings{"Oil/Supply Temperature=45"}).number("results/oil/temperature");
  const Summary held = summary_of(bearing + Settings{format("Oil/Temperature=%.17g", temperature)});
  EXPECT_NEAR(temperature,
              45 + 0.8 * held.number("results/power_loss") /
                       (870 * 1950 * held.number("results/journal/side_flow")),
              1e-3);
  EXPECT_THAT(solve(deck_of(bearing + Settings{"Oil/Supply Temperature=45", "Oil/Flow=1e-9"}))
                  .report.failure,
              HasSubstr("hotter than 200"));
}

TEST(Bearing, RefusesWhatItWouldHaveToGuess) {
  const Settings good = dry_bore("{36,4}") + two_grooves() + pair_entry("Load", 1000, 0) +
                        Settings{"Oil/Kinematic Viscosities={46e-6,7e-6}", "Oil/Temperature=50"};
  for (const auto& [setting, says] : std::vector<std::pair<std::string, std::string>>{
           {"Bearing/Diameter=100", "in metres"},
           {"Bearing/Radial Clearance=0.1", "in metres"},
           {"Bearing/Grooves/A/Pressure=1e5", "Bearing/Grooves/A/Width"},
           {"Bearing/Grooves/A/Width=0.06", "Bearing/Grooves/A/Width"},
           {"Bearing/Lobes/Count=2", "Bearing/Lobes/Angle"},
           {"Bearing/Pads/Count=4", "Bearing/Grooves"},
           {"Physics/Speed=3", "Physics/Speed"},
           {"Physics/Viscosity=0.01", "Physics/Viscosity"},
           {"Oil/Temperature=323", "Oil/Temperature"},
           {"Oil/Kinematic Viscosities={46,7}", "cSt"},
           {"Oil/Kinematic Viscosities={7e-6,46e-6}", "must fall"},
           {"Oil/ISO Grade=46", "exactly one"},
           {"Oil/Supply Temperature=40", "either"},
           {"Sweep/RPM={0,1000}", "Sweep/RPM"},
           {"Sweep/Points=5", "needs RPM or Load"},
           {"Journal/Unbalance=1e-3", "needs a Time list"}}) {
    EXPECT_THAT(refusal(deck_of(good + Settings{setting})), HasSubstr(says)) << setting;
  }
  EXPECT_THAT(refusal(deck_of(bore("{36,4}") + pair_entry("Load", 1, 0))),
              HasSubstr("nothing feeds"));
}

}  // namespace ampotis::detail::bearings
