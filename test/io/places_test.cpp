#include <ampotis/io/local_files.hpp>

#include "surveys.hpp"

#ifdef AMPOTIS_WITH_GDAL
namespace ampotis::detail::places_test {

using namespace surveys;

void change_tiff(const std::string& file, const std::function<void(GDALDataset&)>& change) {
  const GDALDatasetUniquePtr dataset(GDALDataset::Open(file.c_str(), GDAL_OF_UPDATE));
  change(*dataset);
}

/// Each pixel must be found where `place_of` puts its column and row.
void expect_pixels_at(const LocalFiles& files, const std::string& file, const Lattice& cells,
                      const std::function<Point(int, int)>& place_of) {
  const Field field = files.raster(elevations(file));
  for (int j = 0; j < cells.ny; j += 3) {
    for (int i = 0; i < cells.nx; i += 2) EXPECT_NEAR(field.at(place_of(i, j)), bed(i, j), 2e-3);
  }
}

TEST(Places, ARotatedOrMirroredRasterLiesWhereItsTransformSays) {
  const ScratchFolder folder;
  const Lattice cells{500050, 4100050, 100, 100, 12, 10};
  for (const auto& [degrees, mirror] : {std::pair{27, 1}, {100, 1}, {-60, -1}, {180, -1}}) {
    const double c = 100 * std::cos(degrees * M_PI / 180), s = 100 * std::sin(degrees * M_PI / 180);
    std::array<double, 6> map{5e5, c, -mirror * s, 41e5, s, mirror * c};
    const std::string file = geotiff(folder.path() / "a.tif", cells, 32610, false);
    change_tiff(file, [&](GDALDataset& dataset) { dataset.SetGeoTransform(map.data()); });
    expect_pixels_at(LocalFiles(folder.path()), file, cells, [&](int i, int j) {
      return Point{map[0] + (i + 0.5) * map[1] + (j + 0.5) * map[2],
                   map[3] + (i + 0.5) * map[4] + (j + 0.5) * map[5]};
    });
  }
}

TEST(Places, ACurvilinearRasterLiesAtItsLongitudesAndLatitudes) {
  const ScratchFolder folder;
  const Lattice cells{0, 0, 1, 1, 14, 10};
  // A fan across the date line.
  const auto degrees = [](int i, int j) {
    return Point{179.9 + (0.3 + 0.02 * j) * std::cos(0.08 * i),
                 -18 + (0.3 + 0.02 * j) * std::sin(0.08 * i)};
  };
  const std::string file = netcdf_grid(folder.path() / "fan.nc", cells, {});
  int id = 0;
  nc_open(file.c_str(), NC_WRITE, &id);
  for (const auto& [name, axis] : {std::pair{"lon_rho", &Point::x}, {"lat_rho", &Point::y}}) {
    std::vector<double> values;
    for (int k = 0; k < cells.size(); ++k)
      values.push_back(std::remainder(degrees(k % cells.nx, k / cells.nx).*axis, 360));
    int variable = 0;
    nc_def_var(id, name, NC_DOUBLE, 2, std::array{0, 1}.data(), &variable);
    nc_put_var_double(id, variable, values.data());
  }
  nc_close(id);
  const LocalFiles files(folder.path());
  expect_pixels_at(files, file, cells, [&](int i, int j) {
    return files.coordinate_system()->to_metres(degrees(i, j));
  });
}

// The Paris meridian is 2.33722917 degrees east of Greenwich; its datum lies about 50 m off.
TEST(Places, GradsFromParisAreDegreesFromGreenwich) {
  const ScratchFolder folder;
  const LocalFiles files(folder.path());
  const Field field =
      files.raster(elevations(geotiff(folder.path() / "a.tif", {-4, 52, 0.1, 0.1, 5, 5}, 4807)));
  EXPECT_NEAR(field.at(files.coordinate_system()->to_metres({-3.8 * 0.9 + 2.33723, 52.2 * 0.9})),
              bed(2, 2), 0.02);
}

TEST(Places, AxesAndHeightsInFeetBecomeMetres) {
  const ScratchFolder folder;
  constexpr double foot = 1200.0 / 3937;
  const Lattice cells{6e6, 21e5, 300, 300, 6, 4};
  const std::string file = geotiff(folder.path() / "a.tif", cells, 2227);
  change_tiff(file, [](GDALDataset& dataset) {
    OGRSpatialReference system;
    system.SetFromUserInput("EPSG:2227+6360");
    dataset.SetSpatialRef(&system);
  });
  EXPECT_NEAR(
      LocalFiles(folder.path()).raster(elevations(file)).at({foot * cells.x(3), foot * cells.y(2)}),
      foot * bed(3, 2), 1e-4);
}

TEST(Places, TheDefaultGridKeepsAllEnclosedWater) {
  const ScratchFolder folder;
  // The lake's wide southern end lies outside the upright rectangle within the raster.
  std::string text = "ncols 60\nnrows 60\nxllcorner 10\nyllcorner 60\ncellsize 0.1\n";
  for (int k = 0; k < 3600; ++k)
    text += k / 60 > 50 && k / 60 < 59 && k % 60 > 0 && k % 60 < 59 ? "-9 " : "5 ";
  const Solution run = solve(deck_of({"Problem=Shallow Water", "Grid/Coordinate System=EPSG:4326",
                                      "Physics/Bed/File=" + folder.write("lake.asc", text),
                                      "Physics/Linear Drag=lat > 50 && lon < 20 ? 1e-3 : -1"}));
  double area = 0;
  for (const double share : run.field("water_share"))
    area += std::isnan(share) ? 0 : share * run.points.dx * run.points.dy;
  // A degree at 60.5 degrees north is 54959 m of longitude and 111421 m of latitude.
  EXPECT_NEAR(area / (5.8 * 54959 * 0.8 * 111421), 1, 0.005);
}

TEST(Places, AFormulaInDegreesNeedsAPlace) {
  EXPECT_THAT(refusal(example("shallow_water/channel.xml", {"Physics/Manning=lat/1000"})),
              HasSubstr("Coordinate System"));
}

}  // namespace ampotis::detail::places_test
#endif
