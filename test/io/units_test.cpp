#include <ampotis/io/point_file.hpp>
#include <ampotis/io/units.hpp>

#include "surveys.hpp"

namespace ampotis::detail::units_test {

using namespace surveys;

const Lattice plot{50, 50, 100, 100, 6, 4};
constexpr double survey_foot = 1200.0 / 3937, day = 86400;

TEST(Units, AreConvertedHoweverTheyAreSpelt) {
  for (const auto& [unit, wanted, factor] :
       std::vector<std::tuple<std::string, std::string, double>>{
           {"Meters", "m", 1},
           {"M", "m", 1},
           {"MM", "m", 1e-3},
           {"feet above MLLW", "m", 0.3048},
           {"m (NAVD88)", "m", 1},
           {"fathoms", "m", 6 * survey_foot},
           {"US survey foot", "m", survey_foot},
           {"ftUS", "m", survey_foot},
           {"mm/day", "m/s", 1e-3 / day},
           {"ft d-1", "m/s", 0.3048 / day},
           {"metres per day", "m/s", 1 / day},
           {"mm/a", "m/s", 1e-3 / (365.2422 * day)},
           {"kg m-2 s-1", "m/s", 1e-3},
           {"cm^2 s^-1", "m2/s", 1e-4},
           {"day-1", "1/s", 1 / day},
           {"1/h", "1/s", 1 / 3600.0},
           {"MPa", "Pa", 1e6},
           {"mPa s", "Pa s", 1e-3},
           {"\xC2\xB5m", "m", 1e-6},
           {"%", "1", 0.01}}) {
    EXPECT_NEAR(conversion_factor(unit, wanted).value_or(0) / factor, 1, 1e-5) << unit;
  }
  for (const char* const other :
       {"s", "1/m", "m per day", "m s-1", "degC", "m^99999999999", "furlongs?"})
    EXPECT_FALSE(metres_in(other)) << other;
}

Raster labelled(const ScratchFolder& folder, const std::string& unit, const std::string& wanted,
                std::optional<double> scale = {}) {
  NetcdfForm form;
  form.attributes = {{"units", unit}};
  RasterRequest request{netcdf_grid(folder.path() / "field.nc", plot, form), "", scale};
  request.unit = wanted;
  return read_raster(request);
}

TEST(Units, OfAnyFieldCountOrAreNamed) {
  const ScratchFolder folder;
  EXPECT_DOUBLE_EQ(labelled(folder, "mm/day", "m/s").values[0], bed(0, 0) * 1e-3 / day);
  EXPECT_THAT(labelled(folder, "mm/day", "m/s").warnings, IsEmpty());
  EXPECT_THAT(labelled(folder, "mm", "m/s").warnings, Contains(HasSubstr("cannot be converted")));
  EXPECT_THAT(labelled(folder, "mm", "").warnings, Contains(HasSubstr("cannot be converted")));
  EXPECT_THAT(labelled(folder, "ft", "m", -1).warnings, Contains(HasSubstr("Scale = -0.3048")));
  EXPECT_THAT(labelled(folder, "ft", "m", -0.3048).warnings, IsEmpty());
}

double first_amplitude(const std::string& text) {
  const Table table = parse_table(text, "t.csv");
  return table.number(table.rows[0], table.find({"amplitude"}).value(), Table::Quantity::length);
}

TEST(Units, MayEndATitleOrStandAboveIt) {
  EXPECT_DOUBLE_EQ(first_amplitude("constituent,amplitude_cm,phase_deg\nM2,50,3\n"), 0.5);
  EXPECT_DOUBLE_EQ(first_amplitude("constituent,Amplitude in feet,phase\nM2,2,3\n"), 0.6096);
  EXPECT_DOUBLE_EQ(first_amplitude("Amplitudes are in feet.\nname,amplitude,phase\nM2,2,3\n"),
                   0.6096);
  EXPECT_DOUBLE_EQ(first_amplitude("Navy Yard (10 km east)\nname,amplitude,phase\nM2,2,3\n"), 2);
  EXPECT_DOUBLE_EQ(first_amplitude("name,A,g\nM2,2,3\n"), 2);
  EXPECT_THAT(parse_table("Depth in feet, tide in m\nname,amplitude,phase\nM2,2,3\n", "t").warnings,
              Contains(HasSubstr("read in metres")));
  EXPECT_TRUE(parse_table("x,y,amplitude_MM,phase_MM\n0,0,1,2\n", "t").find({"amplitudemm"}));
}

TEST(Marks, OfNoDataAreFoundWhereTheFileDeclaresNone) {
  const ScratchFolder folder;
  const auto read = [&](const std::string& row) {
    return read_raster(elevations(folder.write(
        "bed.asc", "ncols 4\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 500\n" + row)));
  };
  for (const std::string mark : {"-999", "-32768", "9999", "-3.4028235e38"}) {
    const Raster raster = read("-10 -12 -3 " + mark);
    EXPECT_TRUE(std::isnan(raster.values[3])) << mark;
    EXPECT_THAT(raster.warnings, Contains(HasSubstr("mark no data")));
  }
  EXPECT_EQ(read("-10 -500 -980 -999").values[3], -999);
}

}  // namespace ampotis::detail::units_test
