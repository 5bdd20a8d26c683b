#include <fstream>

#include "cases.hpp"

namespace ampotis::detail::shallow_water::input_test {

using namespace cases;

std::string refused(const Settings& changes) { return refusal(deck_of(bay() + changes)); }

TEST(ParallelInput, RefusesForcingThatDoesNotRepeat) {
  EXPECT_THAT(refused({"Boundaries/Strait/Elevation=cos(2*pi*t/19000)"}),
              AllOf(HasSubstr("Boundaries/Strait/Elevation"), HasSubstr("does not repeat")));
  EXPECT_THAT(refused({"Physics/Ground Motion=x > 11000 ? t/1e6 : 0"}),
              HasSubstr("Ground Motion: does not repeat"));
  EXPECT_THAT(refused({"Time="}), HasSubstr("needs a Period"));
}

TEST(ParallelInput, AFaultOnOneRankIsRefusedOnAll) {
  EXPECT_THAT(refused({"Physics/Viscosity=x + y > 20500 ? -1 : 1"}),
              AllOf(HasSubstr("Physics/Viscosity"), HasSubstr("negative")));
}

TEST(Input, NamesTheEntryAndTheCause) {
  EXPECT_THAT(refused({"Physics/Bed=5"}), AllOf(HasSubstr("Physics/Bed"), HasSubstr("sign")));
  EXPECT_THAT(refused({"Physics/Bed="}), HasSubstr("Physics/Bed: is missing"));
  EXPECT_THAT(refused({"Physics/Manning=t"}), HasSubstr("must not depend on t"));
  EXPECT_THAT(refused({"Physics/Minimum Depth=0", "Physics/Land Above=2"}),
              HasSubstr("set a Minimum Depth"));
  EXPECT_THAT(refused({"Boundaries/Sea/Discharge=1"}),
              HasSubstr("either an Elevation or a Discharge"));
  EXPECT_THAT(refused({"Boundaries/River/Range={37.7,-122}"}), HasSubstr("low < high"));
  EXPECT_THAT(refused({"Physics/Bed=x < 500 ? 1 : -5"}),
              HasSubstr("Boundaries/Sea: touches no water"));
  EXPECT_THAT(refused({"Output/Probes/far={-122,37}"}), HasSubstr("outside the grid"));
  EXPECT_THAT(refused({"Time/End=5", "Time/Steps=1"}), HasSubstr("not both"));
  EXPECT_THAT(refused({"Solver/Decomposition={2,2,2}"}), HasSubstr("product of 1"));
}

TEST(ParallelInput, ReportsPondsAndProbesOnLand) {
  const Solution solution = solved(bay() + Settings{"Output/Probes/island={5750,4000}"});
  EXPECT_EQ(solution.summary.number("results/removed_ponds"), 1);
  EXPECT_THAT(solution.warnings,
              AllOf(Contains(HasSubstr("removed 1 pond")),
                    Contains(AllOf(HasSubstr("\"island\" is on land"), HasSubstr(" m away")))));
  EXPECT_NEAR(solution.summary.number("probes/island/elevation/max"), 0.4, 0.05);
}

TEST(Files, AnUnconvergedIterateIsWrittenAndMarked) {
  const ScratchFolder folder;
  Log log;
  Timers timers;
  Summary summary;
  Context context{Communicator(MPI_COMM_WORLD), log, timers, summary};
  EXPECT_FALSE(
      run_deck(deck_of(bay() + Settings{"Solver/Maximum Iterations=1"}), context, folder.path())
          .converged);
  const auto contents = [&](const char* name) {
    return concat(std::ifstream(folder.path() / name).rdbuf());
  };
  EXPECT_THAT(contents("summary.json"),
              AllOf(HasSubstr("\"converged\": false"), HasSubstr("iteration limit")));
  EXPECT_NE(contents("solution.nc").find("NOT CONVERGED"), std::string::npos);
}

TEST(Input, TheGridDefaultsToTheRasters) {
  const ScratchFolder folder;
  const std::string file = folder.write("bed.asc",
                                        "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 0\ncellsize "
                                        "50\nNODATA_value -9\n400 -9 400\n300 300 300\n");
  const Solution solution = solved(
      Settings{"Problem=Shallow Water", "Physics/Bed/File=" + file, "Physics/Bed/Scale=-0.01"});
  EXPECT_EQ(solution.points.x0, 125);
  EXPECT_EQ(solution.field("bed")[0], -3);
  EXPECT_EQ(solution.field("bed")[5], -4);
  // The coast cuts two corners off the pixel without data.
  EXPECT_LE(solution.field("water_share")[4], 0.5);
}

Settings over_raster(const ScratchFolder& folder, const std::string& rows) {
  return {"Problem=Shallow Water", "Boundaries/Sea/Side=West", "Boundaries/Sea/Elevation=0",
          "Physics/Bed/File=" +
              folder.write(
                  "bed.asc",
                  "ncols 7\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 100\nNODATA_value 99\n" +
                      rows)};
}

// Of three patches without data, one is in open water, one on a shore and one at the grid's edge.
TEST(Input, ReportsAHoleInOpenWater) {
  const ScratchFolder folder;
  const Solution solution = solved(
      over_raster(folder, "-9 -9 -9 1 -9 -9 99\n-9 99 -7 -9 99 -9 -9\n-9 -9 -9 -9 -9 -9 -9\n"));
  EXPECT_EQ(solution.summary.number("results/data_holes"), 1);
  EXPECT_THAT(solution.warnings,
              Contains(AllOf(HasSubstr("1 hole in open water"), HasSubstr("(150, 150) in 7 m"))));
}

TEST(Input, SuggestsTheSignOfTheBed) {
  const ScratchFolder folder;
  for (const std::string row : {"9 8 7 6 5 4 3\n", "9 8 7 6 5 -1 -2\n"}) {
    const Settings depths = over_raster(folder, concat(row, row, row));
    EXPECT_THAT(refusal(deck_of(depths)), AllOf(HasSubstr("sign"), HasSubstr("Scale = -1")));
    EXPECT_EQ(refusal(deck_of(depths + Settings{"Physics/Bed/Scale=-1"})), "accepted");
  }
  EXPECT_THAT(refused({"Physics/Bed=5", "Physics/Drying=true",
                       "Physics/Minimum Depth=", "Boundaries/River="}),
              HasSubstr("sign"));
}

}  // namespace ampotis::detail::shallow_water::input_test
