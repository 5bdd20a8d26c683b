#include <gtest/gtest.h>

#include <ampotis/io/netcdf_writer.hpp>
#include <ampotis/io/raster.hpp>

#include "support/decks.hpp"

namespace ampotis::detail::raster_test {

TEST(Raster, AveragesOverCellsAndNeedsHalfCover) {
  const support::ScratchFolder folder;
  const std::string file =
      folder.write("bed.asc",
                   "ncols 6\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\ncellvalue 0.01\n"
                   "NODATA_value -9\n1 2 5 -9 -9 -9\n3 4 7 -9 -9 8\n");
  const Field field = raster_field(read_raster({file, "", -2, 1}));
  EXPECT_EQ(field.at({105, 205}), -5);
  EXPECT_EQ(
      support::largest_difference(field.sample_with_gaps({110, 210, 20, 20, 3, 1}), {-4, -11, NAN}),
      0);
}

TEST(Raster, InterpolatesToFinerCells) {
  const Field field = raster_field({{0, 0, 10, 10, 3, 1}, {0, 10, 20}});
  EXPECT_LT(support::largest_difference(field.sample({2, 0, 4, 4, 3, 1}), {2, 6, 10}), 1e-14);
}

TEST(ParallelNetcdf, GdalReadsBackWhatTheRanksWrote) {
  const Communicator comm(MPI_COMM_WORLD);
  const support::ScratchFolder folder;
  const Lattice points{5, 50, 10, 20, 3, 4};
  const std::vector<double> whole{0, 1, 2, 3, NAN, 5, 6, 7, 8, 9, 10, 11};
  const Box box = share_of_rows(points, comm.size(), comm.rank());
  const Patch patch{box, {whole.begin() + 3 * box.j0, whole.begin() + 3 * box.j1}};
  Timers timers;
  NetcdfWriter writer(folder.path() / "out.nc", comm, timers);
  writer.set_grid(points, 2);
  writer.write({"bed", "m", "bed"}, patch);
  writer.write({"level", "m", "level"}, patch, Axis::time, writer.add_time(3));
  writer.finish("test", "test", {});
  if (!comm.is_root()) return;
  for (const char* const variable : {"bed", "level"}) {
    const Raster raster = read_raster({folder.path() / "out.nc", variable});
    EXPECT_EQ(support::largest_difference(raster.values, whole), 0);
    EXPECT_EQ(raster.cells.y0, 50);
  }
}

}  // namespace ampotis::detail::raster_test
