#include <gtest/gtest.h>

#include <ampotis/core/detail/halo.hpp>

namespace ampotis::detail::halo_test {

TEST(ParallelHalo, LendsScatteredPlacesOfSeveralRowsRoundARing) {
  const Communicator comm(MPI_COMM_WORLD);
  const int before = (comm.rank() + comm.size() - 1) % comm.size();
  const Halo halo(4, {{before, {3, 0}}}, {{(comm.rank() + 1) % comm.size(), {1, 2}}});
  const double own = 10.0 * comm.rank(), other = 10.0 * before;
  const std::vector<double> first{-1, own + 1, own + 2, -2, -3, own + 5, own + 6, -4};
  const Values rows = to_device("rows", first);
  Values buffer;
  halo.fetch(comm, rows, buffer);
  halo.swap_in(rows, buffer);
  EXPECT_EQ(to_host(rows), (std::vector<double>{other + 2, own + 1, own + 2, other + 1, other + 6,
                                                own + 5, own + 6, other + 5}));
  halo.swap_in(rows, buffer);
  EXPECT_EQ(to_host(rows), first);
}

}  // namespace ampotis::detail::halo_test
