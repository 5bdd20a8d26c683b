#include <gmock/gmock.h>

#include <ampotis/core/detail/text.hpp>

#include "support/decks.hpp"

namespace ampotis::detail::moving_test {

using namespace support;
using testing::AllOf;
using testing::HasSubstr;

Solution solved(const Deck& deck) {
  Solution solution = solve(deck);
  EXPECT_TRUE(solution.report.converged) << solution.report.failure;
  EXPECT_LT(solution.summary.number("results/volume_error"), 1e-7);
  return solution;
}

double result(const Solution& solution, const std::string& name) {
  return solution.summary.number("results/" + name);
}

const Settings plates{"Problem=Lubrication",
                      "Grid/X Range={0,1}",
                      "Grid/Cells={100}",
                      "Physics/Film=0.375 + 0.125*cos(4*pi*t)",
                      "Physics/Viscosity=0.16666666666666666",
                      "Physics/Speed=0",
                      "Boundaries/Edges/Side=All",
                      "Boundaries/Edges/Pressure=0.025",
                      "Output/Probes/middle={0.5}"};

Settings period_of(int levels) { return {"Time/Period=0.5", concat("Time/Levels=", levels)}; }

/// h' / h^3 of the plates, which is half the curvature of the pressure in a full film.
double squeeze(double t) {
  return -0.5 * M_PI * std::sin(4 * M_PI * t) / std::pow(0.375 + 0.125 * std::cos(4 * M_PI * t), 3);
}

TEST(MovingFilm, AFullSqueezeFilmConvergesAtEachSchemesOrder) {
  const auto error = [](const std::string& scheme, int levels) {
    const Solution s =
        solved(deck_of(plates + period_of(levels) +
                       Settings{"Boundaries/Edges/Pressure=100", "Time/Scheme=" + scheme}));
    EXPECT_EQ(s.summary.number("results/periods"), 1);
    EXPECT_NEAR(s.summary.number("probes/middle/film/amplitude/0"), 0.125, 1e-12);
    double largest = 0;
    for (int k = 0; k < levels; ++k) {
      largest =
          std::max(largest, std::abs(s.field("pressure", k)[50] - 100 + squeeze(s.times[k]) / 4));
    }
    return largest;
  };
  EXPECT_NEAR(error("Backward Euler", 32) / error("Backward Euler", 64), 2, 0.1);
  EXPECT_NEAR(error("BDF2", 64) / error("BDF2", 128), 4, 0.2);
}

struct Cavity {
  double widest = 0;    ///< As a share of the plates.
  double refilled = 0;  ///< When.
};

// While the cavity grows, the pressure falls to zero, with zero slope, over d = sqrt(p h^3 / h'),
// and each place keeps the liquid that it has at rupture. Then the liquid that flows in fills the
// gap from the edge.
Cavity exact_cavity() {
  constexpr double dt = 1e-6, pressure = 0.025;
  const auto gap = [](double t) { return 0.375 + 0.125 * std::cos(4 * M_PI * t); };
  double t = 0.25, d = 0.5, in_cavity = 0;
  std::vector<std::pair<double, double>> strips;  // Their widths and depths of liquid.
  for (; squeeze(t + dt) > squeeze(t); t += dt) {
    const double width = d - std::min(d, std::sqrt(pressure / std::max(squeeze(t), 1e-9)));
    strips.emplace_back(width, gap(t));
    in_cavity += width * gap(t);
    d -= width;
  }
  const double widest = 1 - 2 * d;
  for (double liquid = gap(t) * d + in_cavity; !strips.empty(); t += dt) {
    liquid += dt * std::pow(gap(t), 3) * (pressure / d + squeeze(t) * d) / 2;
    for (; !strips.empty(); strips.pop_back()) {
      const auto [width, depth] = strips.back();
      if (gap(t + dt) * (d + width) + in_cavity - width * depth > liquid + 1e-14) break;
      d += width;
      in_cavity -= width * depth;
    }
  }
  return {widest, t - 0.5};
}

TEST(MovingFilm, TheCavityGrowsAndRefillsAsInTheExactSolution) {
  const Cavity exact = exact_cavity();
  const Solution s =
      solved(deck_of(plates + period_of(400) + Settings{"Grid/Cells={400}", "Time/Scheme=BDF2"}));
  EXPECT_NEAR(result(s, "cycle/cavitated_share/max"), exact.widest, 0.005);
  int full = 0;
  while (s.field("void_fraction", full)[200] > 0) ++full;
  EXPECT_NEAR(s.times[full], exact.refilled, 2 * s.times[1]);
}

TEST(ParallelMovingFilm, MarchingAPeriodFromTheAnswerReturnsToIt) {
  const Settings starved{"Boundaries/Edges/Pressure=0.002", "Grid/Y Range={0,0.6}",
                         "Grid/Cells={20,12}", "Physics/Speed=0.05",
                         "Output/Probes/middle={0.5,0.3}"};
  const Deck periodic = deck_of(plates + starved + period_of(24));
  const Solution cycle = solved(periodic);
  const Solution marched =
      solve_from(periodic, deck_of(plates + starved + Settings{"Time/End=0.5", "Time/Steps=24"}));
  EXPECT_GT(cycle.summary.number("probes/middle/void_fraction/max"), 0.3);
  for (int level = 0; level <= 24; ++level) {
    for (const char* field : {"pressure", "void_fraction"}) {
      EXPECT_LT(largest_difference(marched.field(field, level), cycle.field(field, level % 24)),
                1e-6);
    }
  }
}

TEST(MovingFilm, AnEmptyGapFillsToTheSameCycleSoonerThanByMarching) {
  const Settings empty = plates + period_of(50) + Settings{"Physics/Initial Void Fraction=0.99"};
  const Solution full = solved(deck_of(plates + period_of(50))), direct = solved(deck_of(empty));
  const Solution marched = solved(deck_of(empty + Settings{"Solver/Periodic Method=Marching"}));
  EXPECT_LT(largest_difference(direct.field("void_fraction"), full.field("void_fraction")), 1e-6);
  EXPECT_LT(direct.summary.number("results/periods"), marched.summary.number("results/periods"));
}

TEST(ParallelMovingFilm, ASquarePlateCarriesItsExactLoad) {
  const Solution s =
      solved(example("lubrication/lift_off.xml", {"Physics/Film=2e-5 - 1e-4*t", "Time/Steps=2",
                                                  "Boundaries/Edges/Pressure=0"}));
  EXPECT_NEAR(result(s, "load") / (0.42173 * 0.05 * std::pow(0.02, 4) * 1e-4 / 1e-15), 1, 3e-3);
  EXPECT_NEAR(result(s, "outflow") / (1e-4 * 0.02 * 0.02), 1, 1e-8);
}

// Seen from the line of centres, a journal that whirls at w is a steady one that turns 2 w slower.
TEST(MovingFilm, AWhirlingJournalIsASteadyOneAtAnotherSpeed) {
  const Solution whirl = solved(example("lubrication/whirling_journal.xml"));
  const Deck still = example(
      "lubrication/whirling_journal.xml",
      {"Time=", "Physics/Film=5e-5*(1 - 0.5*cos(x/0.025))", "Physics/Speed=-7.853981633974484"});
  EXPECT_NEAR(
      result(whirl, "cycle/force_x/amplitude/0") / result(solve(still), "journal/force_magnitude"),
      1, 0.05);
  EXPECT_GT(result(whirl, "cavitated_share"), 0.2);
}

TEST(ParallelMovingFilm, RestartsAndStartsFromAnotherGrid) {
  const Deck lift = example("lubrication/lift_off.xml", {"Grid/Cells={12,12}", "Time/Steps=20"});
  const Solution whole = solved(lift), resumed = solve_interrupted(lift, 3);
  EXPECT_EQ(resumed.times, whole.times);
  EXPECT_LT(largest_difference(resumed.field("void_fraction", 1), whole.field("void_fraction", 1)),
            1e-8);
  EXPECT_LT(result(resumed, "volume_error"), 1e-9);

  const Deck periodic = deck_of(plates + period_of(20));
  EXPECT_NEAR(result(solve_interrupted(periodic, 30), "load"), result(solved(periodic), "load"),
              1e-7);

  const Deck journal = example("lubrication/journal_bearing.xml", {"Grid/Cells={48,12}"});
  const Deck coarser = example("lubrication/journal_bearing.xml", {"Grid/Cells={32,8}"});
  const double peak = result(solve(journal), "peak_pressure");
  EXPECT_NEAR(result(solve_interrupted(journal, 8), "peak_pressure") / peak, 1, 1e-6);
  EXPECT_NEAR(result(solve_from(coarser, journal), "peak_pressure") / peak, 1, 1e-6);
}

TEST(ParallelMovingFilm, RefusesWhatItCannotRunBeforeItStarts) {
  const Settings second{"Time/End=1", "Time/Steps=10"};
  EXPECT_THAT(refusal(deck_of(plates + second + Settings{"Physics/Film=0.75 - t"})),
              AllOf(HasSubstr("must be positive"), HasSubstr("t = 0.8")));
  EXPECT_THAT(refusal(deck_of(plates)), HasSubstr("Physics/Film"));
  EXPECT_THAT(refusal(deck_of(plates + second + Settings{"Physics/Initial Void Fraction=2*x"})),
              HasSubstr("between 0 and 1"));
  EXPECT_THAT(refusal(deck_of(plates + second + Settings{"Time/Scheme=FD4"})),
              HasSubstr("Time/Scheme"));
}

}  // namespace ampotis::detail::moving_test
