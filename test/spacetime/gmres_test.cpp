#include <gtest/gtest.h>

#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/spacetime/detail/flexible_gmres.hpp>

namespace ampotis::detail::gmres_test {

// Solves a diagonal system whose eigenvalues run from 1 to `largest`, and returns the iterations.
int iterations(double largest, bool begin_short) {
  constexpr int size = 30;
  std::vector<double> eigenvalues(size);
  for (int k = 0; k < size; ++k) eigenvalues[k] = 1 + (largest - 1) * k / (size - 1);
  const auto map = make_map(Communicator(MPI_COMM_SELF), size);
  const auto b = make_vector(map), x = make_vector(map);
  Kokkos::deep_copy(write_values(*b), 1.0);
  const auto matrix = [&](const ConstValues& in, const Values& out) {
    std::vector<double> values = to_host(in);
    for (int k = 0; k < size; ++k) values[k] *= eigenvalues[k];
    Kokkos::deep_copy(out, to_device("product", values));
  };
  const auto identity = [](const ConstValues& in, const Values& out) {
    Kokkos::deep_copy(out, in);
  };
  const KrylovResult result =
      FlexibleGmres(map, 40, begin_short).solve(matrix, identity, *b, *x, 1e-10, 200);
  const std::vector<double> solution = to_host(read_values(*x));
  for (int k = 0; k < size; ++k) EXPECT_NEAR(eigenvalues[k] * solution[k], 1, 1e-9);
  return result.iterations;
}

TEST(FlexibleGmres, ShortCyclesCostLittleOnAnEasySystemAndAreGivenUpOnAHardOne) {
  EXPECT_GT(iterations(4, false), 12);
  EXPECT_LE(iterations(4, true), iterations(4, false) + 5);
  EXPECT_LE(iterations(1e4, true), iterations(1e4, false) + 18);
}

}  // namespace ampotis::detail::gmres_test
