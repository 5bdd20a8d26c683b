// The separate waters within each cell, and what joins them across the faces.
#pragma once

#include <ampotis/models/shallow_water/setup/bed_survey.hpp>

namespace ampotis::detail::shallow_water {

/// A connected part of a cell that water can cover.
struct Part {
  CellIndex cell;
  double share;  ///< Of the cell.
  double depth;  ///< Its mean, under still water.
  /// Whether it shelves up to a shore, so that some of it is dry at any low water.
  bool is_beach = false;
  bool is_dropped = false;
};

/// The stretches of a face that join two parts, with sums over them of the face's share.
struct Link {
  static constexpr int outside = -1;

  int behind, ahead;  ///< The parts to the west or south, and to the east or north.
  bool along_x;
  double open = 0, section = 0;  ///< The share, and that times the still depth.
  /// Over what is under still water: the share, and that times the depth and its power 5/3.
  double submerged = 0, submerged_section = 0, conveyance = 0;
  double crest = HUGE_VAL;  ///< The lowest level at which water passes between the parts' hollows.

  void add(double share, double depth);
  void add(const Link& other, double factor);
};

/// Ground on a face that only a flood beyond the expected could cross.
struct Weir {
  CellIndex cell;  ///< To the east or north.
  bool along_x;
  double open, crest;
};

struct Waters {
  /// Looks at every cell. `centres` is the bed as a plain field on them.
  Waters(const BedSurvey& survey, const Grid& grid, const CoastRule& rule,
         const std::vector<double>& centres, bool is_raster);

  /// The parts of a cell are consecutive, from the first to the second of these.
  [[nodiscard]] std::pair<int, int> parts_of(int i, int j) const {
    if (!box.contains(i, j)) return {0, 0};
    return {first_part[box.offset(i, j)], first_part[box.offset(i, j) + 1]};
  }

  Box box;
  std::vector<int> first_part;
  std::vector<Part> parts;
  std::vector<Link> links;
  std::vector<Weir> weirs;
};

}  // namespace ampotis::detail::shallow_water
