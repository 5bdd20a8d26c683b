#include <ampotis/models/shallow_water/setup/astronomy.hpp>

#include "tides.hpp"

namespace ampotis::detail::shallow_water::astronomy_test {

using namespace tides;

struct Published {
  const char* name;
  double speed;
  std::array<std::pair<double, double>, 2> argument_and_factor;
};

// XTide's tables for NOAA's constituents in 2011 and 2025, when the node stood at right angles: V
// at the start of the year, and u and f at its middle.
TEST(Astronomy, GivesThePublishedArgumentsAndNodalFactors) {
  const std::vector<Published> table{
      {"J1", 15.5854433, {{{86.88, 1.0080}, {290.40, 1.1640}}}},
      {"K1", 15.0410686, {{{19.20, 1.0000}, {12.00, 1.1120}}}},
      {"K2", 30.0821373, {{{218.42, 0.9781}, {204.13, 1.3131}}}},
      {"L2", 29.5284789, {{{324.65, 0.8482}, {41.02, 1.0008}}}},
      {"M1", 14.4966939, {{{328.53, 1.8157}, {96.21, 1.8466}}}},
      {"M2", 28.9841042, {{{93.71, 1.0050}, {324.92, 0.9636}}}},
      {"M3", 43.4761563, {{{320.57, 1.0075}, {127.37, 0.9459}}}},
      {"M4", 57.9682084, {{{187.42, 1.0099}, {289.83, 0.9285}}}},
      {"M6", 86.9523126, {{{281.14, 1.0150}, {254.75, 0.8947}}}},
      {"M8", 115.9364169, {{{14.85, 1.0200}, {219.66, 0.8621}}}},
      {"N2", 28.4397295, {{{30.12, 1.0050}, {46.94, 0.9636}}}},
      {"2N2", 27.8953548, {{{326.53, 1.0050}, {128.97, 0.9636}}}},
      {"O1", 13.9430356, {{{70.43, 0.9994}, {312.48, 1.1814}}}},
      {"OO1", 16.1391017, {{{156.14, 0.9866}, {252.38, 1.7726}}}},
      {"P1", 14.9589314, {{{349.70, 1.0000}, {349.10, 1.0000}}}},
      {"Q1", 13.3986609, {{{6.83, 0.9994}, {34.51, 1.1814}}}},
      {"2Q1", 12.8542862, {{{303.24, 0.9994}, {116.54, 1.1814}}}},
      {"R2", 30.0410667, {{{177.17, 1.0000}, {177.53, 1.0000}}}},
      {"S1", 15.0000000, {{{180.00, 1.0000}, {180.00, 1.0000}}}},
      {"S2", 30.0000000, {{{0.00, 1.0000}, {0.00, 1.0000}}}},
      {"S4", 60.0000000, {{{0.00, 1.0000}, {0.00, 1.0000}}}},
      {"S6", 90.0000000, {{{0.00, 1.0000}, {0.00, 1.0000}}}},
      {"T2", 29.9589333, {{{2.83, 1.0000}, {2.47, 1.0000}}}},
      {"LDA2", 29.4556253, {{{118.52, 1.0050}, {262.34, 0.9636}}}},
      {"MU2", 27.9682084, {{{185.31, 1.0050}, {289.52, 0.9636}}}},
      {"NU2", 28.5125831, {{{248.90, 1.0050}, {207.49, 0.9636}}}},
      {"RHO1", 13.4715145, {{{225.62, 0.9994}, {195.06, 1.1814}}}},
      {"MK3", 44.0251729, {{{112.91, 1.0049}, {336.91, 1.0715}}}},
      {"2MK3", 42.9271398, {{{168.22, 1.0099}, {277.83, 1.0324}}}},
      {"MN4", 57.4238337, {{{123.83, 1.0099}, {11.86, 0.9285}}}},
      {"MS4", 58.9841042, {{{93.71, 1.0050}, {324.92, 0.9636}}}},
      {"2SM2", 31.0158958, {{{266.29, 1.0050}, {35.08, 0.9636}}}},
      {"MF", 1.0980331, {{{132.86, 0.9935}, {239.95, 1.4479}}}},
      {"MSF", 1.0158958, {{{266.29, 1.0050}, {35.08, 0.9636}}}},
      {"MM", 0.5443747, {{{63.59, 1.0155}, {277.97, 0.8727}}}},
      {"SA", 0.0410686, {{{280.30, 1.0000}, {280.90, 1.0000}}}},
      {"SSA", 0.0821373, {{{200.61, 1.0000}, {201.81, 1.0000}}}},
      {"MO3", 42.9271398, {{{164.14, 1.0044}, {277.40, 1.1383}}}},
      {"2MS6", 87.9682084, {{{187.42, 1.0099}, {289.83, 0.9285}}}},
      {"ETA2", 30.6265120, {{{290.16, 1.0018}, {122.84, 1.4599}}}},
      {"MTM", 1.6424078, {{{196.45, 0.9935}, {157.92, 1.4479}}}},
  };
  for (const auto& [name, speed, years] : table) {
    const Constituent* const tide = find_constituent(name);
    ASSERT_NE(tide, nullptr) << name;
    EXPECT_NEAR(doodson_frequency(tide->doodson) * 360 * 3600, speed, 3e-7) << name;
    for (const int k : {0, 1}) {
      const double start = utc(k == 0 ? "2011-01-01Z" : "2025-01-01Z");
      const std::complex<double> phasor = equilibrium_phasor(*tide, astronomical_angles(start),
                                                             NodalFactors(start + 182.5 * 86400));
      EXPECT_NEAR(std::abs(phasor), years[k].second, 3e-4) << name;
      EXPECT_NEAR(std::remainder(std::arg(phasor) * 180 / M_PI - years[k].first, 360), 0, 0.06)
          << name;
    }
  }
}

TEST(Astronomy, KnowsTheConstituentsOfTheAtlases) {
  for (const std::string& name : split("EPS2 LA2 LAMBDA2 MKS2 MSQM MTM N4 S1 SIGMA1", ' '))
    EXPECT_NE(find_constituent(name), nullptr) << name;
  EXPECT_EQ(find_constituent(Doodson{2, 1, 0, -1, 0, 0})->name, "L2");
  EXPECT_EQ(find_constituent(Doodson{2, 7, 0, 0, 0, 0}), nullptr);
}

TEST(Dates, AreReadInTheirTimeZones) {
  constexpr double unix_time = 1751351400;
  for (const char* const text : {"2025-07-01T06:30Z", "2025-07-01 06:30:00.000 UTC",
                                 "20250701T0630Z", "2025/7/1 6:30 AM GMT", "2025-06-30T23:30-07:00",
                                 "2025-07-01T12:00+0530", "2025-06-30T24:00-06:30"})
    EXPECT_EQ(utc(text), unix_time) << text;
  for (const char* const text :
       {"2025-02-29", "2025-13-01", "2025-07-00", "01/07/2025", "2025-07-01T", "2025-07-01T25:00Z",
        "2025-07-01T06:61", "2025-07-01 06:30 PST", ""})
    EXPECT_FALSE(parse_date(text)) << text;
  EXPECT_EQ(format_date(unix_time, -7 * 3600), "2025-06-30T23:30:00-07:00");
  EXPECT_EQ(format_date(-0.25), "1969-12-31T23:59:59.750Z");
}

}  // namespace ampotis::detail::shallow_water::astronomy_test
