#include "tides.hpp"

namespace ampotis::detail::shallow_water::transient_test {

using namespace tides;

class ParallelDatedRun : public ::testing::Test {
 protected:
  [[nodiscard]] std::string write(const std::string& name, const std::string& text) const {
    return folder_.write(name, text);
  }
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_.path(); }
  [[nodiscard]] Settings days(int count) const {
    const std::string constants =
        write("tide.csv",
              "constituent,amplitude,phase\nZ0,0.1,0\nM2,0.58,208\nS2,0.14,216\nN2,0.12,"
              "183\nK2,0.04,206\n"
              "K1,0.37,225\nO1,0.23,208\nP1,0.115,222\nQ1,0.04,201\n");
    return dock() + Settings{"Boundaries/Sea/Tide File=" + constants,
                             "Time/Start=2025-06-30T02:00+02:00", "Time/Ramp=20000",
                             concat("Time/End=", 86400 * count), concat("Time/Steps=", 24 * count)};
  }
  /// Every 7 hours from 2025-07-01T00:00Z, by XTide's yearly tables, about a mean of 0.
  static void expect_published(const std::vector<double>& levels, std::size_t first,
                               double tolerance) {
    const std::vector<double> published{0.6385, -0.1041, -0.0923, -0.0526, 0.1196, 0.1436, -0.546};
    for (std::size_t k = 0; k < published.size(); ++k)
      EXPECT_NEAR(levels.at(first + 7 * k), 0.1 + published[k], tolerance) << k;
  }

 private:
  ScratchFolder folder_;
};

TEST_F(ParallelDatedRun, FollowsThePublishedTide) {
  const Summary summary = solved(days(3)).summary;
  if (!is_root()) return;
  EXPECT_EQ(text_at(summary, "tables/series/time/24"), "2025-07-01T02:00:00+02:00");
  const std::vector<double> levels = numbers_at(summary, "tables/series/quay");
  ASSERT_EQ(levels.size(), 73);
  expect_published(levels, 24, 1e-3);
  EXPECT_EQ(levels.back(), summary.number("probes/quay/elevation"));
}

TEST_F(ParallelDatedRun, AnalysisFindsTheConstantsAndSaysWhatItCannotSeparate) {
  const Solution solution =
      solved(days(16) +
             Settings{"Output/Analysis/Constituents=All", "Output/Sections/mouth/Line={0}",
                      "Output/Prediction/Start=2025-07-01T00:00Z",
                      "Output/Prediction/End=2025-07-04T00:00Z",
                      "Output/Probe File=" +
                          write("gauges.csv", "name,x,K1_amplitude,K1_phase\nhead,900,0.4,225\n")});
  for (const auto& [name, constant] :
       {std::pair{"O1", lagging(0.23, 208)}, {"P1", lagging(0.115, 222)}}) {
    const std::string map = concat("elevation_", name);
    EXPECT_LT(
        std::abs(lagging(solution.field(map + "_amplitude")[1], solution.field(map + "_phase")[1]) -
                 constant),
        1e-3);
  }
  EXPECT_NEAR(solution.field("elevation_mean")[0], 0.1, 1e-4);
  if (!is_root()) return;
  const Summary& level = solution.summary.at("probes/quay/elevation");
  EXPECT_NEAR(level.number("mean"), 0.1, 1e-4);
  EXPECT_LT(level.number("residual"), 1e-4);
  for (const auto& [name, constant] : {std::pair{"M2", lagging(0.58, 208)},
                                       {"K1", lagging(0.37, 225)},
                                       {"K2", lagging(0.04, 206)},
                                       {"M4", 0}})
    EXPECT_LT(std::abs(constant_at(level, concat("constituents/", name)) - constant), 1e-3) << name;
  // The dock's 1000 square metres fill a quarter of a period ahead of its level.
  const double inflow = 1000 * 0.58 * 2 * M_PI / 44714.16;
  EXPECT_LT(std::abs(constant_at(solution.summary, "sections/mouth/discharge/constituents/M2") -
                     lagging(inflow, 208 - 90)),
            0.005 * inflow);
  EXPECT_NEAR(solution.summary.number("gauges/K1/median_error"), 0.03, 1e-3);
  EXPECT_EQ(solution.summary.number("results/analysis/from"), 30 * 3600);
  EXPECT_THAT(solution.warnings,
              Contains(AllOf(HasSubstr("P1 from K1 (165 days would)"), HasSubstr("N2 from M2"))));
  EXPECT_THAT(solution.warnings,
              Contains(AllOf(HasSubstr("MN4 from M4"), HasSubstr("leaves out"))));
  expect_published(numbers_at(solution.summary, "tables/prediction/quay"), 0, 1e-3);
}

TEST_F(ParallelDatedRun, SurvivesARestart) {
  for (const char* const drying : {"Physics/Drying=false", "Physics/Drying=true"}) {
    const Settings settings = days(2) + Settings{drying, "Output/Analysis/Constituents=M4",
                                                 "Output/Sections/mouth/Line={0}"};
    // Each rank has a folder of its own, but a restart needs the same entries.
    Deck deck = deck_of(settings + Settings{"Boundaries/Sea/Tide File=tide.csv"});
    deck.folder = folder();
    const Solution whole = solved(deck), in_parts = solve_interrupted(deck, 30);
    for (const char* const map : {"elevation_M2_amplitude", "current_M2_major"})
      EXPECT_LT(largest_difference(in_parts.field(map), whole.field(map)), 1e-7) << map;
    const Summary &straight = whole.summary, &resumed = in_parts.summary;
    if (!is_root()) continue;
    for (const char* const column : {"tables/series/quay", "tables/discharges/mouth"})
      EXPECT_LT(largest_difference(numbers_at(resumed, column), numbers_at(straight, column)),
                1e-6);
    const char* const m2 = "probes/quay/elevation/constituents/M2";
    EXPECT_LT(std::abs(constant_at(resumed, m2) - constant_at(straight, m2)), 1e-6);
  }
}

TEST(Analysis, WithoutADateCountsPhasesFromTheStartAndKnowsItsSteps) {
  const Solution solution = solved_alone(
      dock() +
      Settings{"Boundaries/Sea/Elevation=0.5*sin(2*pi*t/44714.16) + 0.1*sin(2*pi*t/86164.09)",
               "Time/End=432000", "Time/Steps=48", "Output/Analysis/Constituents=M2, K1, M6"});
  const Summary& found = solution.summary.at("probes/quay/elevation/constituents");
  EXPECT_LT(std::abs(constant_at(found, "M2") - lagging(0.5, 90)), 1e-3);
  EXPECT_LT(std::abs(constant_at(found, "K1") - lagging(0.1, 90)), 1e-3);
  EXPECT_THAT(solution.warnings, Contains(HasSubstr("too long for the analysis to see M6")));
  EXPECT_EQ(solution.summary.number("tables/series/time/2"), 18000);
}

}  // namespace ampotis::detail::shallow_water::transient_test
