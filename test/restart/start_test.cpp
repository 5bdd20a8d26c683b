#include <gmock/gmock.h>

#include <ampotis/core/error.hpp>

#include "support/decks.hpp"

namespace ampotis::detail::start_test {

using namespace support;

Deck dam(const Settings& settings = {}) {
  return example("obstacle/dam.xml", Settings{"Grid/Cells={32,48}"} + settings);
}

TEST(ParallelStart, EveryObstacleMethodGoesOnFromItsCheckpoint) {
  for (const std::string method : {"TNNMG", "Gauss-Seidel", "SOR", "PFAS", "PFASMD", "PFMG"}) {
    SCOPED_TRACE(method);
    const Deck deck = dam({"Solver/Method=" + method, "Solver/Tolerance=1e-10"});
    const Solution whole = solve(deck);
    const Solution resumed = solve_interrupted(deck, method == "TNNMG" ? 3 : 10);
    EXPECT_TRUE(resumed.report.converged);
    EXPECT_LE(resumed.report.residual, 1e-10);
    EXPECT_LT(largest_difference(resumed.field("u"), whole.field("u")), 1e-5);
    if (method != "SOR") continue;
    // It has no state but u, so that nothing is done twice.
    EXPECT_EQ(resumed.report.nonlinear_iterations, whole.report.nonlinear_iterations);
  }
}

TEST(ParallelStart, AnObstacleStartsFromAnotherGridAndLoad) {
  const Solution cold = solve(dam());
  const Solution warm = solve_from(dam({"Grid/Cells={13,50}", "Physics/Source=-2"}), dam());
  EXPECT_LE(warm.report.residual, 1e-10);
  EXPECT_LT(largest_difference(warm.field("u"), cold.field("u")), 1e-6);
  const Deck slow = dam({"Solver/Method=Gauss-Seidel"});
  EXPECT_EQ(solve_from(dam(), slow).report.nonlinear_iterations, 1);
}

TEST(ParallelStart, AMatrixStartsFromItsSolution) {
  for (const auto& [file, unknown] : {std::pair("matrix_bounds/string.xml", "x"),
                                      {"matrix_piecewise_linear/two_pools.xml", "x"},
                                      {"matrix_cavitation/four_unknowns.xml", "p"}}) {
    SCOPED_TRACE(file);
    const Deck deck = example(file, unknown[0] == 'p' ? Settings{"Solver/Method="} : Settings{});
    const Solution cold = solve(deck);
    const Solution warm = solve_from(deck, deck);
    EXPECT_TRUE(warm.report.converged);
    EXPECT_LT(warm.report.nonlinear_iterations, cold.report.nonlinear_iterations);
    EXPECT_LT(largest_difference(warm.field(unknown), cold.field(unknown)), 1e-9);
  }
}

TEST(ParallelStart, AStartThatHasNoMeaningIsRefused) {
  const auto refused = [](const char* cause) {
    return ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(cause));
  };
  const Deck string = example("matrix_bounds/string.xml");
  EXPECT_THAT([&] { solve_from(string, dam()); }, refused("its Problem is Matrix"));
  EXPECT_THAT([&] { solve_from(dam(), dam({"Solver/Method=PFMG"})); }, refused("cannot start"));
  EXPECT_THAT([&] { solve_from(example("matrix_piecewise_linear/two_pools.xml"), string); },
              refused("rows, and the system"));
  EXPECT_THAT(solve_from(dam({"Grid/X Range={0,8}"}), dam()).warnings,
              ::testing::Contains(::testing::HasSubstr("does not cover")));
}

}  // namespace ampotis::detail::start_test
