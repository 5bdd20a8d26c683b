#include "planted.hpp"

namespace ampotis::detail::beam_test {

using namespace planted;

/// A heavy beam, hinged at a height of 1 above a table. With a load of 24 / a^4 it lands a from
/// each end, and its height is 2 s^3 - s^4, where s runs from 0 there to 1 at the hinge.
struct Beam {
  explicit Beam(int n) : A(n - 1), b(n - 1, -24 / std::pow(0.3 * n, 4)) {
    for (int i = 0; i < n - 1; ++i) {
      A.add(i, i, i == 0 || i == n - 2 ? 5 : 6);
      if (i > 0) A.add(i, i - 1, -4), A.add(i - 1, i, -4);
      if (i > 1) A.add(i, i - 2, 1), A.add(i - 2, i, 1);
      const double s = std::max(0.0, 1 - std::min(i + 1, n - 1 - i) / (0.3 * n));
      height.push_back(s * s * s * (2 - s));
    }
    b[0] += 2, b[1] -= 1, b[n - 2] += 2, b[n - 3] -= 1;
  }

  SmallMatrix A;
  Numbers b, height;
};

TEST(ParallelBeam, LiesOnItsTableBetweenBounds) {
  for (const int n : {300, 1000, 3000, 6000}) {
    SCOPED_TRACE(n);
    const Beam beam(n);
    expect_answer(solve_bounded(beam.A, beam.b), beam.height, 1e-4);
    // With the hinges at 0 and the table below, the right side is only the tiny load.
    const auto x = make_vector(beam.A.map);
    const Numbers load(n - 1, beam.b[2]);
    const SolveReport report =
        solve_with_bounds(*beam.A.distributed(), *beam.A.spread(load),
                          beam.A.spread(Numbers(n - 1, -1)).get(), nullptr, *x);
    Numbers height = gathered(*x);
    for (double& value : height) value += 1;
    expect_answer({report, height}, beam.height, 1e-4);
  }
}

TEST(ParallelBeam, LiesOnItsTableAsPairs) {
  for (const int n : {300, 1000, 3000}) {
    const Beam beam(n);
    for (const Method method : {Method::active_set, Method::damped_newton}) {
      SCOPED_TRACE(testing::Message() << n << ", method " << static_cast<int>(method));
      CavitationOptions options;
      options.method = method;
      expect_answer(solve_pairs(beam.A, Numbers(n - 1, -1), beam.b, options), beam.height, 1e-4);
    }
  }
}

}  // namespace ampotis::detail::beam_test
