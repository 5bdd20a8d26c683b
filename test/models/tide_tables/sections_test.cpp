#include "tides.hpp"

namespace ampotis::detail::shallow_water::sections_test {

using namespace tides;

/// A channel at a slant, so that its banks cut the cells, with a sea at one end.
Settings creek() {
  return {"Problem=Shallow Water",
          "Grid/X Range={0,4000}",
          "Grid/Y Range={0,2500}",
          "Grid/Cells={20,13}",
          "Physics/Bed=-6 + 6*((y - 700 - 0.3*x)/430)^2",
          "Physics/Minimum Depth=1.5",
          "Physics/Manning=0.03",
          "Boundaries/Sea/Side=West",
          "Boundaries/Sea/Elevation=0.4*sin(2*pi*t/20000)",
          "Output/Sections/mouth/Line={0,0,0,2500}"};
}

// The middle line ends just on the banks.
TEST(ParallelSections, AllOfARiverPassesEachOne) {
  const Solution solution =
      solved(creek() + Settings{"Boundaries/Sea/Elevation=0", "Boundaries/River/Side=East",
                                "Boundaries/River/Discharge=300",
                                "Output/Sections/banks/Line={2110,903,1830,1679}",
                                "Output/Sections/source/Line={4000,9000,4000,-9000}",
                                "Output/Sections/bent/Line={900,0,1500,1200,700,1000,1200,2400}",
                                "Output/Sections/loop/Line={1000,800,3000,1400,2000,1500,1000,800}",
                                "Output/Sections/part/Line={3000,1600,3000,2400}"});
  for (const auto& [name, discharge] :
       {std::pair{"mouth", -300}, {"banks", -300}, {"source", 300}, {"bent", -300}, {"loop", 0}})
    EXPECT_NEAR(solution.summary.number(concat("sections/", name, "/discharge")), discharge, 1e-3)
        << name;
  EXPECT_THAT(solution.warnings, Contains(HasSubstr("\"part\" ends in open water")));
  EXPECT_THAT(solution.warnings, Not(Contains(HasSubstr("\"banks\""))));
}

// A standing wave: the level at x is a cos(k (L - x)) / cos(k L).
TEST(ParallelSections, ThePrismIsThatOfTheLinearChannel) {
  const ScratchFolder folder;
  const Settings channel{
      "Problem=Shallow Water",
      "Grid/X Range={0,40000}",
      "Grid/Y Range={0,500}",
      "Grid/Cells={40,2}",
      "Physics/Bed=-10",
      "Physics/Linear Drag=1e-6",
      "Boundaries/Sea/Side=West",
      "Boundaries/Sea/Tide File=" + folder.write("tide.csv", "M2_amplitude,M2_phase\n0.01,30\n"),
      "Output/Sections/middle/Line={10000,0,10000,500}"};
  const double omega = 2 * M_PI / 44714.16, k = omega / std::sqrt(9.81 * 10);
  const double prism = 2 * 0.01 * 500 * std::sin(k * 30000) / (k * std::cos(k * 40000));
  for (const Settings& time : {Settings{"Time/Period=44714.16", "Time/Levels=5"},
                               {"Time/Constituents=All", "Solver/Accuracy=1e-5"}}) {
    const Summary section = solved(channel + time).summary.at("sections/middle");
    EXPECT_NEAR(section.number("tidal_prism"), prism, 1e-3 * prism) << time[0];
    const bool is_periodic = time[0].find("Period") != std::string::npos;
    EXPECT_NEAR(
        section.number(is_periodic ? "discharge/phase/0" : "discharge/constituents/M2/phase"), 300,
        0.2);
  }
}

double still_volume(const Solution& solution) {
  const std::vector<double>&bed = solution.field("bed"), &share = solution.field("water_share");
  double sum = 0;
  for (std::size_t k = 0; k < bed.size(); ++k) sum += bed[k] < 0 ? -bed[k] * share[k] : 0;
  return sum * solution.points.dx * solution.points.dy;
}

TEST(ParallelSections, WhatPassesTheMouthIsWhatTheCreekGains) {
  for (const bool drying : {false, true}) {
    const Solution solution =
        solved(creek() + Settings{"Time/End=45000", "Time/Steps=180",
                                  concat("Physics/Drying=", drying ? "true" : "false")});
    if (!is_root()) continue;
    const Summary& summary = solution.summary;
    const auto volume = [&](int step) {
      return summary.number(concat("steps/", step - 1, "/volume"));
    };
    const double gain = volume(180) - still_volume(solution);
    EXPECT_NEAR(summary.number("sections/mouth/volume"), gain, (drying ? 1e-8 : 3e-3) * gain);
    const double range = volume(100) - volume(140);
    EXPECT_NEAR(summary.number("sections/mouth/tidal_prism"), range, 0.02 * range);
  }
}

TEST(ParallelSections, ACycleWithDryingPassesItsInflow) {
  const Summary summary =
      solved(creek() + Settings{"Time/Period=20000", "Time/Levels=40", "Physics/Drying=true"})
          .summary;
  const std::vector<double> inflow = numbers_at(summary, "results/inflow/Sea/amplitude");
  EXPECT_LT(largest_difference(numbers_at(summary, "sections/mouth/discharge/amplitude"), inflow),
            1e-4 * inflow[0]);
}

TEST(Sections, FaultsAreNamed) {
  const Settings steady = creek() + Settings{"Boundaries/Sea/Elevation=0"};
  EXPECT_THAT(refusal(deck_of(steady + Settings{"Output/Sections/a/Line={100,2000,900,2400}"})),
              HasSubstr("Output/Sections/a/Line: crosses no water"));
  EXPECT_THAT(refusal(deck_of(steady + Settings{"Output/Sections/a/Line={100,2000,900}"})),
              HasSubstr("at least two points"));
}

}  // namespace ampotis::detail::shallow_water::sections_test
