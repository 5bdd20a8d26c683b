#include <gtest/gtest.h>

#include <ampotis/core/detail/conjugate_residuals.hpp>

namespace ampotis::detail::conjugate_residuals_test {

// Without a restart, the iterations are as many as the distinct eigenvalues.
TEST(ParallelConjugateResiduals, SolvesWithAndWithoutRestarts) {
  const Communicator comm(MPI_COMM_WORLD);
  const std::vector<double> diagonal{1, 2, 3, 4, 1, 3};
  const auto search = [&](const Values& residual, const Values& direction, const Values& image) {
    std::vector<double> values = to_host(residual);
    for (std::size_t k = 0; k < values.size(); ++k) values[k] *= diagonal[k];
    Kokkos::deep_copy(direction, residual);
    Kokkos::deep_copy(image, to_device("product", values));
  };
  for (const int restart : {2, 10}) {
    const Values b = to_device("b", std::vector<double>(6, 1)), x = zeros<double>("x", 6);
    const LinearResult result = ConjugateResiduals(comm, restart)
                                    .solve(search, b, x, std::sqrt(6.0 * comm.size()), 1e-12, 200);
    EXPECT_TRUE(result.converged);
    EXPECT_EQ(result.iterations == 4, restart > 4);
    for (int k = 0; k < 6; ++k) EXPECT_NEAR(diagonal[k] * to_host(x)[k], 1, 1e-11);
  }
}

}  // namespace ampotis::detail::conjugate_residuals_test
