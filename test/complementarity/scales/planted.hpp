// A system with a known answer, put to each solver for matrices.
#pragma once

#include <gtest/gtest.h>

#include <ampotis/complementarity/bounds.hpp>
#include <ampotis/complementarity/cavitation.hpp>

#include "complementarity/m_matrix/small_systems.hpp"

namespace ampotis::detail::planted {

using namespace small_systems;
using Method = CavitationOptions::Method;

inline constexpr std::array methods{Method::active_set, Method::damped_newton,
                                    Method::fischer_burmeister};

struct Answer {
  SolveReport report;
  Numbers x, r{};
};

/// x >= 0 with A x - b >= 0.
inline Answer solve_bounded(const SmallMatrix& A, const Numbers& b,
                            const BoundsOptions& options = {}) {
  const auto x = make_vector(A.map), lower = make_vector(A.map);
  const SolveReport report =
      solve_with_bounds(*A.distributed(), *A.spread(b), lower.get(), nullptr, *x, options);
  return {report, gathered(*x)};
}

/// A p + B r = c, where B has only the given diagonal.
inline Answer solve_pairs(const SmallMatrix& A, const Numbers& diagonal, const Numbers& c,
                          const CavitationOptions& options) {
  SmallMatrix B(static_cast<int>(c.size()));
  for (int i = 0; i < B.input.rows; ++i) B.add(i, i, diagonal[i]);
  const auto p = make_vector(A.map), r = make_vector(A.map);
  const SolveReport report =
      solve_cavitation(*A.distributed(), *B.distributed(), *A.spread(c), *p, *r, options);
  return {report, gathered(*p), gathered(*r)};
}

/// Each error is measured in its own `unit`, if those are given.
inline void expect_answer(const Answer& answer, const Numbers& exact, double bound,
                          const Numbers& units = {}) {
  double worst = 0;
  for (std::size_t i = 0; i < exact.size(); ++i)
    worst = std::max(worst, std::abs(answer.x[i] - exact[i]) / (units.empty() ? 1 : units[i]));
  EXPECT_TRUE(answer.report.converged && worst <= bound)
      << "error " << worst << " after " << answer.report.nonlinear_iterations << " steps. "
      << answer.report.failure;
}

}  // namespace ampotis::detail::planted
