#pragma once

#include <ampotis/core/detail/sparse_lu/sparse_lu.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/spacetime/detail/mode_solver.hpp>
#include <ampotis/spacetime/detail/modes/mode_matrix.hpp>

namespace ampotis::detail {

/// A mode solver that factors the whole matrix.
inline std::unique_ptr<ModeSolver> factored_solver(const std::shared_ptr<const FrontTree>& tree,
                                                   std::vector<std::complex<double>> values,
                                                   Precision precision) {
  struct Factored final : ModeSolver {
    std::unique_ptr<SparseLu> factors;

    int solve(const Array<Complex>& right_side) override {
      factors->solve(right_side);
      return 1;
    }
    void solve_block(const AnyRightSides& sides) override { factors->solve_block(sides); }
    [[nodiscard]] std::string method() const override { return "full factors"; }
  };
  auto solver = std::make_unique<Factored>();
  solver->factors = factorise(tree, std::move(values), precision);
  return solver;
}

/// The relative residual that `solver` leaves for the right-hand side `sample`.
inline double trial_residual(ModeSolver& solver, const ModeMatrix& matrix, const Seam& seam,
                             Complex shift, const Array<Complex>& sample) {
  const Array<Complex> solution = uninitialised<Complex>("trial", seam.with_seam());
  const Array<Complex> residual = uninitialised<Complex>("trial residual", seam.own());
  Kokkos::deep_copy(slice(solution, 0, seam.own()), sample);
  solver.solve(slice(solution, 0, seam.own()));
  seam.fill(solution);
  matrix.apply(shift, solution, residual);
  combine(as_real(residual), -1, as_real(residual), 1, as_real(sample));
  return norm(seam.group(), as_real(residual)) / norm(seam.group(), as_real(sample));
}

}  // namespace ampotis::detail
