#include <arpa/inet.h>
#include <unistd.h>

#include <ampotis/io/raster_formats.hpp>
#include <random>

#include "surveys.hpp"

namespace ampotis::detail::survey_files_test {

using namespace surveys;

const Lattice cells{500050, 4100050, 100, 100, 5, 4};

void expect_the_survey(const std::string& file) {
  SCOPED_TRACE(file);
  const Raster raster = read_raster(elevations(file));
  EXPECT_LT(largest_difference(raster.values, beds(cells)), 1e-12);
  EXPECT_LT(largest_difference({raster.cells.x0, raster.cells.y0, raster.cells.dx, raster.cells.dy},
                               {cells.x0, cells.y0, cells.dx, cells.dy}),
            1e-8);
  EXPECT_THAT(raster.warnings, IsEmpty());
}

std::string with(std::string text, char old, const std::string& by) {
  for (std::size_t at = text.find(old); at != std::string::npos;
       at = text.find(old, at + by.size())) {
    text.replace(at, 1, by);
  }
  return text;
}

TEST(SurveyFiles, TextTwinsAgree) {
  const ScratchFolder folder;
  const std::string corner = ascii_grid(cells, true);
  std::string wide = "\xFF\xFE";
  for (const char letter : corner) wide += {letter, '\0'};
  for (const auto& [name, text] : std::map<std::string, std::string>{
           {"corner.asc", corner},
           {"centre.asc", ascii_grid(cells, false)},
           {"windows.txt", "\xEF\xBB\xBF" + with(with(corner, '\n', "\r\n"), 'n', "N")},
           {"wide.asc", wide},
           {"commas.asc", with(corner, '.', ",")},
           {"geoclaw.tt2", geoclaw_grid(cells)},
           {"bare.xyz", point_rows(cells, ' ')},
           {"titled.xya", "x,y,elevation\r\n" + point_rows(cells, ',')},
           {"sheet.csv",
            "Survey 1998\n\nEasting;Northing;Z (m)\n" + with(point_rows(cells, ';'), '.', ",")}}) {
    expect_the_survey(folder.write(name, text));
  }
}

TEST(SurveyFiles, NetcdfTwinsAgree) {
  const ScratchFolder folder;
  std::vector<NetcdfForm> forms(7);
  forms[1].north_up = true;
  forms[2].transposed = forms[2].north_up = true;
  forms[3] = {false, false, false, 0.125, -10, true, {}};
  forms[4] = {false, false, false, -1, 0, false, {{"positive", "down"}}};
  forms[5] = {false, false, false, -0.3048, 0, false, {{"positive", "Down"}, {"units", "feet"}}};
  forms[6] = {
      false, false, false, -1, 0, false, {{"standard_name", "sea_floor_depth_below_geoid"}}};
  for (const NetcdfForm& form : forms) {
    expect_the_survey(
        netcdf_grid(folder.path() / concat(&form - forms.data(), ".nc"), cells, form));
  }
}

TEST(SurveyFiles, AScaleOverridesTheFilesDirection) {
  const ScratchFolder folder;
  RasterRequest request =
      elevations(netcdf_grid(folder.path() / "depth.nc", cells,
                             {false, false, false, -1, 0, false, {{"positive", "down"}}}));
  request.scale = -1;
  EXPECT_EQ(read_raster(request).values, beds(cells));
  request.scale = 1;
  EXPECT_THAT(read_raster(request).warnings, Contains(HasSubstr("Scale = -1")));
}

TEST(SurveyFiles, NoDataIsKnownBeforeUnpacking) {
  const ScratchFolder folder;
  const NetcdfForm form{false, false, false, 0.125, bed(0, 0) - 999 * 0.125, true, {}};
  std::vector<double> expected = beds(cells);
  expected[0] = NAN;
  EXPECT_EQ(
      largest_difference(read_raster({netcdf_grid(folder.path() / "a.nc", cells, form), ""}).values,
                         expected),
      0);
  const RasterFile marsh = parse_ascii_grid(
      "NCOLS 3\nNROWS 1\nXLLCORNER 0\nYLLCORNER 0\nCELLSIZE 2\nNODATA_VALUE 999\n999.000 1d-3 "
      "nan\n",
      "a");
  EXPECT_EQ(largest_difference(marsh.read(marsh.cells.box()), {NAN, 1e-3, NAN}), 0);
}

TEST(SurveyFiles, RefusesWhatItWouldMisread) {
  const ScratchFolder folder;
  const std::string grid = ascii_grid(cells, true);
  EXPECT_THAT(complaint(folder.write("a.asc", grid + "1\n")),
              HasSubstr("5 x 4 values, but there are 21"));
  EXPECT_THAT(complaint(folder.write("a.asc", grid + "1O\n")),
              HasSubstr("a.asc:10: \"1O\" is not a number"));
  EXPECT_THAT(complaint(folder.write("a.asc", "xllcenter 0\n" + grid)),
              HasSubstr("either xllcorner or"));
  EXPECT_THAT(complaint(folder.write("a.xyz", "1 2 3 4\n")), HasSubstr("need titles"));
  EXPECT_THAT(complaint(folder.write("a.csv", "x,y,a,b\n1,2,3,4\n")), HasSubstr("one of: a, b"));
  EXPECT_THAT(
      complaint(folder.write(
          "a.asc", "ncols 2\nnrows 1\nxllcorner 1e308\nyllcorner 0\ncellsize 1e308\n1 2\n")),
      HasSubstr("not finite"));
  const std::string cut = netcdf_grid(folder.path() / "cut.nc", {0, 0, 1, 1, 50, 50},
                                      {false, false, false, 0.125, 0, true, {}});
  std::filesystem::resize_file(cut, 4000);
  EXPECT_THAT(complaint(cut), HasSubstr("is cut short"));
  NetcdfForm uneven;
  uneven.x_as = [](double x) { return x == cells.x(2) ? x + 20 : x; };
  EXPECT_THAT(complaint(netcdf_grid(folder.path() / "a.nc", cells, uneven)),
              HasSubstr("x are not evenly spaced"));
  EXPECT_THAT(read_raster(elevations(folder.write("a.asc", "cellvalue 0.01\n" + grid))).warnings,
              Contains(HasSubstr("cellvalue")));
}

TEST(SurveyFiles, RefusesAnAbsurdSizeBeforeReading) {
  const ScratchFolder folder;
  EXPECT_THAT(
      complaint(folder.write(
          "a.asc",
          "ncols 1999999999\nnrows 1999999999\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n")),
      HasSubstr("claims 1999999999 x 1999999999 values, but there are 2"));
  int id = 0, variable = 0;
  std::array<int, 2> axes{};
  nc_create((folder.path() / "a.nc").c_str(), NC_NETCDF4, &id);
  for (int k = 0; k < 2; ++k) {
    nc_def_dim(id, k == 0 ? "y" : "x", 400'000'000, &axes[k]);
    nc_def_var(id, k == 0 ? "y" : "x", NC_DOUBLE, 1, &axes[k], &variable);
  }
  nc_def_var(id, "z", NC_BYTE, 2, axes.data(), &variable);
  nc_close(id);
  EXPECT_THAT(complaint(folder.path() / "a.nc"), HasSubstr("claims 400000000 points along x"));
#ifdef AMPOTIS_WITH_GDAL
  EXPECT_THAT(complaint(geotiff(folder.path() / "a.tif", {0, 0, 1, 1, 900'000, 900'000}, 32610)),
              HasSubstr("claims 900000 x 900000 cells"));
#endif
}

#ifdef AMPOTIS_WITH_GDAL
TEST(SurveyFiles, GeotiffTwinsAgree) {
  const ScratchFolder folder;
  expect_the_survey(geotiff(folder.path() / "north.tif", cells, 32610));
  expect_the_survey(geotiff(folder.path() / "south.tif", cells, 32610, false));
  expect_the_survey(geotiff(folder.path() / "centre.tif", cells, 32610, true, true));
}

// Two patches of a plane, 600 m apart. Each point is sounded twice, too high and too low.
TEST(SurveyFiles, ScatteredPointsAreInterpolatedButNotAcrossGaps) {
  const auto plane = [](double x, double y) { return -5 - x / 100 + y / 400; };
  std::mt19937 random(7);
  std::uniform_real_distribution<double> metres(0, 400);
  std::string text = "x,y,elevation\n";
  for (int k = 0; k < 800; ++k) {
    const double x = metres(random) + 1000 * (k % 2), y = metres(random);
    for (const double error : {-1, 1})
      text += format("%.9f,%.9f,%.9f\n", 7e5 + x, 6e6 + y, plane(x, y) + error);
  }
  const ScratchFolder folder;
  RasterRequest request = elevations(folder.write("lake.xya", text));
  const Lattice points{7e5 + 200, 6e6 + 150, 500, 1, 3, 1};
  const auto sample = [&] {
    std::vector<double> values;
    const Field field = raster_field(read_raster(request));
    for (int i = 0; i < 3; ++i)
      values.push_back(field.sample_with_gaps({points.x(i), points.y0, 0, 0, 1, 1})[0]);
    return values;
  };
  EXPECT_LT(largest_difference(sample(), {plane(200, 150), NAN, plane(1200, 150)}), 1e-6);
  request.largest_gap = 900;
  EXPECT_NEAR(sample()[1], plane(700, 150), 1e-6);
  EXPECT_THAT(complaint(folder.write("line.xyz", "0 0 1\n100 100 1\n370 370 1\n")),
              HasSubstr("one line"));
}

/// A port on this machine that answers nothing, and tells whether anyone has called.
class Listener {
 public:
  Listener() : socket_(socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0)) {
    address_.sin_family = AF_INET;
    address_.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socklen_t size = sizeof address_;
    auto* const address = reinterpret_cast<sockaddr*>(&address_);
    if (bind(socket_, address, size) != 0 || listen(socket_, 16) != 0 ||
        getsockname(socket_, address, &size) != 0) {
      throw std::runtime_error("cannot listen on the loopback interface");
    }
  }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener() { close(socket_); }

