#include <gmock/gmock.h>

#include <Tpetra_Vector.hpp>
#include <ampotis/core/detail/matrices.hpp>
#include <ampotis/spacetime/periodic.hpp>

namespace ampotis::detail::periodic_test {

// du/dt + damping (u + u^3) = s, with s such that u = 2 sin(t + i) in entry i.
class Cubic final : public PeriodicProblem {
 public:
  double damping = 1;
  double extra_source = 0;

  static double exact(long long i, double t) { return 2 * std::sin(t + static_cast<double>(i)); }

  void residual(double t, const Vector& u, Vector& f) override {
    std::vector<double> values = to_host(read_values(u));
    for (std::size_t k = 0; k < values.size(); ++k) {
      const long long i = global_index(*u.getMap(), static_cast<Index>(k));
      values[k] = force(values[k]) - force(exact(i, t)) - exact(i, t + pi / 2) - extra_source;
    }
    Kokkos::deep_copy(write_values(f), to_device("f", values));
  }

  Teuchos::RCP<const Matrix> jacobian(double /*t*/, const Vector& u) override {
    HostRows rows;
    for (const double value : to_host(read_values(u))) {
      rows.add(global_index(*u.getMap(), static_cast<Index>(rows.values.size())),
               damping * (1 + 3 * value * value));
      rows.end_row();
    }
    return make_matrix(u.getMap(), rows);
  }

 private:
  [[nodiscard]] double force(double u) const { return damping * (u + u * u * u); }
};

struct ParallelPeriodic : ::testing::Test {
  // Odd and even ranks solve apart.
  Communicator comm = Communicator(MPI_COMM_WORLD).split(Communicator(MPI_COMM_WORLD).rank() % 2);
  Tpetra::MultiVector<double> levels{make_even_map(comm, 10), 8};
  PeriodicOptions options{2 * pi};
  Cubic problem;

  double error() {
    const std::vector<double> u = to_host(read_values(*levels.getVector(2)));
    double largest = 0;
    for (std::size_t k = 0; k < u.size(); ++k) {
      largest = std::max(
          largest,
          std::abs(u[k] -
                   Cubic::exact(global_index(*levels.getMap(), static_cast<Index>(k)), pi / 2)));
    }
    return largest;
  }
};

TEST_F(ParallelPeriodic, SolvesOnTheCallersCommunicatorWithoutPrinting) {
  ::testing::internal::CaptureStdout();
  const SolveReport report = solve_periodic(problem, levels, options);
  EXPECT_EQ(::testing::internal::GetCapturedStdout(), "");
  EXPECT_TRUE(report.converged) << report.failure;
  EXPECT_LT(error(), 1e-6);
  EXPECT_LE(solve_periodic(problem, levels, options).nonlinear_iterations, 1);
}

TEST_F(ParallelPeriodic, KeepsAConservedMean) {
  problem.damping = 0;
  EXPECT_TRUE(solve_periodic(problem, levels, options).converged);
  EXPECT_LT(error(), 1e-7);
}

TEST_F(ParallelPeriodic, ReportsThatNoPeriodicStateWasFound) {
  problem.damping = 0;
  problem.extra_source = 1;
  const SolveReport report = solve_periodic(problem, levels, options);
  EXPECT_FALSE(report.converged);
  EXPECT_GT(report.residual, 0.1);
  EXPECT_THAT(report.failure, ::testing::HasSubstr("Check the Jacobian"));
}

// From zero, even the shortest step that the line search allows overshoots.
TEST_F(ParallelPeriodic, ContinuationReachesAStateThatNewtonAloneCannot) {
  problem.extra_source = 1200;
  std::ostringstream progress;
  options.progress = &progress;
  const SolveReport report = solve_periodic(problem, levels, options);
  EXPECT_TRUE(report.converged) << report.failure;
  EXPECT_EQ(progress.str().find("of the forcing") != std::string::npos, comm.is_root());
  double mean_force = 0;
  for (int k = 0; k < 8; ++k) {
    const double u = to_host(read_values(*levels.getVector(k))).front();
    mean_force += (u + u * u * u) / 8;
  }
  EXPECT_NEAR(mean_force, 1200, 1e-4);
}

// du_i/dt + 3 u_i - u_(i-1) - u_(i+1) = cos(t + k i) on a ring.
class Ring final : public PeriodicProblem {
 public:
  static constexpr int size = 1500;
  static constexpr double k = 2 * pi * 100 / size;

  explicit Ring(const Teuchos::RCP<const Map>& map) {
    HostRows rows;
    for (Index row = 0; row < static_cast<Index>(read_values(*make_vector(map)).size()); ++row) {
      const long long i = global_index(*map, row);
      rows.add(i, 3);
      rows.add((i + 1) % size, -1);
      rows.add((i + size - 1) % size, -1);
      rows.end_row();
    }
    matrix_ = make_matrix(map, rows);
  }

  void residual(double t, const Vector& u, Vector& f) override {
    multiply(*matrix_, u, f);
    std::vector<double> values = to_host(read_values(f));
    for (std::size_t row = 0; row < values.size(); ++row)
      values[row] -=
          std::cos(t + k * static_cast<double>(global_index(*u.getMap(), static_cast<Index>(row))));
    Kokkos::deep_copy(write_values(f), to_device("f", values));
  }
  Teuchos::RCP<const Matrix> jacobian(double /*t*/, const Vector& /*u*/) override {
    return matrix_;
  }

 private:
  Teuchos::RCP<const Matrix> matrix_;
};

TEST(ParallelPeriodicRing, TakesOneIterationOnAContiguousMapAndOnAScatteredOne) {
  const Communicator comm(MPI_COMM_WORLD);
  const Teuchos::RCP<const Map> contiguous = make_even_map(comm, Ring::size);
  std::vector<Map::global_ordinal_type> dealt;
  for (int i = comm.rank(); i < Ring::size; i += comm.size()) dealt.push_back(i);
  const Teuchos::RCP<const Map> scattered = Teuchos::rcp(
      new Map(Ring::size, dealt.data(), static_cast<int>(dealt.size()), 0, contiguous->getComm()));
  for (const auto& map : {contiguous, scattered}) {
    Ring ring(map);
    Tpetra::MultiVector<double> levels(map, 3);
    const SolveReport report = solve_periodic(ring, levels, {2 * pi});
    EXPECT_TRUE(report.converged) << report.failure;
    EXPECT_EQ(report.linear_iterations, 1);
    const std::complex<double> exact =
        std::polar(1.0, Ring::k * static_cast<double>(global_index(*map, 7))) /
        std::complex<double>(3 - 2 * std::cos(Ring::k), 1);
    EXPECT_NEAR(to_host(read_values(*levels.getVector(0)))[7], exact.real(), 1e-10);
  }
}

TEST_F(ParallelPeriodic, RefusesBadArguments) {
  options.period = 0;
  EXPECT_THROW(static_cast<void>(solve_periodic(problem, levels, options)), InputError);
}

}  // namespace ampotis::detail::periodic_test
