#pragma once

#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/core/detail/linear_solver.hpp>

namespace ampotis::detail {

/// Generalised conjugate residuals, for the many short solves with a multigrid cycle on the right.
/// It may stagnate where the matrix is indefinite.
class ConjugateResiduals {
 public:
  /// Applies the preconditioner to `residual`, and the matrix to the `direction` that this gives.
  using Search =
      std::function<void(const Values& residual, const Values& direction, const Values& image)>;

  /// Directions get `halo` more places than the other arrays.
  ConjugateResiduals(Communicator comm, int restart, Index halo = 0)
      : comm_(std::move(comm)), restart_(restart), halo_(halo) {}

  /// From zero, until the residual's norm, which is `norm` at first, is within `goal`. That norm is
  /// of the recurrence. All solves must have one size. Collective.
  LinearResult solve(const Search& search, const ConstValues& b, const Values& x, double norm,
                     double goal, int most_iterations);

 private:
  /// Adds to `x`. False if it broke down.
  bool run_cycle(const Search& search, const Values& x, double goal, int most_iterations,
                 LinearResult& result);

  Communicator comm_;
  int restart_;
  Index halo_;
  Values residual_;
  std::vector<Values> directions_, images_;  ///< Kept from solve to solve.
};

}  // namespace ampotis::detail
