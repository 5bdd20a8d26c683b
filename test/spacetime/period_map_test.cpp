#include <gmock/gmock.h>

#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/spacetime/period_map.hpp>
#include <complex>

namespace ampotis::detail::period_map_test {

using ::testing::HasSubstr;
using Method = PeriodMapOptions::Method;
using Point = std::complex<double>;

/// Each of `count` points of the plane has a map of its own; the ranks share them.
class Points : public PeriodMap {
 public:
  using Rule = std::function<Point(int, Point)>;

  Points(int count, Rule rule)
      : first_(share(count, comm_.rank())),
        state(make_vector(make_map(comm_, 2 * (share(count, comm_.rank() + 1) - first_)))),
        rule_(std::move(rule)) {}

  SolveReport advance(const Vector& start, Vector& end) override {
    last_start = to_host(read_values(start));
    apply(rule_, start, end);
    return {!comm_.any(std::any_of(last_start.begin(), last_start.end(), refuses)), 0, 2, 3, "no"};
  }
  void project(const Vector& /*reached*/, Vector& x) override {
    if (projection) apply(projection, x, x);
  }
  bool correct(const Vector& start, Vector& end) override {
    if (correction == 0) return false;
    combine(write_values(end), 1 - correction, read_values(start), correction, read_values(end));
    return true;
  }

  PeriodMapReport solve(const PeriodMapOptions& options = {}) {
    Kokkos::deep_copy(write_values(*state), 0.0);
    PeriodMapReport report = solve_period_map(*this, *state, options);
    EXPECT_EQ(last_start, to_host(read_values(*state)));
    return report;
  }

  [[nodiscard]] double error(const std::function<Point(int)>& exact) const {
    const std::vector<double> x = to_host(read_values(*state));
    double largest = 0;
    for (int k = 0; 2 * k < static_cast<int>(x.size()); ++k) {
      largest = std::max(largest, std::abs(Point(x[2 * k], x[2 * k + 1]) - exact(first_ + k)));
    }
    return comm_.max(largest);
  }

 private:
  Communicator comm_{MPI_COMM_WORLD};
  int first_;

 public:
  Teuchos::RCP<Vector> state;
  std::vector<double> last_start;
  Rule projection;
  double correction = 0;  ///< The factor on the change.
  std::function<bool(double)> refuses = [](double) { return false; };

 private:
  [[nodiscard]] int share(int count, int rank) const { return count * rank / comm_.size(); }

  void apply(const Rule& rule, const Vector& from, Vector& to) const {
    std::vector<double> x = to_host(read_values(from));
    for (int k = 0; 2 * k < static_cast<int>(x.size()); ++k) {
      const Point image = rule(first_ + k, {x[2 * k], x[2 * k + 1]});
      x[2 * k] = image.real();
      x[2 * k + 1] = image.imag();
    }
    Kokkos::deep_copy(write_values(to), to_device("points", x));
  }

