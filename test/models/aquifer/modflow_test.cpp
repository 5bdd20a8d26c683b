#include <gmock/gmock.h>

#include <ampotis/io/modflow/head_file.hpp>
#include <ampotis/io/modflow/simulation.hpp>
#include <ampotis/io/netcdf_writer.hpp>
#include <ampotis/io/text_file.hpp>
#include <cstring>

#include "support/decks.hpp"

namespace ampotis::detail::modflow_test {

using namespace support;
using ::testing::AllOf;
using ::testing::Contains;
using ::testing::HasSubstr;

/// A copy of the example, to be changed.
class WellField {
 public:
  WellField() { copy(example("aquifer/well_field.xml").folder / "well_field", folder.path()); }

  WellField& change(const std::string& file, const std::string& from, const std::string& to) {
    std::string text = read_text_file(folder.path() / file);
    (void)folder.write(file, text.replace(text.find(from), from.size(), to));
    return *this;
  }
  [[nodiscard]] Deck deck() const {
    return example(
        "aquifer/well_field.xml",
        {"MODFLOW/Repeat=false", "MODFLOW/File=" + (folder.path() / "mfsim.nam").string()});
  }
  [[nodiscard]] double head() const { return solve(deck()).summary.number("probes/well/level"); }

  ScratchFolder folder;
};

// The expected figures are those of MODFLOW 6.8.1.
TEST(ParallelModflow, GivesItsHeadsAndFlows) {
  const Solution solution = solve(WellField().deck());
  ASSERT_TRUE(solution.report.converged);
  EXPECT_NEAR(solution.summary.number("probes/well/level"), 24.571217, 2e-5);
  EXPECT_NEAR(solution.summary.number("probes/above the well/level"), 26.026872, 2e-5);
  EXPECT_NEAR(solution.summary.number("probes/behind the fault/level"), 27.174275, 2e-5);
  const std::map<std::string, double> cubic_feet_a_day{
      {"STO-SS/in", 162.409}, {"STO-SY/in", 36515.438}, {"RIV/in", 3288.468},
      {"RIV/out", 1130.368},  {"CHD/in", 2062.540},     {"DRN/out", 872.864},
      {"EVT/out", 8225.623},  {"RCH/in", 8200}};
  for (const auto& [term, flow] : cubic_feet_a_day) {
    EXPECT_NEAR(solution.summary.number("results/flows/" + term) * 86400 / std::pow(0.3048, 3),
                flow, 0.1)
        << term;
  }
}

TEST(ParallelModflow, GivesItsHeadsWithoutNewton) {
  EXPECT_NEAR(WellField().change("field.nam", "NEWTON", "").head(), 24.569398, 2e-5);
}

TEST(ParallelModflow, RepeatFindsWhatMarchingSettlesTo) {
  const Solution direct = solve(example("aquifer/well_field.xml"));
  const Solution marched =
      solve(example("aquifer/well_field.xml", {"Solver/Periodic Method=Marching"}));
  ASSERT_TRUE(direct.report.converged && marched.report.converged);
  EXPECT_LT(largest_difference(direct.field("level"), marched.field("level")), 1e-5);
  EXPECT_LT(direct.summary.number("results/periods"), marched.summary.number("results/periods"));
}

TEST(Modflow, ReadsEachFormOfTheSameData) {
  const double expected = WellField().head();
  WellField other;
  std::string bottoms(52, '\0');
  const std::array<std::int32_t, 3> shape{10, 6, 1};
  const std::vector<double> thirties(60, 30.0);
  std::memcpy(&bottoms[40], shape.data(), sizeof shape);
  bottoms.append(reinterpret_cast<const char*>(thirties.data()), 60 * sizeof(double));
  (void)other.folder.write("bottoms.bin", bottoms);
  (void)other.folder.write("my widths.txt", "2*8,6,4\r\n2 2 4.0D0\r\n6 8 8\r\n");
  (void)other.folder.write("wells.txt", "# layer, row, column\n2, 3, 5, pumped, 4 ! the town's\n");
  (void)other.folder.write("rates.ts",
                           "begin attributes\nname pumped\nmethod stepwise\nend attributes\n"
                           "begin timeseries\n0 -1e4\n400 0\nend timeseries\n");
  other
      .change("field.dis", "INTERNAL FACTOR 100\n    8 8 6 4 2 2 4 6 8 8",
              "open/close '.\\My Widths.txt' factor 100")
      .change("field.dis", "CONSTANT 60", "OPEN/CLOSE bottoms.bin FACTOR 2 (BINARY)")
      .change("field.wel", "2 3 5 -40000", "OPEN/CLOSE wells.txt")
      .change("field.wel", "BEGIN",
              "BEGIN OPTIONS\nAUX n\nAUXMULTNAME n\nTS6 FILEIN rates.ts\nEND OPTIONS\nBEGIN");
  EXPECT_NEAR(other.head(), expected, 1e-9);
}

TEST(Modflow, RefusesByNameWhatItLacks) {
  const auto refused = [](const char* file, const char* from, const char* to) {
    return refusal(WellField().change(file, from, to).deck());
  };
  EXPECT_THAT(refused("field.nam", "DRN6", "SFR6"),
              AllOf(HasSubstr("field.nam:13"), HasSubstr("SFR6")));
  EXPECT_THAT(refused("field.nam", "DIS6", "DISV6"), HasSubstr("DISV6"));
  EXPECT_THAT(refused("mfsim.nam", "GWF6", "GWT6"), HasSubstr("GWT6"));
  EXPECT_THAT(refused("field.npf", "BEGIN", "BEGIN OPTIONS\nXT3D\nEND OPTIONS\nBEGIN"),
              HasSubstr("XT3D"));
  EXPECT_THAT(refused("field.npf", "K33", "ANGLE1\nCONSTANT 30\nK33"), HasSubstr("ANGLE1"));
  EXPECT_THAT(refused("field.tdis", "DAYS", "DAYS\nATS6 FILEIN a"), HasSubstr("ATS6"));
  EXPECT_THAT(refused("field.evt", "ARRAYS", "ARRAYS\nTAS6 FILEIN a"), HasSubstr("TAS6"));
  EXPECT_THAT(refused("field.wel", "2 3 5", "2 7 5"), HasSubstr("from 1 to 6"));
  EXPECT_THAT(refused("field.dis", "6 8 8", "6 8"), HasSubstr("DELR needs 10 numbers"));
  EXPECT_THAT(refused("field.chd", "1 6 10 91", "1 6 10 91\n1 6 10 92"),
              HasSubstr("fixed already"));
  EXPECT_THAT(refusal(example("aquifer/well_field.xml", {"Physics/Recharge=1e-9"})),
              HasSubstr("gives the whole model"));
}

TEST(Modflow, SaysWhenItTakesUnitsForSI) {
  EXPECT_THAT(solve(WellField().change("field.dis", "FEET", "UNKNOWN").deck()).warnings,
              Contains(HasSubstr("LENGTH_UNITS")));
}

TEST(Modflow, WritesHeadsFromTheNorthInTheModelsUnits) {
  const WellField model;
  Log log;
  Timers timers;
  const LayeredAquifer aquifer = modflow::read_simulation(model.folder.path() / "mfsim.nam", log);
  std::vector<double> heads(aquifer.grid.size(), 0);
  heads[aquifer.grid.cell({3, 5, 1})] = 3.048;
  const Communicator alone(MPI_COMM_SELF);
  NetcdfWriter fields(model.folder.path() / "unused.nc", alone, timers);
  modflow::WithHeadFile file(fields, model.folder.path() / "heads.hds", alone);
  file.write_heads(aquifer, aquifer.steps.back(), heads);
  file.commit();

  const std::string bytes = read_bytes(model.folder.path() / "heads.hds");
  constexpr std::size_t record = 52 + 8 * 60;
  ASSERT_EQ(bytes.size(), 2 * record);
  const auto at = [&](std::size_t offset, auto value) {
    std::memcpy(&value, &bytes[record + offset], sizeof value);
    return value;
  };
  EXPECT_EQ(at(0, 0), 6);
  EXPECT_EQ(at(4, 0), 2);
  EXPECT_DOUBLE_EQ(at(16, 0.0), 365);
  EXPECT_EQ(bytes.substr(24, 4), "HEAD");
  EXPECT_EQ(at(48, 0), 2);
  EXPECT_DOUBLE_EQ(at(52 + 3 * 8, 0.0), 10);
}

}  // namespace ampotis::detail::modflow_test
