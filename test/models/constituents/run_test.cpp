#include <sys/resource.h>

#include <fstream>

#include "spectra.hpp"

namespace ampotis::detail::shallow_water::run_test {

using namespace spectra;
using ParallelSpectrum = WithTides;
using SpectrumInput = WithTides;

const std::string three_tides = "M2,0.9,30\nS2,0.3,65\nK1,0.3,140\n";

Settings on_two_grids() {
  return narrowed_bay("{76,19}") +
         Settings{"Solver/Accuracy=0.004", "Output/Sections/gap/Line={14000,0,14000,12000}"};
}

TEST_F(ParallelSpectrum, AllRanksFindWhatOneDoes) {
  const Settings tight{"Solver/Tolerance=1e-5"};
  for (const Settings& settings :
       {on_two_grids() + tight, shoaling_channel() + tight + Settings{"Grid/Cells={5}"},
        narrowed_bay("{16,4}") + tight +
            Settings{"Boundaries/River=", "Boundaries/Sea/Side=North", "Grid/Periodic X=true"}}) {
    const Deck deck = deck_with(three_tides, settings);
    const Solution all = solved(deck);
    if (!is_root()) continue;
    const Solution one = solved_alone(deck);
    EXPECT_LE(all.report.residual, 1e-5);
    EXPECT_LT(distances(all, one).back(), 3e-5);
    EXPECT_LT(largest_difference(all.field("current_M2_major"), one.field("current_M2_major")),
              1e-4);
    for (const char* const path :
         {"probes/head/elevation/constituents/MS4/amplitude", "datums/head/MLLW",
          "results/inflow/Sea/constituents/M2/amplitude"})
      EXPECT_NEAR(all.summary.number(path) / one.summary.number(path), 1, 1e-3) << path;
  }
}

TEST_F(ParallelSpectrum, GoesOnFromACheckpointOnEitherGrid) {
  const Deck deck = deck_with(three_tides, on_two_grids());
  const Solution straight = solved(deck);
  const auto on_coarse_grid =
      static_cast<int>(straight.summary.number("results/coarse_grid/iterations"));
  for (const int offers :
       {on_coarse_grid - 1,
        on_coarse_grid + static_cast<int>(straight.report.linear_iterations) - 1}) {
    const Solution resumed = solve_interrupted(deck, offers);
    ASSERT_TRUE(resumed.report.converged) << resumed.report.failure;
    EXPECT_LT(distances(resumed, straight).back(), 1.5e-3);
    EXPECT_EQ(resumed.summary.number("results/lines"), straight.summary.number("results/lines"));
    EXPECT_LE(resumed.report.nonlinear_iterations, straight.report.nonlinear_iterations + 1);
  }
}

// Shelf waves resonate with the slow lines, which then need factors of their own.
TEST_F(SpectrumInput, ADeepSeaWithLittleFrictionConvergesToo) {
  const Solution run = solved(deck_with(
      four_tides,
      {"Problem=Shallow Water", "Grid/X Range={0,1500000}", "Grid/Y Range={0,800000}",
       "Grid/Cells={20,10}", "Physics/Bed=-30 - 1500*exp(-x/300000)", "Physics/Manning=0.025",
       "Physics/Coriolis=1e-4", "Boundaries/Sea/Side=West", "Solver/Accuracy=0.01"}));
  EXPECT_LT(run.report.linear_iterations, 120);
}

TEST_F(SpectrumInput, AListTakesOnlyThoseNamedAndAddsTheirCompounds) {
  const Solution run = solved(deck_with(four_tides + "XX9,1,0\n",
                                        shoaling_channel() + Settings{"Time/Constituents=m2, S2"}));
  std::vector<std::string> names;
  for (const Summary& tide : run.summary.at("probes/head/elevation/constituents").children())
    names.push_back(tide.name());
  EXPECT_THAT(names, ::testing::ElementsAre("M2", "S2", "M4", "MS4", "M6", "MSF"));
}

TEST_F(SpectrumInput, WhatDoesNotFitIsRefusedByName) {
  const auto refused = [&](const Settings& settings, const std::string& rows = four_tides) {
    return refusal(deck_with(rows, shoaling_channel() + settings));
  };
  for (const auto& [setting, words] : std::vector<std::pair<std::string, std::string>>{
           {"Physics/Drying=true", "Physics/Drying: does not go with Time/Constituents"},
           {"Time/Period=44714.164", "Time/Constituents: stands in place of Period"},
           {"Time/Constituents=M2, M22", "\"M22\" is no known constituent"},
           {"Time/Constituents=M2, N2", "no boundary's tide has N2"},
           {"Solver/Method=Marching", "Solver/Method: Marching does not go"},
           {"Physics/Ground Motion=0.1*sin(t/1000)", "Physics/Ground Motion: does not go"},
           {"Boundaries/Sea/Elevation=0.1*sin(t/1000)", "Sea/Elevation: must not depend on t"}})
    EXPECT_THAT(refused({setting}), HasSubstr(words));
  EXPECT_THAT(refused({}, "Z0,0.1,0\nM2,0,0\n"), HasSubstr("no boundary has a tide"));
  EXPECT_THAT(refusal(deck_of(bay() + Settings{"Solver/Accuracy=0.01"})),
              HasSubstr("Solver/Accuracy: needs Time/Constituents"));
}

TEST_F(SpectrumInput, SaysWhyThereIsNoResult) {
  const auto failure = [&](const std::string& rows, const Settings& settings) {
    const SolveReport report = solve(deck_with(rows, shoaling_channel() + settings)).report;
    return report.converged ? "converged" : report.failure;
  };
  EXPECT_THAT(failure(four_tides,
                      {"Physics/Bed=-5 + x/800", "Physics/Manning=0", "Physics/Linear Drag=1e-4",
                       "Grid/X Range={0,3000}", "Output/Probes/head={100}"}),
              AllOf(HasSubstr("runs dry"), HasSubstr("Minimum Depth")));
  EXPECT_THAT(failure(four_tides, {"Solver/Maximum Iterations=2"}), HasSubstr("iteration limit"));
  EXPECT_THAT(failure("M2,1.2,0\n", {"Solver/Accuracy=1e-6"}),
              HasSubstr("Raise Solver/Accuracy to"));
}

// Has runs believe, while it lives, that they may take only so many bytes more.
class ScarceMemory {
 public:
  explicit ScarceMemory(double bytes) {
    double pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    rlimit usual{};
    getrlimit(RLIMIT_AS, &usual);
    const rlimit scarce{static_cast<rlim_t>(pages * static_cast<double>(getpagesize()) + bytes),
                        usual.rlim_max};
    setrlimit(RLIMIT_AS, &scarce);
    find_memory_limit(Communicator(MPI_COMM_SELF));
    setrlimit(RLIMIT_AS, &usual);
  }
  ScarceMemory(const ScarceMemory&) = delete;
  ScarceMemory& operator=(const ScarceMemory&) = delete;
  ~ScarceMemory() { find_memory_limit(Communicator(MPI_COMM_SELF)); }
};

TEST_F(SpectrumInput, TooManyLinesForTheMemoryAreRefusedBeforeAnySolve) {
  const ScarceMemory scarce(1e9);
  EXPECT_THAT(refusal(deck_with(eight_tides, narrowed_bay("{720,180}"))),
              AllOf(HasSubstr("even the fewest lines"), HasSubstr("Grid/Cells")));
  EXPECT_THAT(
      refusal(deck_with(eight_tides, narrowed_bay("{240,60}") + Settings{"Solver/Accuracy=1e-5"})),
      AllOf(HasSubstr("GB of memory"), HasSubstr("Raise Solver/Accuracy to")));
}

}  // namespace ampotis::detail::shallow_water::run_test
