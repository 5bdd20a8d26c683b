#include "surveys.hpp"

#ifdef AMPOTIS_WITH_GDAL
namespace ampotis::detail::degrees_test {

using namespace surveys;

/// 0.24 by 0.16 degrees, across the prime meridian at 50 degrees north.
const Lattice channel{-0.135, 49.925, 0.01, 0.01, 24, 16};
const Lattice utm{500050, 4100050, 100, 100, 12, 8};

Settings tide_over(const std::string& file) {
  return {"Problem=Shallow Water",    "Physics/Bed/File=" + file,
          "Physics/Linear Drag=1e-3", "Physics/Advection=false",
          "Time/Period=6000",         "Time/Levels=5",
          "Boundaries/Sea/Side=West", "Boundaries/Sea/Elevation=0.01*cos(2*pi*t/6000)"};
}

NetcdfForm in_degrees() {
  NetcdfForm form;
  form.in_degrees = true;
  return form;
}

TEST(Degrees, TwinsGiveTheSameTide) {
  const ScratchFolder folder;
  Lattice eastern = channel;
  eastern.x0 += 360;
  NetcdfForm wrapped = in_degrees(), depths = in_degrees();
  wrapped.x_as = [](double x) { return x < 0 ? x + 360 : x; };
  depths.north_up = true;
  depths.scale = -1;
  depths.attributes = {{"positive", "down"}};
  const auto run = [](const std::string& file, const std::string& longitude) {
    return solve(deck_of(tide_over(file) + Settings{"Output/Probes/p={" + longitude + ", 50.03}"}));
  };
  const Solution first = run(netcdf_grid(folder.path() / "a.nc", channel, in_degrees()), "-0.05");
  ASSERT_TRUE(first.report.converged);
  EXPECT_THAT(first.warnings, IsEmpty());
  for (const std::string& file :
       {netcdf_grid(folder.path() / "b.nc", eastern, in_degrees()),
        netcdf_grid(folder.path() / "c.nc", channel, wrapped),
        netcdf_grid(folder.path() / "d.nc", channel, depths),
        geotiff(folder.path() / "e.tif", channel, 4326),
        folder.write("f.asc", ascii_grid(channel, true)),
        folder.write("g.tt2", geoclaw_grid(eastern)),
        folder.write("h.csv", "lon,lat,z\n" + point_rows(channel, ','))}) {
    SCOPED_TRACE(file);
    const Solution twin = run(file, "359.95");
    EXPECT_LT(largest_difference(twin.field("elevation"), first.field("elevation")), 1e-9);
    const char* const phase = "probes/p/elevation/phase/0";
    EXPECT_NEAR(twin.summary.number(phase), first.summary.number(phase), 1e-6);
  }
}

// A degree at 50 degrees north is 71696 m of longitude and 111229 m of latitude.
TEST(Degrees, CellsHaveTheirSizeOnTheGround) {
  const ScratchFolder folder;
  const Lattice cells =
      solve(deck_of(tide_over(geotiff(folder.path() / "a.tif", channel, 4326)))).points;
  EXPECT_EQ(cells.nx, 24);
  EXPECT_NEAR(cells.dx, 717, 2);
  EXPECT_NEAR(cells.dy, 1112, 2);
}

TEST(Degrees, CoriolisFollowsTheLatitude) {
  const ScratchFolder folder;
  const Settings deck = tide_over(geotiff(folder.path() / "a.tif", channel, 4326));
  const auto elevation = [](const Settings& settings) {
    return solve(deck_of(settings)).field("elevation");
  };
  const std::vector<double> by_latitude = elevation(deck);
  const double rotation =
      largest_difference(by_latitude, elevation(deck + Settings{"Physics/Coriolis=0"}));
  EXPECT_LT(
      largest_difference(by_latitude, elevation(deck + Settings{"Physics/Coriolis=1.1172e-4"})),
      2e-3 * rotation);

  // A grid in metres has none unless asked; this one lies at 37.05 degrees north.
  const Settings metres = tide_over(geotiff(folder.path() / "b.tif", utm, 32610));
  const std::vector<double> asked =
      elevation(metres + Settings{"Physics/Coriolis From Latitude=true"});
  EXPECT_LT(largest_difference(asked, elevation(metres + Settings{"Physics/Coriolis=8.787e-5"})),
            2e-3 * largest_difference(asked, elevation(metres)));
}

/// The bed that GDAL finds in a solution at a longitude and a latitude.
double bed_by_gdal(const std::filesystem::path& solution, Point degrees) {
  const GDALDatasetUniquePtr dataset(
      GDALDataset::Open(("NETCDF:\"" + solution.string() + "\":bed").c_str(), GDAL_OF_RASTER));
  if (!dataset || dataset->GetSpatialRef() == nullptr) return NAN;
  OGRSpatialReference earth;
  earth.SetWellKnownGeogCS("CRS84");
  const std::unique_ptr<OGRCoordinateTransformation> project(
      OGRCreateCoordinateTransformation(&earth, dataset->GetSpatialRef()));
  project->Transform(1, &degrees.x, &degrees.y);
  std::array<double, 6> to{};
  dataset->GetGeoTransform(to.data());
  double value = NAN;
  EXPECT_EQ(
      dataset->GetRasterBand(1)->RasterIO(GF_Read, static_cast<int>((degrees.x - to[0]) / to[1]),
                                          static_cast<int>((degrees.y - to[3]) / to[5]), 1, 1,
                                          &value, 1, 1, GDT_Float64, 0, 0),
      CE_None);
  return value;
}

TEST(Degrees, ResultsOpenInTheRightPlace) {
  const ScratchFolder folder;
  const Settings deck = tide_over(netcdf_grid(folder.path() / "a.nc", channel, in_degrees()));
  for (const Settings& system :
       {Settings{}, Settings{"Grid/Coordinate System=EPSG:32631", "Grid/Cells={96,64}"}}) {
    Log log;
    Timers timers;
    Summary summary;
    Context context{Communicator(MPI_COMM_WORLD), log, timers, summary};
    run_deck(deck_of(deck + system), context, folder.path());
    const std::filesystem::path file = folder.path() / "solution.nc";
    EXPECT_NEAR(bed_by_gdal(file, {channel.x(3), channel.y(12)}), bed(3, 12), 0.12);
    EXPECT_NEAR(bed_by_gdal(file, {channel.x(21), channel.y(3)}), bed(21, 3), 0.12);
    const Raster longitudes = read_raster({file, "lon"}), latitudes = read_raster({file, "lat"});
    EXPECT_NEAR(longitudes.values.front(), channel.x0, 0.011);
    EXPECT_NEAR(latitudes.values.back(), channel.y(15), 0.011);
  }
}

TEST(Degrees, RangesCutAWindowAlsoAcrossTheSeamOfAGlobe) {
  const ScratchFolder folder;
  const Lattice globe{0.5, -59.5, 1, 1, 360, 120};
  const std::string file = netcdf_grid(folder.path() / "globe.nc", globe, in_degrees());
  const Settings deck{"Problem=Shallow Water", "Physics/Bed/File=" + file,
                      "Physics/Bed/Offset=-500"};
  EXPECT_THAT(refusal(deck_of(deck)), HasSubstr("too much of the Earth"));
  const Solution window =
      solve(deck_of(deck + Settings{"Grid/X Range={-2,2}", "Grid/Y Range={0,1}"}));
  EXPECT_LT(largest_difference(window.field("bed"), {bed(358, 60) - 500, bed(359, 60) - 500,
                                                     bed(0, 60) - 500, bed(1, 60) - 500}),
            0.1);
}

TEST(Degrees, BoundariesAndProbeFilesMayBeInDegrees) {
  const ScratchFolder folder;
  const Solution solution = solve(deck_of(
      tide_over(geotiff(folder.path() / "a.tif", channel, 4326)) +
      Settings{"Boundaries/Sea/Line={-0.1, 49.9, -0.1, 50.1}", "Boundaries/River/Side=East",
               "Boundaries/River/Discharge=1", "Boundaries/River/Range={50, 50.02}",
               "Output/Probes/deck={0.02, 49.96}",
               "Output/Probe File=" +
                   folder.write("p.csv", "name,x,y,lon,lat\nfile,710000,5540000,0.02,49.96\n")}));
  EXPECT_EQ(solution.summary.number("results/water_cells"), 20 * 16);
  EXPECT_EQ(solution.summary.number("probes/file/u/max"),
            solution.summary.number("probes/deck/u/max"));
  const std::vector<double>& u = solution.field("u_mean");
  const auto east_edge = [&](int j) { return -u[solution.points.box().offset(23, j)]; };
  EXPECT_GT(std::min(east_edge(8), east_edge(9)), 2 * std::max(east_edge(7), east_edge(10)));
}

TEST(Degrees, AreRefusedOnAGridInMetres) {
  const ScratchFolder folder;
  const std::string plain = folder.write("a.asc", ascii_grid(utm, true));
  for (const std::string& file : {plain, geotiff(folder.path() / "a.tif", utm, 32610)}) {
    for (const Settings& degrees :
         std::vector<Settings>{{"Output/Probes/p={-122.99, 37.05}"},
                               {"Boundaries/Sea/Range={37.04, 37.05}"},
                               {"Boundaries/Sea/Line={-122.99, 37, -122.99, 37.1}"},
                               {"Grid/X Range={-123, -122.9}", "Grid/Y Range={37, 37.1}"}}) {
      EXPECT_THAT(refusal(deck_of(tide_over(file) + degrees)),
                  AllOf(HasSubstr("degrees"), HasSubstr("metres")));
    }
  }
  // Columns that say that they are degrees need only the grid's place.
  const Settings titled =
      tide_over(plain) +
      Settings{"Output/Probe File=" + folder.write("p.csv", "name,lon,lat\np,-122.99,37.05\n")};
  EXPECT_THAT(refusal(deck_of(titled)), HasSubstr("set Grid/Coordinate System"));
  EXPECT_EQ(refusal(deck_of(titled + Settings{"Grid/Coordinate System=EPSG:32610"})), "accepted");
  EXPECT_THAT(refusal(deck_of(tide_over(plain) +
                              Settings{"Physics/Manning/File=" +
                                       geotiff(folder.path() / "n.tif", channel, 4326)})),
              HasSubstr("n.tif is in degrees, but the grid is in metres"));
}

TEST(Degrees, AGuessIsSaidAndCanBeOverruled) {
  const ScratchFolder folder;
  const RasterRequest harbour = elevations(folder.write("a.tt2", geoclaw_grid(channel)));
  EXPECT_THAT(read_raster(harbour).warnings, Contains(HasSubstr("taken to be in degrees")));
  const Settings deck{"Problem=Shallow Water", "Physics/Bed/File=" + harbour.file};
  EXPECT_NEAR(solve(deck_of(deck + Settings{"Grid/Coordinate System=None"})).points.dx, 0.01,
              1e-12);
  RasterRequest flume =
      elevations(folder.write("b.asc", ascii_grid({0, 0, 0.25, 0.25, 20, 4}, false)));
  flume.scale = 0.01;
  EXPECT_EQ(read_raster(flume).system, "");
}

TEST(Degrees, FalseMetresAreNoticed) {
  const ScratchFolder folder;
  const Settings web =
      tide_over(geotiff(folder.path() / "web.tif", {0, 8399738, 100, 100, 12, 8}, 3857));
  EXPECT_THAT(solve(deck_of(web)).warnings, Contains(HasSubstr("0.501 m on the ground")));
  const Settings feet =
      tide_over(geotiff(folder.path() / "feet.tif", {6e6, 2.1e6, 100, 100, 12, 8}, 2227));
  EXPECT_THAT(solve(deck_of(feet)).warnings, Contains(HasSubstr("axes in another unit")));
  EXPECT_NEAR(solve(deck_of(feet + Settings{"Grid/Coordinate System=EPSG:4326"})).points.dx, 30.48,
              0.8);
}

}  // namespace ampotis::detail::degrees_test
#endif
