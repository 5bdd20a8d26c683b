#include <gmock/gmock.h>

#include <Tpetra_Vector.hpp>
#include <ampotis/core/detail/matrices.hpp>
#include <ampotis/spacetime/detail/lines/line_spectrum.hpp>
#include <ampotis/spacetime/quasi_periodic.hpp>
#include <set>

namespace ampotis::detail::quasi_periodic_test {

constexpr int entries = 11;
const double golden = (1 + std::sqrt(5.0)) / 2;

// du/dt + u + u^3 + (u of the next entry) / 2 = s, with s such that entry i is
// 0.3 + sin(a + i) + 0.5 cos(b) + 0.25 sin(a - b), where a = t and b = golden t.
class Cubic final : public QuasiPeriodicProblem {
 public:
  void residual(const std::vector<double>& angles, const Vector& u, Vector& f) override {
    const double a = angles[0], b = angles[1];
    const auto exact = [&](long long i) {
      return 0.3 + std::sin(a + static_cast<double>(i)) + 0.5 * std::cos(b) +
             0.25 * std::sin(a - b);
    };
    const std::vector<double> all =
        communicator_of(*u.getMap()).all_gather(to_host(read_values(u)));
    std::vector<double> values(u.getLocalLength());
    for (std::size_t k = 0; k < values.size(); ++k) {
      const long long i = global_index(*u.getMap(), static_cast<Index>(k)),
                      next = (i + 1) % entries;
      const double rate = std::cos(a + static_cast<double>(i)) - 0.5 * golden * std::sin(b) +
                          0.25 * (1 - golden) * std::cos(a - b);
      values[k] = force(all[i], all[next]) - force(exact(i), exact(next)) - rate;
    }
    Kokkos::deep_copy(write_values(f), to_device("f", values));
  }

  Teuchos::RCP<const Matrix> jacobian(const std::vector<double>& /*angles*/,
                                      const Vector& u) override {
    HostRows rows;
    Index k = 0;
    for (const double value : to_host(read_values(u))) {
      const long long i = global_index(*u.getMap(), k++);
      rows.add(i, 1 + 3 * value * value);
      rows.add((i + 1) % entries, 0.5);
      rows.end_row();
    }
    return make_matrix(u.getMap(), rows);
  }

 private:
  static double force(double own, double next) { return own + own * own * own + next / 2; }
};

struct ParallelQuasiPeriodic : ::testing::Test {
  Communicator comm{MPI_COMM_WORLD};
  // The third runs backwards in time, and the mean need not come first.
  QuasiPeriodicOptions options{{1, golden}, {{1, 0}, {0, 1}, {1, -1}, {0, 0}, {1, 1}, {2, 0}}};
  Tpetra::MultiVector<double> amplitudes{make_even_map(comm, entries), 12};
  Cubic problem;

