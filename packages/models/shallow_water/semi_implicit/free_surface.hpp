#pragma once

#include <ampotis/complementarity/detail/piecewise_linear/grid_solver.hpp>
#include <ampotis/models/shallow_water/basin/basin.hpp>
#include <ampotis/models/shallow_water/semi_implicit/rows.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {

/// One of this rank's water cells.
struct WaterCell {
  int slot, south, north;
  int barred;  ///< A bit for each side with a wall or a ridge.

  /// The slot beyond a side, in the solver's order of sides.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index beyond(int side) const {
    return side < 2 ? slot + 2 * side - 1 : (side == 2 ? south : north);
  }
  /// The place of a side in the rows of faces.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index face(int side, Index slots) const {
    return side < 2 ? slot + side : slots + (side == 2 ? slot : north);
  }
  /// The value on a side, counted outwards.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double outwards(const double* faces, int side,
                                                            Index slots) const {
    return side % 2 == 0 ? -faces[face(side, slots)] : faces[face(side, slots)];
  }
};

/// The balance of water in each cell. Every call is collective.
class FreeSurface {
 public:
  explicit FreeSurface(const Basin& basin);

  [[nodiscard]] Index cells() const { return static_cast<Index>(cells_.size()); }

  /// Replaces the expected `rise` by that which balances the linearised transfers, with no depth
  /// below zero. `surprise`, unless null, has for each cell a guess of the difference between the
  /// two, and is updated.
  SolveReport solve(const StepRows& rows, double tolerance, double* surprise);
  /// An inexact solve may take a little more from a cell than it has. This lowers each `share` from
  /// 1 until none does. False if a river takes what is not there.
  [[nodiscard]] bool share_out(const StepRows& rows) const;
  /// Moves the water by the transfers, so that none is lost whatever the tolerance.
  void move_water(const StepRows& rows) const;

  /// Raises negative depths to zero, and takes that water from the nearest that there is.
  void repay_debts(const StepRows& rows) const;

 private:
  void fill_halo(double* rows, Index count = 1) const;

  const Basin& basin_;
  piecewise_linear::GridSolver solver_;
  Array<WaterCell> cells_;  ///< In the solver's order.
};

}  // namespace ampotis::detail::shallow_water::semi_implicit
