// Multigrid for a five-point M-matrix whose entries change with every solve. Setting it up for new
// entries costs about as much as one cycle, and allocates nothing.
#pragma once

#include <ampotis/complementarity/detail/piecewise_linear/grid_levels.hpp>

namespace ampotis::detail::piecewise_linear {

/// What leaves a cell through its sides, for the value x there and x' beyond:
/// conductance (x - x') + max(carry, 0) x + min(carry, 0) x'. Both cells of a face must agree on
/// it, and it must be zero where there is no neighbour. A further leak x leaves the grid.
struct CellFaces {
  double conductance[sides];
  double carry[sides];
  double leak;
};

/// Row k is (storage + outflow)(k) x(k) - the sum over the sides of inflow x'.
struct GridRows {
  const int* neighbours;
  const double* inflow;
  const double* outflow;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double gained(const double* x, Index k) const {
    const int* const from = neighbours + sides * k;
    const double* const rate = inflow + sides * k;
    return (rate[0] * x[from[0]] + rate[1] * x[from[1]]) +
           (rate[2] * x[from[2]] + rate[3] * x[from[3]]);
  }
};

/// Every call is collective.
class GridMultigrid {
 public:
  GridMultigrid(const MaskedGrid& grid, Communicator comm);

  [[nodiscard]] const GridLevel& cells() const { return levels_[0].cells; }
  /// Fill these, and then call `take_faces`.
  [[nodiscard]] const Array<CellFaces>& faces() const { return levels_[0].faces; }
  void take_faces();
  /// The rest of the diagonal, which must be positive. Fill it after the faces, and then call
  /// `take_storage`.
  [[nodiscard]] const Values& storage() const { return levels_[0].storage; }
  void take_storage();

  [[nodiscard]] GridRows rows() const { return levels_[0].rows(); }
  /// One V-cycle for `b`, from zero. `x` needs room for the halo.
  void cycle(const Values& b, const Values& x) const { cycle(0, b, x); }

  struct Level {
    GridLevel cells;
    Array<CellFaces> faces;
    Values inflow, outflow, storage, inverse_diagonal;
    Values b, x;

    [[nodiscard]] GridRows rows() const {
      return {cells.neighbours.data(), inflow.data(), outflow.data()};
    }
  };

  [[nodiscard]] const Level& finest() const { return levels_[0]; }

 private:
  void cycle(std::size_t level, const Values& b, const Values& x) const;
  /// Completes sums over the children of the cells of `level`, where those are on several ranks.
  void complete(std::size_t level, const Values& sums) const;

  Communicator comm_;
  std::vector<Level> levels_;
};

}  // namespace ampotis::detail::piecewise_linear
