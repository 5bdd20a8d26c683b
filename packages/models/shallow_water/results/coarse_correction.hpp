#pragma once

#include <ampotis/models/shallow_water/results/level_constants.hpp>

namespace ampotis::detail::shallow_water {

/// What more lines do to the level, as found on a coarser grid. Their effect is small and smooth,
/// so it hardly depends on the cell size, and a fine grid can do with few lines of its own.
class CoarseCorrection {
 public:
  /// None.
  CoarseCorrection() = default;
  /// `stages` have ever more lines, in the `cells` of the coarse grid's `lattice`. The last is good
  /// to `error`, in m.
  CoarseCorrection(const Lattice& lattice, const std::vector<CellIndex>& cells,
                   std::vector<LevelConstants> stages, double error);

  [[nodiscard]] const std::vector<LevelConstants>& stages() const { return stages_; }
  [[nodiscard]] double error() const { return error_; }
  /// Whether the coarse grid had more lines than these.
  [[nodiscard]] bool improves(int wanted_lines) const;

  /// What the reported lines gain at some points, over those of the stage with `wanted_lines`.
  [[nodiscard]] std::vector<TidalLine> gains(int wanted_lines,
                                             const std::vector<Point>& points) const;
  /// `points` are those of the constants' `in_water`.
  [[nodiscard]] LevelConstants applied(LevelConstants constants,
                                       const std::vector<Point>& points) const;

 private:
  /// Null unless the last stage has more lines.
  [[nodiscard]] const LevelConstants* stage_with(int wanted_lines) const;
  /// The numbers and weights of the water cells around a point; none far from water.
  [[nodiscard]] std::vector<std::pair<int, double>> neighbours(Point point) const;

  Lattice lattice_;
  std::vector<int> numbers_;  ///< Of each cell among those of the stages; -1 on land.
  std::vector<LevelConstants> stages_;
  double error_ = 0;
};

}  // namespace ampotis::detail::shallow_water