  Rule rule_;
};

PeriodMapOptions marching() {
  PeriodMapOptions options;
  options.method = Method::marching;
  return options;
}

Point target(int k) { return {1.0 + k % 3, 0.5}; }

Points::Rule towards_target(const std::function<Point(int)>& factor) {
  return [factor](int k, Point x) { return target(k) + factor(k) * (x - target(k)); };
}

TEST(ParallelPeriodMap, FindsUndampedWavesThatMarchingNeverSettles) {
  Points waves(40, towards_target([](int k) { return std::polar(1.0, 0.1 + 0.075 * k); }));
  const PeriodMapReport report = waves.solve();
  EXPECT_TRUE(report.converged) << report.failure;
  EXPECT_LT(report.periods, 130);  // GMRES needs all 80 dimensions.
  EXPECT_EQ(report.linear_iterations, 3 * report.periods);
  EXPECT_LT(waves.error(target), 1e-5);

  const PeriodMapReport marched = waves.solve(marching());
  EXPECT_FALSE(marched.converged);
  EXPECT_THAT(marched.failure, HasSubstr("allow more periods"));
}

TEST(ParallelPeriodMap, AShortMemorySlidesAlong) {
  Points modes(60, towards_target([](int k) { return 0.98 * k / 59; }));
  PeriodMapOptions options;
  options.memory = 8;
  const PeriodMapReport report = modes.solve(options);
  EXPECT_TRUE(report.converged) << report.failure;
  EXPECT_LT(4 * report.periods, modes.solve(marching()).periods);
}

TEST(ParallelPeriodMap, CostsNothingWhereMarchingIsFast) {
  Points modes(5, [](int k, Point x) { return target(k) + 0.05 * std::sin(x); });
  EXPECT_EQ(modes.solve().periods, modes.solve(marching()).periods);
}

TEST(ParallelPeriodMap, ACorrectionTakesOutSlowModes) {
  Points modes(50, towards_target([](int k) { return 1 - 1e-4 * (1 + 0.004 * k); }));
  modes.correction = 1e4;
  const PeriodMapReport report = modes.solve();
  EXPECT_TRUE(report.converged) << report.failure;
  EXPECT_LE(report.periods, 10);
  EXPECT_LT(modes.error(target), 1e-5);  // The residual alone would allow 2e-4.
}

TEST(ParallelPeriodMap, SurvivesACorrectionThatMisleads) {
  Points modes(20, towards_target([](int k) { return 0.9 * k / 19; }));
  modes.correction = -300;
  modes.refuses = [](double x) { return std::abs(x) > 10; };
  const PeriodMapReport report = modes.solve();
  EXPECT_TRUE(report.converged) << report.failure;
  EXPECT_LT(modes.error(target), 1e-6);
}

TEST(ParallelPeriodMap, StaysAdmissibleOnAKinkedMap) {
  // Stores that leak; every other one is also drawn on by more than it gets, and ends empty.
  const auto inflow = [](int k, Point x) {
    return k % 2 == 0 ? 0.02 : 0.1 - 0.11 * (x.imag() > 0.5);
  };
  Points stores(12, [&](int k, Point x) {
    return Point(std::max(0.0, 0.98 * x.real() + inflow(k, x)), 0.5 * x.imag() + 0.5);
  });
  stores.projection = [](int, Point x) {
    return Point(std::max(x.real(), 0.0), std::max(x.imag(), 0.0));
  };
  stores.refuses = [](double x) {
    EXPECT_GE(x, 0);
    return false;
  };
  const PeriodMapReport report = stores.solve();
  EXPECT_TRUE(report.converged) << report.failure;
  EXPECT_LT(report.periods, 60);
  EXPECT_LT(stores.error([](int k) { return Point(k % 2 == 0 ? 1 : 0, 1); }), 1e-5);
}

TEST(ParallelPeriodMap, KeepsWhatTheMapConserves) {
  // Two ponds that level out slowly, after a fixed amount is moved from one to the other.
  Points ponds(7, [](int k, Point x) {
    const double flow = 0.01 * (k + 1) * (x.real() - x.imag() - 2);
    return x + Point(-flow, flow);
  });
  EXPECT_TRUE(ponds.solve().converged);
  EXPECT_LT(ponds.error([](int) { return Point(1, -1); }), 1e-6);
}

TEST(ParallelPeriodMap, TellsADriftFromAPondThatFillsSlowly) {
  const auto filling = [](double rim) {
    return
        [rim](int, Point x) { return Point(std::min(x.real() + 1e-3, rim), 0.5 * x.imag() + 1); };
  };
  Points pond(4, filling(5));
  const PeriodMapReport spills = pond.solve();
  EXPECT_TRUE(spills.converged) << spills.failure;
  EXPECT_LT(spills.periods, 60);
  EXPECT_LT(pond.error([](int) { return Point(5, 2); }), 1e-6);

  PeriodMapOptions loose;
  loose.tolerance = 1e-4;
  const PeriodMapReport drifts = Points(4, filling(HUGE_VAL)).solve(loose);
  EXPECT_FALSE(drifts.converged);
  EXPECT_TRUE(drifts.drifts);
  EXPECT_LT(drifts.periods, 60);
  EXPECT_THAT(drifts.failure, HasSubstr("no periodic state"));
}

TEST(ParallelPeriodMap, ReportsAPeriodThatCannotBeMarched) {
  Points modes(4, towards_target([](int) { return 0.1; }));
  modes.refuses = [](double x) { return x > 2; };
  const PeriodMapReport report = modes.solve();
  EXPECT_FALSE(report.converged);
  EXPECT_EQ(report.failure, "in period 2, no");
  EXPECT_THAT(Points(4, [](int, Point) { return Point(NAN, 0); }).solve().failure,
              HasSubstr("not finite"));
}

TEST(PeriodMap, RefusesOptionsThatCannotBeUsed) {
  Points modes(1, towards_target([](int) { return 0.1; }));
  PeriodMapOptions options;
  options.tolerance = 0;
  EXPECT_THROW(modes.solve(options), InputError);
}

}  // namespace ampotis::detail::period_map_test
