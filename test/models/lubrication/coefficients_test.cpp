#include <complex>

#include "bearings.hpp"

namespace ampotis::detail::bearings {

TEST(ParallelCoefficients, ANarrowBearingHasTheShortBearingsDamping) {
  constexpr double narrow = 0.001, e = 0.5, rest = 1 - e * e;
  const Summary journal = journal_of(
      bore("{360,16}") + pair_entry("Position", -e * clearance, 0) +
      Settings{"Bearing/Width=0.001", "Bearing/Grooves/A/Angle=0", "Bearing/Grooves/A/Arc=0"});
  const double scale = viscosity * radius * std::pow(narrow / clearance, 3);
  const double across = -2 * e / (rest * rest);
  EXPECT_LT(mismatch(matrix_of(journal, "damping", 1 / scale),
                     {M_PI * (1 + 2 * e * e) / (2 * std::pow(rest, 2.5)), across, across,
                      M_PI / (2 * std::pow(rest, 1.5))}),
            0.015);
}

TEST(Coefficients, ALongFullBearingTendsToSommerfeldsAtSecondOrder) {
  constexpr double e = 0.6;
  const auto error = [&](int cells) {
    const Summary journal = journal_of(
        Settings{"Problem=Lubrication", concat("Grid/Cells={", cells, "}"),
                 format("Grid/X Range={0,%.17g}", 2 * M_PI * radius), "Grid/Periodic X=true",
                 "Physics/Film=1e-4", "Physics/Viscosity=0.02", "Physics/Speed=10",
                 "Supplies/Line/X Range={0,0}", "Supplies/Line/Pressure=1e8"} +
        pair_entry("Position", -e * clearance, 0));
    return journal.number("damping/xx") * std::pow(1 - e * e, 1.5) /
               (12 * M_PI * viscosity * std::pow(radius / clearance, 3)) -
           1;
  };
  EXPECT_LT(std::abs(error(128)), 1e-3);
  EXPECT_NEAR(error(64) / error(128), 4, 0.2);
}

TEST(ParallelCoefficients, TwoGroovesMatchLundAndThomsensTable) {
  struct Row {
    double sommerfeld, eccentricity, attitude;
    Four k, c;
  };
  for (const Row& row :
       {Row{1.656, 0.244, 65.85, {1.69, 5.06, -2.20, 1.95}, {9.93, 2.15, 2.15, 4.80}},
        {0.580, 0.477, 51.01, {2.67, 3.70, -0.78, 1.75}, {6.96, 1.94, 1.94, 2.40}},
        {0.086, 0.809, 30.04, {7.51, 4.42, 0.47, 1.59}, {8.03, 1.79, 1.79, 1.03}}}) {
    const double load = load_at(row.sommerfeld);
    const Summary journal =
        journal_of(bore("{180,24}") + two_grooves() + pair_entry("Load", load, 0));
    EXPECT_NEAR(journal.number("sommerfeld_number"), row.sommerfeld, 1e-6);
    EXPECT_NEAR(journal.number("eccentricity_ratio"), row.eccentricity, 0.002);
    EXPECT_NEAR(journal.number("attitude_angle"), row.attitude, 0.3);
    EXPECT_LT(mismatch(matrix_of(journal, "stiffness", clearance / load), row.k), 0.015);
    EXPECT_LT(mismatch(matrix_of(journal, "damping", clearance * spin / load), row.c), 0.015);
  }
}

TEST(ParallelCoefficients, TheStiffnessIsTheForcesDerivativeAlsoWhereTheFilmFormsAgain) {
  const Settings lobed = bore("{72,10}") + two_grooves({"Width=0.033", "Pressure=5e4"}) +
                         Settings{"Bearing/Lobes/Count=3", "Bearing/Lobes/Angle=10",
                                  "Bearing/Lobes/Preload=0.3", "Bearing/Lobes/Offset=0.6"};
  constexpr double step = 1e-10;
  const auto at = [&](double x, double y) {
    return journal_of(lobed + pair_entry("Position", 4e-5 + x, 3e-5 + y));
  };
  const Summary here = at(0, 0), east = at(step, 0), north = at(0, step);
  const auto slope = [&](const Summary& there, const char* force) {
    return (here.number(force) - there.number(force)) / step;
  };
  EXPECT_GT(here.number("delayed_share"), 1e-3);
  EXPECT_LT(
      mismatch(matrix_of(here, "stiffness"), {slope(east, "force/0"), slope(north, "force/0"),
                                              slope(east, "force/1"), slope(north, "force/1")}),
      1e-4);
}

/// K and C from the periodic states of a journal that is shaken once a turn.
std::pair<Four, Four> shaken(const Settings& bearing) {
  constexpr double amplitude = 2e-7;
  Four k{}, c{};
  for (const int motion : {0, 1}) {
    const Summary summary = summary_of(
        bearing + Settings{"Time/Period=0.02", "Time/Levels=48", "Time/Scheme=BDF2",
                           concat("Physics/Film=1e-4-", amplitude, motion == 0 ? "*cos" : "*sin",
                                  "(x/0.05)*cos(100*pi*t)")});
    for (const int force : {0, 1}) {
      const Summary& cycle =
          summary.at(force == 0 ? "results/cycle/force_x" : "results/cycle/force_y");
      const std::complex<double> z = -std::polar(cycle.number("amplitude/0") / amplitude,
                                                 -cycle.number("phase/0") * M_PI / 180);
      k[2 * force + motion] = z.real();
      c[2 * force + motion] = z.imag() / spin;
    }
  }
  return {k, c};
}

TEST(Coefficients, AShakenFilmHasThemUnlessTheRunWarns) {
  const Settings held = unrolled("{72,8}") + pair_entry("Position", 3e-5, 3.7e-5);
  const Settings grooved = held + open_supply("A", 80, 100) + open_supply("B", 260, 280);
  const Solution steady = solve(deck_of(grooved));
  const auto [k, c] = shaken(grooved);
  EXPECT_THAT(steady.warnings, testing::IsEmpty());
  EXPECT_LT(mismatch(matrix_of(steady.summary.at("results/journal"), "stiffness"), k), 0.02);
  EXPECT_LT(mismatch(matrix_of(steady.summary.at("results/journal"), "damping"), c), 0.02);

  const Settings starved = held + open_supply("A", 105, 115);
  const Solution doubtful = solve(deck_of(starved));
  EXPECT_GT(mismatch(matrix_of(doubtful.summary.at("results/journal"), "stiffness"),
                     shaken(starved).first),
            0.15);
  EXPECT_THAT(doubtful.warnings, testing::Contains(HasSubstr("depend on the frequency")));
}

Settings pads(int count, double angle, double arc) {
  return {concat("Bearing/Pads/Count=", count), concat("Bearing/Pads/Angle=", angle),
          concat("Bearing/Pads/Arc=", arc)};
}

// The copy of the table gives no arc; 80 degrees is the usual one for four pads.
TEST(TiltingPads, FourPadsMatchSomeyasTable) {
  for (const auto& [sommerfeld, eccentricity, k, c] :
       {Four{1.59, 0.3, 1.46, 4.37}, {0.55, 0.6, 2.26, 3.21}, {0.103, 1.0, 4.47, 2.99}}) {
    const double load = load_at(sommerfeld);
    const Summary journal =
        journal_of(bore("{144,16}") + pads(4, 45, 80) + pair_entry("Load", load, 0));
    EXPECT_NEAR(journal.number("eccentricity_ratio"), eccentricity, 0.015);
    EXPECT_NEAR(journal.number("attitude_angle"), 0, 1e-4);
    EXPECT_LT(mismatch(matrix_of(journal, "stiffness", clearance / load), {k, 0, 0, k}), 0.045);
    EXPECT_LT(mismatch(matrix_of(journal, "damping", clearance * spin / load), {c, 0, 0, c}), 0.03);
    EXPECT_NEAR(journal.number("pads/1/load") * std::sqrt(2) / load, 1, 1e-6);
    EXPECT_EQ(journal.number("pads/2/load"), 0);
  }
}

TEST(ParallelTiltingPads, AVeryHeavyPadActsAsAFixedOneAtItsTilt) {
  const Settings placed = pair_entry("Position", 5e-5, 0);
  const Summary tilting =
      journal_of(bore("{180,8}") + pads(3, 0, 80) + placed +
                 Settings{"Bearing/Pads/Inertia=1e6", "Bearing/Pads/Thickness=0.02"});
  const double wedge = tilting.number("pads/1/tilt") * M_PI / 180 * (radius + 0.02);
  const Summary fixed = journal_of(unrolled("{180,8}") + open_supply("Rest", 40, 320) + placed +
                                   Settings{format("Physics/Film=1e-4-%.17g*sin(x/0.05)", wedge)});
  EXPECT_NEAR(fixed.number("force/0") / tilting.number("force/0"), 1, 0.005);
  EXPECT_NEAR(fixed.number("force/1") / fixed.number("force/0"), 0, 0.001);
  for (const char* name : {"stiffness", "damping"}) {
    EXPECT_LT(mismatch(matrix_of(tilting, name), matrix_of(fixed, name)), 0.005) << name;
  }
}

TEST(ParallelTiltingPads, OffsetPivotsBalanceInEitherDirection) {
  const Settings offset = bore("{120,8}") + pads(5, 0, 56) + pair_entry("Load", 9000, 0) +
                          Settings{"Bearing/Pads/Offset=0.6", "Bearing/Pads/Preload=0.25"};
  const Summary forward = journal_of(offset);
  const Summary backward = journal_of(offset + Settings{"Bearing/RPM=-3000"});
  double carried = 0;
  for (int k = 0; k < 5; ++k) {
    carried += forward.number(concat("pads/", k + 1, "/load")) * std::cos(0.4 * M_PI * k);
  }
  EXPECT_NEAR(carried, 9000, 0.01);
  EXPECT_NEAR(backward.number("pads/5/tilt"), forward.number("pads/2/tilt"), 1e-6);
  EXPECT_LT(mismatch(matrix_of(backward, "damping"), matrix_of(forward, "damping")), 1e-4);
}

TEST(ParallelCoefficients, AreTheSameOnOneRank) {
  for (const char* name : {"lubrication/lemon_bore.xml", "lubrication/tilting_pads.xml"}) {
    const Deck deck = example(name, {"Grid/Cells={72,7}"});
    const Summary all = solve(deck).summary.at("results/journal");
    const Summary one = solve(deck, MPI_COMM_SELF).summary.at("results/journal");
    EXPECT_NEAR(all.number("side_flow") / one.number("side_flow"), 1, 1e-5);
    for (const char* matrix : {"stiffness", "damping"}) {
      EXPECT_LT(mismatch(matrix_of(all, matrix), matrix_of(one, matrix)), 1e-4) << name;
    }
  }
}

}  // namespace ampotis::detail::bearings