  [[nodiscard]] std::string url() const {
    return concat("http://127.0.0.1:", ntohs(address_.sin_port), "/bed");
  }
  [[nodiscard]] bool was_called() const { return accept(socket_, nullptr, nullptr) >= 0; }

 private:
  int socket_;
  sockaddr_in address_{};
};

TEST(SurveyFiles, ReadsNothingButTheLocalFile) {
  const Listener listener;
  const CPLConfigOptionSetter patience("GDAL_HTTP_TIMEOUT", "1", false);
  setenv("no_proxy", "*", 1);
  const ScratchFolder folder;
  const std::string local = geotiff(folder.path() / "bed.tif", cells, 32610);
  for (const std::string& name : {listener.url(), "/vsicurl/" + listener.url(), "/vsigzip/" + local,
                                  "NETCDF:\"" + listener.url() + "\":z"}) {
    EXPECT_THAT(complaint(name), HasSubstr("local files only"));
  }
  const auto pointing_to = [](const std::string& source) {
    return "<VRTDataset rasterXSize='5' rasterYSize='4'><GeoTransform>0,1,0,4,0,-1</GeoTransform>"
           "<Metadata><MDI key='INTERNAL_MASK_FLAGS_1'>2</MDI></Metadata>"
           "<VRTRasterBand dataType='Byte' band='1'><SimpleSource><SourceFilename>" +
           source + "</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>";
  };
  const std::string service =
      "<GDAL_WMS><Service name='WMS'><ServerUrl>" + listener.url() +
      "</ServerUrl><Layers>bed</Layers></Service><Timeout>1</Timeout><DataWindow><SizeX>4</SizeX>"
      "<SizeY>4</SizeY></DataWindow><BandsCount>1</BandsCount></GDAL_WMS>";
  for (const std::string& text : {pointing_to(local), pointing_to(listener.url()), service}) {
    EXPECT_THAT(complaint(folder.write("pointer.tif", text)), HasSubstr("point elsewhere"));
  }
  // GDAL opens a mask beside a file unasked.
  std::ignore = folder.write("bed.tif.msk", pointing_to(listener.url()));
  expect_the_survey(local);
  EXPECT_THAT(
      refusal(deck_of({"Problem=Shallow Water", "Grid/Coordinate System=" + listener.url()})),
      HasSubstr("is not a coordinate system"));
  EXPECT_FALSE(listener.was_called());
}
#endif

}  // namespace ampotis::detail::survey_files_test