  std::string refusal() {
    try {
      (void)solve_quasi_periodic(problem, amplitudes, options);
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  }
};

TEST_F(ParallelQuasiPeriodic, FindsAnExactSolution) {
  options.tolerance = 1e-11;
  const SolveReport report = solve_quasi_periodic(problem, amplitudes, options);
  ASSERT_TRUE(report.converged) << report.failure;
  EXPECT_LE(report.residual, 1e-11);
  for (Index k = 0; k < static_cast<Index>(amplitudes.getLocalLength()); ++k) {
    const auto i = static_cast<double>(global_index(*amplitudes.getMap(), k));
    const std::vector<double> exact{std::sin(i), std::cos(i), 0.5, 0, 0, 0.25, 0.3, 0, 0, 0, 0, 0};
    for (std::size_t column = 0; column < exact.size(); ++column)
      EXPECT_NEAR(to_host(read_values(*amplitudes.getVector(column)))[k], exact[column], 1e-9);
  }
  options.tolerance = 1e-9;
  EXPECT_EQ(solve_quasi_periodic(problem, amplitudes, options).nonlinear_iterations, 0);
}

TEST_F(ParallelQuasiPeriodic, SaysWhenItWasCutShort) {
  options.maximum_iterations = 1;
  const SolveReport report = solve_quasi_periodic(problem, amplitudes, options);
  EXPECT_FALSE(report.converged);
  EXPECT_GT(report.residual, 1e-3);
  EXPECT_THAT(report.failure, ::testing::HasSubstr("iteration limit"));
}

TEST_F(ParallelQuasiPeriodic, RefusesWhatCannotBeUsed) {
  using ::testing::HasSubstr;
  options.lines[5] = {-1, -1};
  EXPECT_THAT(refusal(), HasSubstr("line 5 is an earlier one, or its opposite"));
  options.lines[5] = {2};
  EXPECT_THAT(refusal(), HasSubstr("one integer for each frequency"));
  options.lines[5] = {13, 0};
  EXPECT_THAT(refusal(), HasSubstr("beyond"));
  options.lines.pop_back();
  EXPECT_THAT(refusal(), HasSubstr("two columns for each of the 5 lines"));
  options.lines[3] = {3, 0};
  EXPECT_THAT(refusal(), HasSubstr("the mean"));
  options.frequencies[1] = 0;
  EXPECT_THAT(refusal(), HasSubstr("frequencies"));
}

// These lines use only even multiples of the second angle.
TEST(Lattice, EachLineIsAHarmonicOfItsOwnAlongTheSamples) {
  const std::vector<WeighedLine> seeds{{{1, 0, 0}, 1}, {{1, 2, 0}, 0.3}, {{2, -2, 1}, 0.1}};
  std::vector<WeighedLine> candidates = mix_lines(
      seeds, [](int n) { return std::pow(0.3, n); }, 500);
  candidates.insert(candidates.begin(), {{}, 0});
  const LineSet set = fit_lattice(candidates, 10, 40, 160, {1, -0.7, 0.1}).value();
  ASSERT_EQ(set.count(), 40);
  for (int k = 0; k < 10; ++k) EXPECT_EQ(set.find(candidates[k].line), set.by_rank[k]);
  std::set<int> used;
  for (int k = 0; k < set.count(); ++k) {
    EXPECT_TRUE(used.insert(std::min(set.bins[k], 160 - set.bins[k])).second);
    EXPECT_NEAR(std::remainder(dot(set.lines[k], set.step) - 2 * pi * set.bins[k] / 160, 2 * pi), 0,
                1e-12);
    EXPECT_NEAR(set.frequencies[k], dot(set.lines[k], {1, -0.7, 0.1}), 1e-14);
  }
  EXPECT_TRUE(std::is_sorted(set.frequencies.begin(), set.frequencies.end()));
  EXPECT_FALSE(fit_lattice(candidates, 40, 40, 64, {1, -0.7, 0.1}));
}

// The square of cos a + cos b, times cos a, has cos(3a) / 4 and cos(a + 2b) / 4.
TEST(Lattice, MeasuresThePowerOfProducts) {
  std::vector<WeighedLine> lines{{{3, 0}, 0}, {{1, 2}, 0}, {{2, 1}, 0}, {{0, 3}, 0}};
  measure_powers({{{1, 0}, 1.0, 1.0}, {{0, 1}, 1.0, 0.0}},
                 {[](double first, double second) { return first * first * second; }}, lines);
  // At a variance of 1 the second signal is sqrt(2) cos a, and a cosine is two lines.
  EXPECT_NEAR(lines[0].power, 2.0 / 64, 1e-12);
  EXPECT_NEAR(lines[1].power, 2.0 / 64, 1e-12);
  EXPECT_NEAR(lines[2].power, 2.0 / 16, 1e-12);
  EXPECT_NEAR(lines[3].power, 0, 1e-12);
}

}  // namespace ampotis::detail::quasi_periodic_test
