#include <gtest/gtest.h>

#include <ampotis/io/formula.hpp>
#include <random>

namespace ampotis::detail::formula_test {

TEST(Formula, SeparatesSumsOfProductsAndNothingElse) {
  EXPECT_EQ(parse_formula("0.5*exp(-(x - 5)^2/4)*sin(2*pi*t/25)").separated().size(), 1);
  EXPECT_EQ(parse_formula("1e-3*x*t - y/(1 + t) + 2").separated().size(), 3);
  EXPECT_EQ(parse_formula("x < 2 ? y : 0").separated().size(), 1);
  for (const char* const text :
       {"sin(x - t)", "x^t", "x*t + y*(x + t)", "t < 2 ? x : 0", "x*t > 1"})
    EXPECT_TRUE(parse_formula(text).separated().empty()) << text;
}

TEST(Formula, ItsSeparateTermsAddUpToIt) {
  const std::vector<std::string> factors{
      "x",         "-y",        "t",           "-t^2", "2^-t",       "x^-2",
      "1e-2",      "2.5E+1",    ".5e-1",       "_e",   "pi",         "+3",
      "(x - 2*y)", "(t/2 + 1)", "-cos(t - 1)", " 4. ", "max(x, -y)", "(t > 1 ? 2 : 3)",
      "\n y\t\f",  "2^x^0.5"};
  const std::vector<std::string> operations{"*", "/", " * ", "+", "-", " - "};
  std::mt19937 random(3);
  for (int trial = 0; trial < 500; ++trial) {
    std::string text = factors[random() % factors.size()];
    for (auto left = random() % 6; left > 0; --left)
      text += operations[random() % operations.size()] + factors[random() % factors.size()];
    const Field whole = parse_formula(text);
    double sum = 0, size = 0;
    for (const SeparateTerm& term : whole.separated()) {
      const double value = term.shape.at({1.3, 0.4}, 99) * term.factor.at({99, 99}, 1.7);
      sum += value;
      size += std::abs(value);
    }
    EXPECT_NEAR(sum, whole.at({1.3, 0.4}, 1.7), 1e-13 * std::max(size, 1.0)) << text;
  }
}

}  // namespace ampotis::detail::formula_test
