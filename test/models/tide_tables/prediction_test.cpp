#include <ampotis/models/shallow_water/results/tide_table.hpp>

#include "tides.hpp"

namespace ampotis::detail::shallow_water::prediction_test {

using namespace tides;

/// From NOAA's constants for station 9414290, in feet. The expected values were summed in NumPy,
/// with XTide's yearly arguments and factors.
Summary san_francisco() {
  const std::vector<std::tuple<std::string, double, double>> constants{
      {"J1", 0.06, 244.3},  {"K1", 1.21, 225.4},  {"K2", 0.13, 206.0},   {"L2", 0.06, 229.6},
      {"M1", 0.04, 237.5},  {"M2", 1.89, 208.2},  {"M3", 0.01, 37.6},    {"M4", 0.07, 136.8},
      {"M6", 0.01, 7.3},    {"N2", 0.40, 183.2},  {"2N2", 0.04, 153.3},  {"O1", 0.75, 208.4},
      {"OO1", 0.04, 260.0}, {"P1", 0.37, 222.1},  {"Q1", 0.13, 202.4},   {"2Q1", 0.02, 208.6},
      {"S1", 0.02, 282.6},  {"S2", 0.45, 216.2},  {"T2", 0.03, 204.6},   {"LDA2", 0.02, 214.3},
      {"MU2", 0.02, 100.2}, {"NU2", 0.09, 189.9}, {"RHO1", 0.03, 200.0}, {"MK3", 0.06, 124.1},
      {"2MK3", 0.05, 92.2}, {"MN4", 0.03, 112.0}, {"MS4", 0.03, 149.0},  {"2SM2", 0.01, 37.3},
      {"MF", 0.05, 153.1},  {"SA", 0.14, 200.2},  {"SSA", 0.10, 272.3}};
  std::vector<TidalLine> lines;
  std::vector<std::string> names;
  for (const auto& [name, feet, lag] : constants) {
    const Constituent& tide = *find_constituent(name);
    lines.push_back({tide.doodson, {lagging(0.3048 * feet, lag - tide.offset)}});
    names.push_back(name);
  }
  Options options;
  options.output.probes = {{"gate", {}}};
  options.tides.prediction = {parse_date("2025-07-01T00:00-07:00"), parse_date("2025-07-03T07:00Z"),
                              7 * 3600};
  Summary summary;
  write_tide_tables(options, lines, names, summary);
  return summary;
}

TEST(Prediction, GivesLevelsAndHighAndLowWatersOnTheLocalClock) {
  const Summary summary = san_francisco();
  EXPECT_LT(largest_difference(numbers_at(summary, "tables/prediction/gate"),
                               {-0.1345, -0.0759, -0.1192, 0.1038, 0.1582, -0.5682, 0.6732}),
            5e-4);
  EXPECT_EQ(text_at(summary, "tables/prediction/time/4"), "2025-07-02T04:00:00-07:00");
  const Summary& turns = summary.at("tables/high_and_low");
  EXPECT_LT(largest_difference(numbers_at(turns, "level"),
                               {0.4063, -0.7781, 0.6514, -0.3179, 0.2331, -0.5737, 0.686}),
            5e-4);
  EXPECT_EQ(text_at(turns, "type/0"), "high");
  EXPECT_NEAR(utc(text_at(turns, "time/0")), utc("2025-07-01T04:08-07:00"), 60);
  EXPECT_EQ(text_at(turns, "type/3"), "low");
  EXPECT_NEAR(utc(text_at(turns, "time/3")), utc("2025-07-01T23:56-07:00"), 60);
}

TEST(Prediction, GivesTheDatumsOfNineteenYears) {
  const Summary datums = san_francisco().at("datums/gate");
  // NOAA puts the mean level there 3.12 feet above MLLW.
  EXPECT_NEAR(datums.number("MLLW"), -3.12 * 0.3048, 0.005);
  EXPECT_NEAR(datums.number("MHHW"), 0.8174, 0.002);
  EXPECT_NEAR(datums.number("MHW"), 0.6437, 0.002);
  EXPECT_NEAR(datums.number("MLW"), -0.6003, 0.002);
  // Yearly factors are a centimetre off at the ends of a year.
  EXPECT_NEAR(datums.number("HAT"), 1.2629, 0.015);
  EXPECT_NEAR(datums.number("LAT"), -1.5340, 0.015);
}

// A cubic friction makes 2 M2 - N2 on the line of L2, whose own factor is quite another.
TEST(Prediction, ModulatesACompoundLineAsItsParents) {
  const Constituent &m2 = *find_constituent("M2"), &n2 = *find_constituent("N2"),
                    &k1 = *find_constituent("K1");
  const Doodson l2{2, 1, 0, -1, 0, 0}, unnamed{5, 3, 0, -2, 0, 0};
  const TidePredictor predictor({{m2.doodson, {1, 0, 0}},
                                 {n2.doodson, {0.2, 0, 0}},
                                 {k1.doodson, {0.4, 0, 0}},
                                 {l2, {0, 1, 0}},
                                 {unnamed, {0, 0, 1}}},
                                {"M2", "N2", "K1"});
  const Sampling dates{utc("2011-03-01Z"), 86400 * 101.3, 20};
  int places = 0;
  predictor.predict(dates, 1, [&](std::size_t place, const std::vector<double>& levels) {
    ++places;
    for (int k = 0; k < 20 && place > 0; ++k) {
      const auto wave = [date = dates.time(k)](const Constituent& tide) {
        return equilibrium_phasor(tide, astronomical_angles(date), NodalFactors(date)) *
               lagging(1, tide.offset);
      };
      const std::complex<double> cubic = wave(m2) * wave(m2) * std::conj(wave(n2));
      EXPECT_NEAR(levels[k], (place == 1 ? cubic : cubic * cubic * wave(k1)).real(), 1e-9);
    }
  });
  EXPECT_EQ(places, 3);
}

TEST(Prediction, FaultsAreNamed) {
  const Settings dated = dock() + Settings{"Boundaries/Sea/Elevation=0",
                                           "Time/End=1000",
                                           "Time/Steps=10",
                                           "Time/Start=2025-07-01T00:00Z",
                                           "Output/Analysis/Constituents=M2",
                                           "Output/Prediction/Start=2025-07-01T00:00Z",
                                           "Output/Prediction/End=2025-08-01T00:00Z"};
  for (const auto& [setting, cause] : std::map<std::string, std::string>{
           {"Output/Prediction/End=2025-06-31T00:00Z", "End: \"2025-06-31T00:00Z\" is no date"},
           {"Output/Prediction/End=2025-06-01T00:00Z", "End: is before the Start"},
           {"Output/Prediction/End=2025-08-01T00:00", "only one of Start and End has a time zone"},
           {"Output/Prediction/Step=0.1", "Lengthen the Step"},
           {"Output/Analysis=", "Prediction: needs Time/Constituents"},
           {"Output/Analysis/Constituents=M2, X9", "\"X9\" is no known constituent"},
           {"Time/Ramp=1000", "leaves no time"}})
    EXPECT_THAT(refusal(deck_of(dated + Settings{setting})), HasSubstr(cause));
  EXPECT_THAT(refusal(deck_of(dated + Settings{"Output/Prediction/End=2925-01-01Z",
                                               "Output/Prediction/Step=1e6"})),
              HasSubstr("End: is too late"));
  EXPECT_THAT(solved(dated + Settings{"Time/Start=2025-07-01"}).warnings,
              Contains(HasSubstr("Time/Start has no time zone")));
}

}  // namespace ampotis::detail::shallow_water::prediction_test
