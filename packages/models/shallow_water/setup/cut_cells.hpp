// What the coast leaves of each cell and face.
#pragma once

#include <ampotis/models/shallow_water/setup/bed_survey.hpp>

namespace ampotis::detail::shallow_water {

struct FaceCut {
  float open = 0;   ///< The share of its length; 0 on a wall.
  float depth = 0;  ///< The mean still depth over that.
  /// The depth that gives its conveyance under Manning's law, over the mean depth.
  float conveyance = 1;
  /// The share of a change of level that its depth follows. Less than 1 on a beach, which would
  /// otherwise run dry before any whole cell does.
  float give = 1;
  float ridge = 0;       ///< How far its sill stands above the higher of its cells' beds.
  bool is_weir = false;  ///< Only a flood beyond the expected crosses it.

  [[nodiscard]] float section() const { return open * depth; }
  /// Of the section, with the sum of the rises in its two cells.
  [[nodiscard]] float widening() const { return open * give / 2; }
};

struct CellCut {
  double share = 0;  ///< Of its area; 0 on land.
  double depth = 0;  ///< The mean still depth over that.
  bool is_beach = false;
  FaceCut west, south;
};

/// For the cells of a grid and a rim around them.
class CutCells {
 public:
  /// `centres` is the bed as a plain field on the cells.
  CutCells(const Options& options, const Grid& grid, const std::vector<double>& centres, Log& log);

  [[nodiscard]] const CellCut& at(int i, int j) const { return cuts_[index_[rim_.offset(i, j)]]; }
  /// It may move the others.
  CellCut& change(int i, int j);
  /// The cells in which waters are joined that are apart in the survey.
  [[nodiscard]] long long joined() const { return joined_; }

 private:
  Box rim_;
  std::vector<int> index_;
  std::vector<CellCut> cuts_{1};  ///< The first stands for all land.
  long long joined_ = 0;
};

}  // namespace ampotis::detail::shallow_water
