#include <gmock/gmock.h>
#include <netcdf.h>

#include <ampotis/core/error.hpp>
#include <ampotis/io/checkpoint_writer.hpp>
#include <ampotis/io/stored_file.hpp>
#include <ampotis/io/summary_json.hpp>

#include "support/decks.hpp"

namespace ampotis::detail::stored_file_test {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

const Lattice cells{5e5 + 0.05, 4e6 + 0.15, 0.1, 0.3, 7, 5};

template <class Function>
Patch patch_of(const Lattice& points, const Function& value) {
  Patch patch{points.box(), {}};
  for (int j = 0; j < points.ny; ++j) {
    for (int i = 0; i < points.nx; ++i)
      patch.values.push_back(value(points.x(i) - 5e5, points.y(j) - 4e6));
  }
  return patch;
}

double bilinear(double x, double y) { return 1 + 2 * x - y + x * y; }
double with_land(double x, double y) { return x > 0.4 ? NAN : std::sin(x + 3 * y); }

class Stored : public ::testing::Test {
 protected:
  Stored() { results.set_grid(cells, 2); }

  support::ScratchFolder folder;
  std::filesystem::path solution = folder.path() / "solution.nc";
  Communicator alone{MPI_COMM_SELF};
  Timers timers;
  NetcdfWriter results{solution, alone, timers};
};

TEST_F(Stored, FieldsAreExactOnTheirGridAndLinearBetween) {
  results.write({"a", "", ""}, patch_of(cells, bilinear));
  results.write({"b", "", ""}, patch_of(cells, with_land));
  results.finish("Test", "", {});
  const StoredFile file(solution, false);
  const Lattice part = cells.part({2, 7, 1, 4});
  EXPECT_EQ(support::largest_difference(file.sample_with_gaps("b", cells, StoredRun::last),
                                        patch_of(cells, with_land).values),
            0);
  EXPECT_LT(support::largest_difference(file.sample("a", part), patch_of(part, bilinear).values),
            1e-8);
  const Lattice finer{cells.x0 + 0.01, cells.y0 + 0.4, 0.033, 0.07, 17, 9};
  EXPECT_LT(support::largest_difference(file.sample("a", finer), patch_of(finer, bilinear).values),
            1e-7);
  EXPECT_THAT([&] { return file.sample("c", cells); },
              ThrowsMessage<InputError>(HasSubstr("no field \"c\"")));
}

TEST_F(Stored, LandTakesTheNearestWater) {
  const Patch coast = patch_of(cells, with_land);
  results.write({"b", "", ""}, coast);
  results.finish("Test", "", {});
  const double shore = coast.values[cells.box().offset(3, 2)];
  EXPECT_THAT(StoredFile(solution, false).sample("b", cells.part({4, 7, 2, 3})),
              ElementsAre(shore, shore, shore));
}

TEST_F(Stored, ACheckpointHoldsTheStateAndTheSnapshotsSoFar) {
  results.write({"a", "m", ""}, patch_of(cells, bilinear), Axis::time, results.add_time(0.5));
  const Lattice faces{cells.x0 - 0.05, cells.y0, cells.dx, cells.dy, 8, 5};
  CheckpointWriter writer(folder.path() / "checkpoint.nc", results, false, alone);
  writer.field("a", faces, patch_of(faces, with_land), 0);
  writer.field("a", faces, patch_of(faces, bilinear), 1);
  writer.times({0, 3});
  writer.numbers("none", {});
  writer.report({true, 0.25, 4, 5'000'000'000, ""});
  ASSERT_EQ(writer.finish("Test", ""), "");
  results.write({"a", "m", ""}, patch_of(cells, with_land), Axis::time, results.add_time(1));

  const StoredFile file(folder.path() / "checkpoint.nc", true);
  EXPECT_EQ(file.sample("a", faces), patch_of(faces, bilinear).values);
  EXPECT_THAT(file.times(), ElementsAre(0, 3));
  EXPECT_THAT(file.numbers("none"), ElementsAre());
  EXPECT_EQ(file.report().linear_iterations, 5'000'000'000);

  NetcdfWriter again(folder.path() / "again.nc", alone, timers);
  again.continue_from(file);
  again.set_grid(cells, 2);
  EXPECT_EQ(again.add_time(2), 1);
  again.finish("Test", "", {});
  const StoredFile continued(folder.path() / "again.nc", false);
  EXPECT_THAT(continued.times(), ElementsAre(0.5, 2));
  EXPECT_EQ(continued.sample("a", cells, 0), patch_of(cells, bilinear).values);
}

TEST_F(Stored, ALaterFormatIsRefused) {
  results.finish("Test", "", {});
  NetcdfFile file(solution, NetcdfFile::Mode::append, "");
  const int later = solution_format + 1;
  file.check(nc_put_att_int(file.id(), NC_GLOBAL, "ampotis_format", NC_INT, 1, &later));
  file.close();
  EXPECT_THAT([&] { return StoredFile(solution, false).resumes(); },
              ThrowsMessage<InputError>(HasSubstr("has format 2")));
}

TEST(StoredSummary, ComesBackAsItWas) {
  Summary summary;
  summary["steps"].append()["volume"] = 0.1 + 0.2;
  summary["steps"].append()["volume"] = NAN;
  summary["count"] = 3;
  summary["whole"] = 3.0;
  summary["none"] = std::vector<double>{};
  summary["name"] = "a\"b";
  EXPECT_EQ(to_json(summary_from_json(to_json(summary))), to_json(summary));
  EXPECT_EQ(summary_from_json(to_json(summary)).number("steps/0/volume"), 0.1 + 0.2);
}

}  // namespace ampotis::detail::stored_file_test
