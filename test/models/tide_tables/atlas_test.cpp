#include <ampotis/core/error.hpp>
#include <ampotis/io/local_files.hpp>

#include "atlas_files.hpp"

namespace ampotis::detail::shallow_water::atlas_test {

using namespace atlas_files;

/// Linear across Greenwich, where M2's phase also passes 0. The coast is at 52 degrees north, and
/// M4 is less than half a millimetre west of Greenwich.
std::complex<double> sea(const std::string& name, Point at) {
  const double east = std::remainder(at.x, 360);
  if (at.y > 52.1 || std::abs(east) > 20) return {NAN, NAN};
  if (name == "M4") return east <= 0 ? 1e-4 : 0.02;
  return name == "M2" ? std::complex(1 + 0.2 * (at.y - 51), 0.3 * east)
                      : std::complex(-0.1, 0.2 + 0.05 * east);
}

class TideAtlas : public ::testing::Test {
 protected:
  [[nodiscard]] std::filesystem::path at(const std::string& name) const {
    return folder_.path() / name;
  }
  /// Returns how a deck names each.
  [[nodiscard]] std::vector<std::string> write_all() const {
    for (const std::string name : {"M2", "S1", "M4"}) {
      write_tpxo_atlas(at("tpxo/h_" + lower_case(name) + "_tpxo9_atlas_30_v5.nc"), name, sea);
      write_fes(at("fes/" + lower_case(name) + "_fes2022.nc"), name, sea);
      write_fes(at("eot/" + name + "_ocean_eot20.nc"), name, sea, true);
      write_fes(at("eot/" + name + "_load_eot20.nc"), "M4", sea, true);
    }
    { const AtlasWriter without_elevations(at("tpxo/grid_tpxo9_atlas_30_v5.nc"), 0.5, 720, true); }
    write_tpxo_model(at("h_tpxo9.v1.nc"), {"S1", "M2", "M4"}, sea);
    write_tmd(at("tmd_tpxo.nc"), {"M4", "M2", "S1"}, sea);
    return {at("tpxo"), at("h_tpxo9.v1.nc"), at("fes"), at("eot/*_ocean_*.nc"), at("tmd_tpxo.nc")};
  }
  static std::vector<AtlasTide> read(const std::string& files, const std::vector<Point>& degrees) {
    const auto known = [](const std::string& word) {
      return word.size() == 2 ? lower_case(word) : "";
    };
    return LocalFiles("").tide_atlas({files, degrees, known, {}});
  }

 private:
  ScratchFolder folder_;
};

TEST_F(TideAtlas, EachLayoutGivesTheSameConstants) {
  const std::vector<Point> places{{-0.8, 50.3}, {-0.2, 51.1}, {0.2, 50.9}, {359.9, 49},
                                  {-1, 52.3},   {-1, 53},     {-1, 53.9}};
  for (const std::string& files : write_all()) {
    SCOPED_TRACE(files);
    std::map<std::string, AtlasTide> tides;
    for (const AtlasTide& tide : read(files, places)) tides[tide.name] = tide;
    ASSERT_EQ(tides.size(), 3);
    const AtlasTide& m2 = tides["m2"];
    for (int k = 0; k < 4; ++k) {
      EXPECT_LT(std::abs(m2.constants.at(k) - sea("M2", places[k])), 1e-6);
      EXPECT_LT(std::abs(tides["s1"].constants.at(k) - sea("S1", places[k])), 1e-6);
    }
    EXPECT_LT(std::abs(tides["m4"].constants.at(0)), 2e-4);
    for (const int k : {4, 5}) EXPECT_LT(std::abs(m2.constants[k] - sea("M2", {-1, 52})), 1e-6);
    EXPECT_EQ(m2.distances[4], 0);
    EXPECT_NEAR(m2.distances[5], 111e3, 1e3);
    EXPECT_TRUE(std::isnan(m2.constants[6].real()));
  }
}

#ifdef AMPOTIS_WITH_GDAL
/// A deep strip whose southern edge runs across Greenwich.
Settings strip(const std::string& atlas, double south = 50.5) {
  return {"Problem=Shallow Water",
          "Grid/Coordinate System=EPSG:4326",
          "Grid/X Range={-0.3,0.3}",
          concat("Grid/Y Range={", south, ",", south + 0.02, "}"),
          "Grid/Cells={24,2}",
          "Physics/Bed=-200",
          "Physics/Linear Drag=1e-3",
          "Physics/Coriolis=0",
          "Physics/Advection=false",
          "Boundaries/Sea/Side=South",
          "Boundaries/Sea/Tide Atlas=" + atlas,
          "Boundaries/Sea/Constituents=M2",
          "Time/Period=44714.16",
          "Time/Levels=5",
          concat("Output/Probes/west={-0.15,", south + 0.005, "}"),
          concat("Output/Probes/east={0.15,", south + 0.005, "}")};
}

std::complex<double> found(const Solution& solution, const std::string& probe) {
  const Summary& level = solution.summary.at("probes/" + probe + "/elevation");
  return lagging(level.number("amplitude/0"), level.number("phase/0"));
}

TEST_F(TideAtlas, DrivesABoundary) {
  for (const std::string& files : write_all()) {
    const Solution solution = solved(strip(files));
    EXPECT_LT(std::abs(found(solution, "west") - sea("M2", {-0.15, 50.5})), 2e-3) << files;
    EXPECT_LT(std::abs(found(solution, "east") - sea("M2", {0.15, 50.5})), 2e-3) << files;
    EXPECT_THAT(solution.warnings, IsEmpty());
    // TPXO counts S1 from 18:00, and the others from noon.
    const Solution daily =
        solved(strip(files) + Settings{"Boundaries/Sea/Constituents=S1", "Time/Period=86400"});
    const double shift = files.find("tpxo") == std::string::npos ? 0 : 90;
    EXPECT_LT(std::abs(found(daily, "east") - sea("S1", {0.15, 50.5}) * lagging(1, shift)), 1e-3);
  }
}

TEST_F(TideAtlas, FaultsAreNamed) {
  const std::string fes = write_all()[2];
  const auto refused = [](const Settings& settings) { return refusal(deck_of(settings)); };
  EXPECT_THAT(solved(strip(fes, 52.8)).warnings, Contains(HasSubstr("is land in the atlas")));
  EXPECT_THAT(refused(strip(fes, 60)),
              AllOf(HasSubstr("Sea/Tide Atlas"), HasSubstr("no water near")));
  EXPECT_THAT(refused(strip(fes) + Settings{"Boundaries/Sea/Constituents=K1"}),
              HasSubstr("has no K1, only M2, M4, S1"));
  EXPECT_THAT(refused(strip(at("eot"))), HasSubstr("both give M2"));
  EXPECT_THAT(refused(strip(at("none/*.nc"))), HasSubstr("is no file or folder"));
  write_fes(at("odd/m2.nc"), "M2", sea, false, "");
  EXPECT_THAT(refused(strip(at("odd"))), HasSubstr("m2.nc: amplitude has the units \"\""));
  write_fes(at("tide.nc"), "M2", sea);
  EXPECT_THAT(refused(strip(at("tide.nc"))), HasSubstr("no known constituent in tide.nc"));
}
#endif

TEST_F(TideAtlas, NeedsTheGridsPlace) {
  EXPECT_THAT(refusal(deck_of(dock() + Settings{"Boundaries/Sea/Tide Atlas=fes"})),
              HasSubstr("set Grid/Coordinate System"));
}

}  // namespace ampotis::detail::shallow_water::atlas_test
