#pragma once

#include <ampotis/core/detail/sparse_lu/dissection.hpp>
#include <ampotis/models/shallow_water/all_at_once/kernels.hpp>
#include <ampotis/models/shallow_water/basin/basin.hpp>

namespace ampotis::detail::shallow_water {

/// The spatial Jacobian averaged over time: the rows of some blocks. Unknowns are numbered block by
/// block in the order of their slots, and each row begins with its diagonal.
struct AveragedJacobian {
  SparseMatrix matrix;
  StaggeredGrid grid;
  std::vector<double> mass;
  std::vector<double> friction;      ///< For a face, friction's part of the diagonal.
  std::vector<double> viscous_time;  ///< For a cell, viscosity / (g depth).
  /// Added to the diagonal for the mean mode, which is otherwise singular: a pin in each closed
  /// piece, and a trace of drag where nothing would stop a steady eddy.
  std::vector<double> steady_diagonal;

  [[nodiscard]] bool is_cell(int unknown) const { return grid.sites[unknown].kind == Site::cell; }
  /// A line of faces separates the grid, and so does one of cells if only they are left.
  [[nodiscard]] Diagonals diagonals(int unknown) const {
    const Site site = grid.sites[unknown];
    return {site.i + site.j + (site.kind == Site::cell ? 1 : 0),
            site.i - site.j + (site.kind == Site::x_face ? 0 : 1)};
  }
  /// From the rows of this rank's block to those that `gather` asks for.
  void join(const BlockGather& gather);
};

/// Reads the entries of this rank's block off the matrix-free Jacobian at `state` and its
/// friction's `slopes`.
AveragedJacobian average_in_time(const Basin& basin, const Water& water,
                                 const SpaceTimeLayout& layout, const ConstValues& state,
                                 const Slopes& slopes);
/// The same for one local level alone.
AveragedJacobian jacobian_of_level(const Basin& basin, const Water& water,
                                   const SpaceTimeLayout& layout, const ConstValues& state,
                                   const Slopes& slopes, int level);

}  // namespace ampotis::detail::shallow_water
