#include <ampotis/complementarity/jacobi_newton.hpp>
#include <ampotis/complementarity/piecewise_linear.hpp>
#include <ampotis/core/detail/text.hpp>

#include "planted.hpp"

namespace ampotis::detail::row_scale_test {

using namespace planted;
using Choice = LinearOptions::Preconditioner;

struct Case {
  std::string name;
  SmallMatrix matrix;
  Numbers z;  ///< Of both signs; each solver's answer is made from it.
  Numbers units;
};

constexpr int side = 26;

Numbers hills() {
  Numbers z;
  for (int j = 0; j < side; ++j) {
    for (int i = 0; i < side; ++i) z.push_back(0.3 + std::sin(0.3 * i + 0.1) * std::cos(0.2 * j));
  }
  return z;
}

// The west edge is held at its values, and the east edge at zero.
Case held_membrane(double penalty) {
  Case held{concat("penalty ", penalty), square(side, 30), hills(), {}};
  for (int west = 0; west < side * side; west += side) {
    held.matrix.add(west, west, penalty);
    held.matrix.add(west + side - 1, west + side - 1, penalty);
    held.z[west + side - 1] = 0;
  }
  return held;
}

// Two membranes that do not touch, of which one moves far more.
Case unlike_halves() {
  Case halves{"unlike halves", SmallMatrix(side * side), hills(), {}};
  for (int k = 0; k < side * side; ++k) {
    if (k % side > 0) halves.matrix.link(k - 1, k, 30);
    if (k >= side && k / side != side / 2) halves.matrix.link(k - side, k, 30);
    if (k % side == 0) halves.matrix.add(k, k, 30);
    halves.units.push_back(k / side < side / 2 ? 1e8 : 1);
    halves.z[k] *= halves.units[k];
  }
  return halves;
}

std::vector<Case> cases() {
  return {held_membrane(1e8), held_membrane(1e12), held_membrane(1e30), unlike_halves()};
}

Numbers positive_part(Numbers z) {
  for (double& value : z) value = std::max(value, 0.0);
  return z;
}

/// A max(z, 0) + min(z, 0).
Numbers load_with_contact(const Case& system) {
  Numbers b = system.matrix.times(positive_part(system.z));
  for (std::size_t i = 0; i < b.size(); ++i) b[i] += std::min(system.z[i], 0.0);
  return b;
}

std::vector<CavitationOptions> cavitation_choices() {
  std::vector<CavitationOptions> choices;
  for (const Method method : methods) choices.emplace_back().method = method;
  for (const auto preconditioner :
       {CavitationOptions::Preconditioner::ilu, CavitationOptions::Preconditioner::multigrid}) {
    choices.emplace_back().linear_solver = CavitationOptions::LinearSolver::gmres;
    choices.back().preconditioner = preconditioner;
  }
  return choices;
}

TEST(ParallelRowScales, Bounds) {
  for (const Case& system : cases()) {
    for (const Choice choice : {Choice::direct, Choice::multigrid}) {
      SCOPED_TRACE(concat(system.name, ", preconditioner ", static_cast<int>(choice)));
      BoundsOptions options;
      options.linear.preconditioner = choice;
      expect_answer(solve_bounded(system.matrix, load_with_contact(system), options),
                    positive_part(system.z), 1e-6, system.units);
    }
  }
}

TEST(ParallelRowScales, Cavitation) {
  for (const Case& system : cases()) {
    int choice = 0;
    for (const CavitationOptions& options : cavitation_choices()) {
      SCOPED_TRACE(concat(system.name, ", choice ", choice++));
      expect_answer(solve_pairs(system.matrix, Numbers(system.z.size(), -1),
                                load_with_contact(system), options),
                    positive_part(system.z), 1e-6, system.units);
    }
  }
}

TEST(ParallelRowScales, EachEquationInAUnitOfItsOwn) {
  Case system = held_membrane(30);
  Numbers b = load_with_contact(system), units;
  for (std::size_t i = 0; i < b.size(); ++i)
    b[i] *= units.emplace_back(std::pow(10.0, 12 * std::sin(1.7 * i)));
  for (auto& [row, column, value] : system.matrix.input.entries) value *= units[row];
  expect_answer(solve_bounded(system.matrix, b), positive_part(system.z), 1e-7);
  for (double& unit : units) unit = -unit;
  int choice = 0;
  for (const CavitationOptions& options : cavitation_choices()) {
    SCOPED_TRACE(choice++);
    Answer answer = solve_pairs(system.matrix, units, b, options);
    for (std::size_t i = 0; i < b.size(); ++i) answer.x[i] -= answer.r[i];
    expect_answer(answer, system.z, 1e-7);
  }
}

TEST(ParallelRowScales, PiecewiseLinear) {
  for (const auto& [name, T, z, units] : cases()) {
    Numbers b = T.times(z);
    for (std::size_t i = 0; i < b.size(); ++i) b[i] += std::max(z[i], 0.0);
    for (const Choice choice : {Choice::direct, Choice::multigrid, Choice::diagonal}) {
      SCOPED_TRACE(concat(name, ", preconditioner ", static_cast<int>(choice)));
      PiecewiseLinearOptions options;
      options.linear.preconditioner = choice;
      const auto x = make_vector(T.map);
      const SolveReport report =
          solve_piecewise_linear(*T.distributed(), *T.spread(b), *x, options);
      expect_answer({report, gathered(*x)}, z, 1e-6, units);
    }
  }
}

TEST(ParallelRowScales, JacobiNewton) {
  using Form = JacobiNewtonOptions::Formulation;
  for (auto [name, A, u, units] : cases()) {
    for (double& value : u) value = std::abs(value);
    Numbers b = A.times(u);
    for (std::size_t i = 0; i < b.size(); ++i) b[i] += std::sqrt(u[i]);
    for (const auto& [form, choice] :
         {std::pair{Form::right, Choice::direct}, std::pair{Form::right, Choice::multigrid},
          std::pair{Form::left, Choice::ilu}}) {
      SCOPED_TRACE(concat(name, ", preconditioner ", static_cast<int>(choice)));
      JacobiNewtonOptions options{form};
      options.linear.preconditioner = choice;
      const auto x = A.spread(Numbers(b.size(), 1));
      const SolveReport report =
          solve_jacobi_newton(PowerLaw{0.5}, *A.distributed(), *A.spread(b), *x, options);
      expect_answer({report, gathered(*x)}, u, 1e-6, units);
    }
  }
}

// One link of a string is a penalty that ties its two ends together.
TEST(ParallelRowScales, TiedUnknowns) {
  constexpr int n = 101;
  SmallMatrix A = chain(n, 128);
  A.add(0, 0, 128), A.add(n - 1, n - 1, 128), A.link(20, 21, 1e12);
  Numbers x(n);
  for (int i = 0; i < n; ++i) x[i] = std::max(0.0, (i == 21 ? 50 : 70 - i) / 64.0);
  Numbers b = A.times(x);
  for (int i = 71; i < n; ++i) b[i] -= 1.0 / 32;
  expect_answer(solve_bounded(A, b), x, 1e-4);
  for (const Method method : methods) {
    CavitationOptions options;
    options.method = method;
    expect_answer(solve_pairs(A, Numbers(n, -1), b, options), x, 1e-4);
  }
}

}  // namespace ampotis::detail::row_scale_test
