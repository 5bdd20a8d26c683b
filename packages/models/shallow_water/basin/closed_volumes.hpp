// Water with no sea keeps its volume, so the equations alone do not fix its mean level. It is given
// the volume of still water at the start, and every correction is made to leave that alone.
#pragma once

#include <ampotis/models/shallow_water/basin/basin.hpp>

namespace ampotis::detail::shallow_water {

/// Means over the area of each closed piece.
class PieceMeans {
 public:
  static constexpr CellIndex no_cell{-2, -2};

  /// `cells` gives that of each entry, if it is a level. `comm` has the ranks that share the
  /// entries.
  PieceMeans(const Domain& domain, const std::vector<CellIndex>& cells, Communicator comm);

  /// Entry k of row r is data[r * row_stride + k * stride]. The result has a row of means for each.
  [[nodiscard]] Values means(const double* data, int rows, Index row_stride, Index stride) const;
  /// Shifts the entries so that their means are `wanted`, or zero.
  void impose(double* data, int rows, Index row_stride, Index stride,
              const Values& wanted = {}) const;

 private:
  Array<int> pieces_;
  Values shares_;  ///< Of each entry in its piece.
  Index count_;
  Communicator comm_;
};

/// The cell of each slot that this rank owns.
std::vector<CellIndex> own_cells(const Basin& basin);

/// The zero-mean signal whose derivative on these levels is `rate` less its mean.
std::vector<double> integrate_in_time(const std::vector<double>& rate, const TimeLevels& levels);

/// What rivers do to the closed pieces.
struct RiverFilling {
  std::vector<std::vector<double>> rise;  ///< The mean rise by piece and level.
  std::string imbalance;                  ///< If not empty, why there is no periodic state.
};
RiverFilling river_filling(const Basin& basin, const TimeLevels& levels);

}  // namespace ampotis::detail::shallow_water
