// Domains and gauges as people really give them.
#include "../shallow_water/cases.hpp"

namespace ampotis::detail::shallow_water::doubts_test {

using namespace cases;
using ::testing::IsEmpty;

Settings lagoon(double datum) {
  return {"Problem=Shallow Water",
          "Grid/X Range={0,20000}",
          "Grid/Y Range={0,2000}",
          "Grid/Cells={20,2}",
          "Time/Period=44714.164",
          "Time/Levels=9",
          concat("Physics/Bed=", datum, " + (x < 10000 ? -6 + x/4000 : 3)"),
          "Physics/Manning=0.03",
          "Boundaries/Sea/Side=West",
          concat("Boundaries/Sea/Elevation=", datum, " + 0.5*cos(2*pi*t/44714.164)"),
          "Output/Probes/head={9000,1000}"};
}

TEST(StillLevel, RaisesEveryHeightAndChangesNothingElse) {
  const ScratchFolder folder;
  const Settings spectrum{
      "Time=", "Time/Constituents=All", "Boundaries/Sea/Elevation=",
      "Boundaries/Sea/Tide File=" +
          folder.write("t.csv", "constituent,amplitude,phase\nM2,0.5,9\nK1,0.2,70\n")};
  const Settings transient{"Time=", "Time/End=20000", "Time/Steps=20"};
  for (const auto& [run, field, value] :
       std::vector<std::tuple<Settings, std::string, std::string>>{
           {{}, "elevation_mean", "/mean"},
           {spectrum, "elevation_mean", "/mean"},
           {transient, "elevation", ""},
           {transient + Settings{"Physics/Drying=true"}, "elevation", ""}}) {
    SCOPED_TRACE(join(run, ", "));
    const Solution low = solved(lagoon(0) + run);
    const Deck raised = deck_of(lagoon(100) + run + Settings{"Physics/Still Level=100"});
    for (const Solution& high : {solved(raised), solve_interrupted(raised, 2)}) {
      EXPECT_NEAR(high.field(field)[5] - low.field(field)[5], 100, 1e-4);
      EXPECT_NEAR(high.field("bed")[5] - low.field("bed")[5], 100, 1e-9);
      EXPECT_NEAR(high.summary.number("probes/head/elevation" + value) -
                      low.summary.number("probes/head/elevation" + value),
                  100, 1e-4);
    }
  }
}

TEST(Doubts, AreNamedAndTheirAdviceEndsThem) {
  const Settings far_sea =
      lagoon(100) + Settings{"Physics/Land Above=101", "Physics/Minimum Depth=2"};
  const Settings polder = lagoon(0) + Settings{"Physics/Bed=x < 10000 ? -9 : (x < 11000 ? 4 : -2)",
                                               "Physics/Drying=true", "Time/Levels=48"};
  for (const auto& [deck, words, advice] :
       std::vector<std::tuple<Settings, std::string, std::string>>{
           {far_sea, "Still Level = 100", "Physics/Still Level=100"},
           {polder, "18 km2", "Physics/Initial Level=x < 10500 ? 0 : -3"},
           {lagoon(0) + Settings{"Boundaries/Sea/Radiating=true"}, "no Velocity",
            "Boundaries/Sea/Radiating="}}) {
    EXPECT_THAT(solved(deck).warnings, Contains(HasSubstr(words)));
    EXPECT_THAT(solved(deck + Settings{advice}).warnings, IsEmpty());
  }
}

TEST(Gauges, OffTheGridOrFarInlandAreNamedAndLeftOut) {
  const ScratchFolder folder;
  const Solution run =
      solved(lagoon(0) + Settings{"Output/Probe File=" +
                                  folder.write("g.csv",
                                               "name,x,y,M2_amplitude,M2_phase\nFar,90000,0,1,0\n"
                                               "Pier,5000,900,0.5,2\nPond,19000,900,0.1,80\n")});
  EXPECT_EQ(run.summary.number("gauges/M2/count"), 1);
  EXPECT_THAT(run.warnings, AllOf(Contains(HasSubstr("outside the grid: Far")),
                                  Contains(HasSubstr("from the water: Pond"))));
}

TEST(TideTables, OneMayServeTwoSides) {
  const ScratchFolder folder;
  const std::string titles = "x,y,M2_amplitude,M2_phase_GMT,M2_phase_local\n";
  const std::string west = "0,18000,0.4,0,99\n0,9000,0.45,5,99\n", corner = "0,0,0.5,10,99\n",
                    south = "9000,10,0.7,30,99\n18000,20,0.8,40,99\n";
  const auto run = [&](const std::string& of_west, const std::string& of_south) {
    return solved(lagoon(0) +
                  Settings{"Grid/Y Range={0,20000}", "Grid/Cells={10,10}", "Physics/Bed=-50",
                           "Physics/Advection=false",
                           "Boundaries/Sea/Elevation=", "Boundaries/Sea/Tide File=" + of_west,
                           "Boundaries/S/Side=South", "Boundaries/S/Tide File=" + of_south});
  };
  const std::string both = folder.write("both.csv", titles + west + corner + south);
  EXPECT_EQ(
      elevation_difference(run(both, both), run(folder.write("w.csv", titles + west + corner),
                                                folder.write("s.csv", titles + corner + south))),
      0);
}

}  // namespace ampotis::detail::shallow_water::doubts_test
