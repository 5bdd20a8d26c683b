#include "tides.hpp"

namespace ampotis::detail::shallow_water::level_series_test {

using namespace tides;

double tide(double hours) { return 0.8 * std::sin(2 * M_PI * hours / 12.42); }

class LevelSeries : public ::testing::Test {
 protected:
  using Row = std::function<std::string(int day, int hour, double level)>;

  /// Hourly from 12 July 2025 at 20:00 UTC, four hours before the run, in `zone` hours east.
  static std::string rows(const Row& row, int zone = 0) {
    std::string text;
    for (int k = -4; k <= 16; ++k)
      text += row(12 + (k + zone + 24) / 24, (k + zone + 24) % 24, tide(k));
    return text;
  }
  static std::string plain(int day, int hour, double level) {
    return format("2025-07-%02dT%02d:00Z,%.4f\n", day, hour, level);
  }
  [[nodiscard]] Deck deck(const std::string& text, const Settings& entries,
                          const Settings& more = {}) const {
    Settings settings =
        dock() + Settings{"Time/Start=2025-07-13T00:00Z", "Time/End=44712", "Time/Steps=27",
                          "Boundaries/Sea/Level Series/File=" + folder_.write("gauge.csv", text)};
    for (const std::string& entry : entries)
      settings.push_back("Boundaries/Sea/Level Series/" + entry);
    return deck_of(settings + more);
  }
  /// Straight lines between the hours would be 25 mm off.
  static double error(const Solution& solution) {
    const std::vector<double> levels = numbers_at(solution.summary, "tables/series/quay");
    double largest = 0;
    for (int k = 2; k <= 27; ++k)
      largest = std::max(largest, std::abs(levels.at(k) - tide(0.46 * k)));
    return largest;
  }

 private:
  ScratchFolder folder_;
};

TEST_F(LevelSeries, IsReadAsServicesAndSpreadsheetsWriteIt) {
  const std::vector<std::pair<std::string, Settings>> files{
      {"Date Time, Water Level, Sigma, O, F, R, L, Quality \n" +
           rows(
               [](int d, int h, double z) {
                 return format("2025-07-%02d %02d:00,%.3f,0.003,0,0,0,0,v\n", d, h, z / 0.3048);
               },
               -8),
       {"Unit=ft", "Time Zone=-08:00"}},
      {"\"Date\",\"Time (GMT)\",\"Predicted (m)\",\"Preliminary (m)\",\"Verified (m)\"\n" +
           rows([](int d, int h, double z) {
             return format(
                 h < 6 ? "2025/07/%02d,%02d:00,7,-,%.3f\n" : "2025/07/%02d,%02d:00,7,%.3f,-\n", d,
                 h, z);
           }),
       {}},
      {"time,sea_level\nUTC,millimeters\n" + rows([](int d, int h, double z) {
         return format("2025-07-%02dT%02d:00:00Z,%.0f\n", d, h, 1000 * z);
       }),
       {}},
      {"Station;Kiel\r\n\r\nDate;Pegel (cm);Wind\r\n" +
           rows(
               [](int d, int h, double z) {
                 return format("%02d.07.2025 %02d:00;%.0f,0e-1;3\r\n", d, h, 1000 * z);
               },
               2),
       {"Column=Pegel", "Time Zone=UTC+2"}},
      {"Time (UTC),Level (m MSL)\n" +
           rows([](int d, int h, double z) { return format("7/%d/2025 %d:00,%.4f\n", d, h, z); }),
       {}},
      {"time (h),level (m)\n" +
           rows([](int d, int h, double z) { return format("%d,%.4f\n", 24 * (d - 13) + h, z); }),
       {}}};
  for (const auto& [text, entries] : files) {
    const Solution solution = solved_alone(deck(text, entries));
    EXPECT_LT(error(solution), 0.003) << text;
    EXPECT_THAT(solution.warnings, IsEmpty());
  }
}

TEST_F(LevelSeries, ShortGapsAreBridgedAndLongOnesNamed) {
  const auto lacking = [](int last) {
    return "time,level (m)\n" + rows([&](int day, int hour, double level) {
             return plain(day, hour, hour < 5 || hour > last ? level : (hour == 5 ? -99.99 : NAN));
           });
  };
  const Solution bridged = solved_alone(deck(lacking(5), {}));
  EXPECT_LT(error(bridged), 0.01);
  EXPECT_THAT(bridged.warnings, Contains(HasSubstr("1 gap of at most 7200 s")));
  EXPECT_THAT(
      refusal(deck(lacking(7), {})),
      HasSubstr(
          "gauge.csv:14: there is no level between 2025-07-13T04:00:00Z and 2025-07-13T08:00:00Z"));
  EXPECT_EQ(refusal(deck(lacking(7), {"Largest Gap=14400"})), "accepted");
}

TEST_F(LevelSeries, ADatumIsTheUsersToGive) {
  const std::string text =
      "time,level (m)\n" + rows([](int d, int h, double z) { return plain(d, h, z + 0.95); });
  EXPECT_THAT(solved_alone(deck(text, {})).warnings, Contains(HasSubstr("mean level of 0.95 m")));
  EXPECT_LT(error(solved_alone(deck(text, {}, {"Boundaries/Sea/Elevation=-0.95"}))), 0.003);
}

TEST_F(LevelSeries, NothingIsGuessed) {
  const std::string good = "time,level (m)\n" + rows(plain);
  EXPECT_THAT(refusal(deck("time,level\n" + rows(plain), {})),
              AllOf(HasSubstr("Sea/Level Series"), HasSubstr("set Unit")));
  EXPECT_THAT(refusal(deck(good, {"Unit=ft"})), HasSubstr("is in m, not in ft"));
  EXPECT_THAT(refusal(deck("time,level (m)\n2025-07-13 00:00,1\n", {})),
              HasSubstr("gauge.csv:2: the date has no time zone"));
  EXPECT_THAT(refusal(deck(good, {"Time Zone=PST"})), HasSubstr("\"PST\" is unknown"));
  EXPECT_THAT(refusal(deck("time (UTC),level (m)\n7/1/2025 0:00,1\n", {})),
              HasSubstr("day or the month first"));
  EXPECT_THAT(refusal(deck("time,a (m),b (m)\n2025-07-13Z,1,2\n", {})), HasSubstr("set Column"));
  EXPECT_THAT(refusal(deck(good + plain(13, 3, 0), {})),
              HasSubstr("gauge.csv:23: gives another level"));
  EXPECT_THAT(refusal(deck(good, {}, {"Time/End=86400"})),
              HasSubstr("to 2025-07-13T16:00:00Z, but the run"));
  EXPECT_THAT(refusal(deck(good, {}, {"Time/Start="})), HasSubstr("Time/Start: is missing"));
}

}  // namespace ampotis::detail::shallow_water::level_series_test
