// Channels and dikes that are narrower than a cell.
#include <ampotis/core/detail/kokkos.hpp>

#include "../shallow_water/cases.hpp"

namespace ampotis::detail::shallow_water::narrows_test {

using namespace cases;
using ::testing::Not;

/// A raster of 4000 by 2000 m in pixels of 25 m.
std::string survey(const ScratchFolder& folder, const std::function<double(double, double)>& bed) {
  std::string text = "ncols 160\nnrows 80\nxllcorner 0\nyllcorner 0\ncellsize 25\n";
  for (int j = 79; j >= 0; --j) {
    for (int i = 0; i < 160; ++i) text += concat(bed(25 * (i + 0.5), 25 * (j + 0.5)), " ");
    text += "\n";
  }
  return "Physics/Bed/File=" + folder.write("bed.asc", text);
}

Settings sea_to_the_west() {
  return {"Problem=Shallow Water",
          "Grid/X Range={0,4000}",
          "Grid/Y Range={0,2000}",
          "Grid/Cells={20,10}",
          "Time/Period=20000",
          "Time/Levels=11",
          "Physics/Manning=0.03",
          "Boundaries/Sea/Side=West",
          "Boundaries/Sea/Elevation=0.5*cos(2*pi*t/20000)",
          "Output/Probes/east={3700,1000}"};
}

std::complex<double> tide_in_the_east(const Settings& settings) {
  const Summary summary = solved(settings).summary;
  return std::polar(summary.number("probes/east/elevation/amplitude/0"),
                    summary.number("probes/east/elevation/phase/0") * pi / 180);
}

TEST(Narrows, AChannelAQuarterOfACellWideFeedsItsLagoonAsOnAFineGrid) {
  const ScratchFolder folder;
  const Settings lagoon = sea_to_the_west() + Settings{"Physics/Advection=false"};
  const std::string formula = "Physics/Bed=abs(x - 1800) < 1200 && abs(y - 1075) > 25 ? 4 : -3";
  const std::string raster = survey(folder, [](double x, double y) {
    return std::abs(x - 1800) < 1200 && std::abs(y - 1075) > 25 ? 4 : -3;
  });
  const std::complex<double> fine =
      tide_in_the_east(lagoon + Settings{formula, "Grid/Cells={80,80}"});
  EXPECT_GT(std::abs(fine - 0.5), 0.3);
  EXPECT_GT(std::abs(fine), 0.15);
  for (const std::string& bed : {formula, raster}) {
    for (const Settings& method : {Settings{}, {"Physics/Drying=true", "Time/Levels=64"}})
      EXPECT_LT(std::abs(tide_in_the_east(lagoon + method + Settings{bed}) - fine), 0.02) << bed;
  }
}

TEST(ParallelNarrows, ADikeOnePixelWideHolds) {
  const ScratchFolder folder;
  for (const double slant : {0.0, 0.37, 1.0}) {
    const std::string raster = survey(folder, [&](double x, double y) {
      const double beyond = x - 2060 - slant * (y - 1000);
      return beyond >= 0 && beyond < 25 ? 2 : -5;
    });
    const Settings two_seas = sea_to_the_west() + Settings{raster, "Boundaries/Polder/Side=East",
                                                           "Boundaries/Polder/Elevation=0"};
    for (const Settings& method : {Settings{},
                                   {"Solver/Method=Marching", "Physics/Linear Drag=1e-3"},
                                   {"Physics/Drying=true", "Time/Levels=32"}}) {
      const Summary summary = solved(two_seas + method).summary;
      EXPECT_LT(summary.number("results/inflow/Polder/amplitude/0"), 1e-3) << slant;
      // The sea fills what lies before the dike.
      EXPECT_NEAR(
          summary.number("results/inflow/Sea/amplitude/0") / (0.5 * 2 * pi / 20000 * 2060 * 2000),
          1, 0.04)
          << slant;
    }
  }
}

TEST(Narrows, TwoChannelsInOneRowOfCellsAreNamed) {
  const Settings twins =
      sea_to_the_west() +
      Settings{"Physics/Bed=abs(x - 2000) < 1000 && abs(abs(y - 1100) - 55) > 20 ? 4 : -3"};
  const Solution coarse = solved(twins);
  EXPECT_THAT(coarse.warnings, Contains(AllOf(HasSubstr("separate waters"), HasSubstr("Cells"))));
  EXPECT_GT(coarse.summary.number("results/joined_cells"), 0);
  EXPECT_THAT(solved(twins + Settings{"Grid/Cells={20,40}"}).warnings,
              Not(Contains(HasSubstr("separate waters"))));
}

TEST(ParallelNarrows, AnyRanksCutTheCellsAlike) {
  const ScratchFolder folder;
  const Settings islands =
      sea_to_the_west() + Settings{"Physics/Minimum Depth=1.5", "Physics/Coriolis=1e-4",
                                   survey(folder, [](double x, double y) {
                                     return -2 +
                                            3 * std::sin(x / 170) * std::sin(y / 130 + x / 900);
                                   })};
  for (const Settings& method :
       {Settings{"Solver/Tolerance=1e-11"},
        {"Time=", "Time/End=5000", "Time/Steps=2"},
        {"Time=", "Time/End=5000", "Time/Steps=20", "Physics/Drying=true"}}) {
    const Solution alone = solved(islands + method, MPI_COMM_SELF),
                   shared = solved(islands + method);
    for (const char* const field : {"elevation", "u", "v"})
      EXPECT_LT(largest_difference(alone.field(field), shared.field(field)), 1e-6) << field;
  }
}

}  // namespace ampotis::detail::shallow_water::narrows_test
