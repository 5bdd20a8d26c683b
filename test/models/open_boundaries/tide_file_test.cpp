#include <ampotis/models/shallow_water/setup/constituents.hpp>

#include "../shallow_water/cases.hpp"

namespace ampotis::detail::shallow_water::tide_file_test {

using namespace cases;

class TideFile : public ::testing::Test {
 protected:
  static Settings bight() {
    return {"Problem=Shallow Water",   "Grid/X Range={0,20000}",   "Grid/Y Range={0,10000}",
            "Grid/Cells={10,5}",       "Time/Period=44714.164",    "Time/Levels=7",
            "Physics/Bed=-10",         "Physics/Linear Drag=1e-3", "Solver/Tolerance=1e-11",
            "Boundaries/Sea/Side=West"};
  }
  [[nodiscard]] Settings with_table(const std::string& text) const {
    return bight() + Settings{"Boundaries/Sea/Tide File=" + folder.write("tide.csv", text)};
  }
  [[nodiscard]] std::string refused(const std::string& text, const Settings& more = {}) const {
    return refusal(deck_of(with_table(text) + more));
  }

  ScratchFolder folder;
};

// Speeds in degrees an hour, from Schureman's Manual of Harmonic Analysis and Prediction of Tides.
TEST(Constituents, HaveTheirPublishedSpeeds) {
  for (const auto& [name, speed] : std::map<std::string, double>{{"M2", 28.9841042},
                                                                 {"S2", 30},
                                                                 {"N2", 28.4397295},
                                                                 {"K1", 15.0410686},
                                                                 {"O1", 13.9430356},
                                                                 {"Q1", 13.3986609},
                                                                 {"M4", 57.9682084},
                                                                 {"MS4", 58.9841042},
                                                                 {"NU2", 28.5125831},
                                                                 {"MF", 1.0980331}}) {
    EXPECT_NEAR(constituent_frequency(name).value_or(0) * 360 * 3600, speed, 5e-7) << name;
  }
}

// M2's phase runs from 359 through 0 to 1 degree. The points and constituents are in no order.
TEST_F(TideFile, MatchesByNameAndInterpolatesTheShortWayRound) {
  const Solution formula = solved(
      bight() +
      Settings{
          "Boundaries/Sea/Elevation=0.2 + (0.4 + y/1e5)*cos(2*pi*t/44714.164 - (y/5000 - 1)*pi/180)"
          " + 0.05*cos(4*pi*t/44714.164 - (100 + y/500)*pi/180)"});
  for (const char* const text : {"x,y,M4_phase,M2_amplitude,M2_phase,M4_amplitude\n0,10000,120,0.5,"
                                 "1,0.05\n-300,0,100,0.4,359,0.05\n",
                                 "Tides\n\nX;Y;amp m2 (cm);pha m2 (deg);amp m4 (cm);pha "
                                 "m4\n0;0;40,0;-1;5;100\n0;10000;50;1;5;120\n",
                                 "x,y,constituent,amplitude,phase\n0,0,M2,0.4,359\n0,10000,m4,0.05,"
                                 "120\n0,10000,M2,0.5,1\n0,0,M4,0.05,100\n"}) {
    EXPECT_LT(elevation_difference(
                  solved(with_table(text) + Settings{"Boundaries/Sea/Elevation=0.2"}), formula),
              1e-9)
        << text;
  }
}

TEST_F(TideFile, FollowsALineRoundItsCorner) {
  const Settings line{"Boundaries/Sea/Line={2000,10000,2000,2000,20000,2000}",
                      "Boundaries/Sea/Side=South"};
  const Solution table =
      solved(with_table("x,y,M2_amplitude,M2_phase\n2000,10000,0.5,0\n20000,2000,0.5,26\n") + line);
  const Solution formula = solved(
      bight() + line +
      Settings{"Boundaries/Sea/Elevation=0.5*cos(2*pi*t/44714.164 - (8 + (x - y)/1000)*pi/180)"});
  EXPECT_LT(elevation_difference(table, formula), 1e-9);
}

TEST_F(TideFile, OnlyATransientRunTakesWhatIsNoHarmonic) {
  const std::string text = "constituent,amplitude,phase\nM2,0.5,90\nS2,0.2,90\n";
  EXPECT_THAT(refused(text),
              AllOf(HasSubstr("Boundaries/Sea/Tide File: S2 is no harmonic of the period"),
                    HasSubstr("every 43200 s"), HasSubstr("1.0351 times"),
                    HasSubstr("Constituents to \"M2\"")));
  EXPECT_EQ(refused(text, {"Boundaries/Sea/Constituents=m2", "Time/Period=44712"}), "accepted");
  const Settings transient{"Time=", "Time/End=30000", "Time/Steps=1"};
  const Solution formula = solved(
      bight() + transient +
      Settings{"Boundaries/Sea/Elevation=0.5*sin(2*pi*t/44714.164) + 0.2*sin(2*pi*t/43200)"});
  EXPECT_LT(largest_difference(solved(with_table(text) + transient).field("elevation"),
                               formula.field("elevation")),
            1e-6);
}

TEST_F(TideFile, FaultsAreNamed) {
  const std::string head = "x,y,M2_amplitude,M2_phase\n";
  EXPECT_THAT(refused("constituent,amplitude,phase\nM8,0.1,0\n"),
              HasSubstr("at least 9 Time/Levels"));
  EXPECT_THAT(refused("constituent,amplitude,phase\nX2,0.1,0\n"),
              HasSubstr("\"X2\" is no known constituent"));
  EXPECT_THAT(refused(head + "0,0,1,0\n", {"Boundaries/Sea/Constituents=M2, M4"}),
              HasSubstr("has no M4, only M2"));
  EXPECT_THAT(refused(head + "0,0,1,0\n0,900,,\n"), HasSubstr("tide.csv:3: the point has no M2"));
  EXPECT_THAT(refused(head + "0,0,-1,0\n"), HasSubstr("negative"));
  EXPECT_THAT(refused(head + "0,0,1,0\n15000,0,1,0\n"), HasSubstr("too far"));
  EXPECT_THAT(refused("x,y,M2_amplitude\n0,0,1\n"), HasSubstr("one of phases"));
  EXPECT_THAT(refused("lon,lat,M2_amplitude,M2_phase\n-122,37,1,0\n"),
              HasSubstr("is in degrees, but the grid is in metres"));
  EXPECT_THAT(refused(head + "-122.5,37.7,1,0\n-122.5,37.9,1,0\n", {"Grid/Y Range={4e6,4.01e6}"}),
              HasSubstr("degrees"));
}

// Without friction, so short a basin follows the sea: 0.5 m at 1 degree everywhere.
TEST_F(TideFile, GaugesGiveATableOfErrors) {
  const std::string gauges = folder.write("gauges.csv",
                                          "name,x,y,M2_amplitude,M2_phase,S2_amplitude,S2_phase\n"
                                          "low,5,5,0.4,1,0.1,0\nearly,5,5,0.5,301,0.1,0\nright,5,5,"
                                          "0.5,1,,\nblank,5,5,,,,\nodd,5,5,n/a,0,,\n");
  const Solution solution = solved(
      with_table("M2_amplitude,M2_phase\n0.5,1\n") +
      Settings{"Grid/X Range={0,20}", "Grid/Y Range={0,1000}", "Output/Probe File=" + gauges});
  const Summary& m2 = solution.summary.at("gauges/M2");
  EXPECT_EQ(m2.number("count"), 3);
  EXPECT_NEAR(m2.number("stations/low/amplitude_error"), 0.1, 1e-5);
  EXPECT_NEAR(m2.number("stations/early/phase_error"), 60, 1e-3);
  EXPECT_NEAR(m2.number("largest_error"), 0.5, 1e-5);
  EXPECT_NEAR(m2.number("median_error"), 0.1, 1e-5);
  EXPECT_NEAR(m2.number("rms_error"), std::sqrt(0.26 / 3), 1e-5);
  EXPECT_EQ(solution.summary.at("gauges").children().size(), 1);
  EXPECT_THAT(solution.warnings, Contains(HasSubstr("gauges.csv:6: \"n/a\"")));
}

}  // namespace ampotis::detail::shallow_water::tide_file_test
