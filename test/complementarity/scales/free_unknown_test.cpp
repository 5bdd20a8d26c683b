#include "planted.hpp"

namespace ampotis::detail::free_unknown_test {

using namespace planted;

TEST(ParallelFreeUnknowns, TakeEitherSignWithEveryMethod) {
  constexpr int n = 30;
  SmallMatrix A = chain(n);
  A.add(0, 0, 1);
  for (const int paired_every : {2, 7, n + 1}) {
    Numbers p(n), diagonal(n), r(n);
    for (int i = 0; i < n; ++i) {
      const double z = std::sin(0.4 * i + 0.1) - 0.2;
      diagonal[i] = (i + 1) % paired_every == 0 ? -1 : 0;
      (diagonal[i] != 0 && z < 0 ? r[i] : p[i]) = diagonal[i] != 0 ? std::abs(z) : z;
    }
    Numbers c = A.times(p);
    for (int i = 0; i < n; ++i) c[i] -= r[i];
    for (const Method method : methods) {
      for (const bool scale : {true, false}) {
        SCOPED_TRACE(testing::Message()
                     << paired_every << ' ' << static_cast<int>(method) << ' ' << scale);
        CavitationOptions options;
        options.method = method;
        options.scale = scale;
        expect_answer(solve_pairs(A, diagonal, c, options), p, 1e-8);
      }
    }
  }
}

// A multiplier holds the mean of three unknowns, so its row and column have no diagonal.
TEST(ParallelFreeUnknowns, MayBeAMultiplier) {
  SmallMatrix A(4);
  for (int i = 0; i < 3; ++i) A.add(i, i, 1), A.add(i, 3, 1), A.add(3, i, 1);
  for (const Method method : methods) {
    CavitationOptions options;
    options.method = method;
    expect_answer(solve_pairs(A, {-1, -1, -1, 0}, {1, 0, -5, 5}, options), {3, 2, 0, -2}, 1e-9);
  }
}

}  // namespace ampotis::detail::free_unknown_test
