// The cells of a masked rectangular grid, and of ever coarser ones, divided among the ranks.
#pragma once

#include <ampotis/core/detail/halo.hpp>
#include <ampotis/core/detail/lattice.hpp>

namespace ampotis::detail::piecewise_linear {

/// A cell's sides are west, east, south and north, in this order, so that `side ^ 1` is opposite.
inline constexpr int sides = 4;

/// Every rank holds this for the whole grid.
struct MaskedGrid {
  Box whole;  ///< It starts at (0, 0).
  bool periodic_x = false;
  std::vector<char> is_cell;
  std::vector<Box> blocks;  ///< One for each rank, from `align_blocks`.
};

/// Moves the cuts between blocks so that coarse cells do not straddle them.
std::vector<Box> align_blocks(std::vector<Box> blocks, const Box& whole, long long cells);

/// Own cells come first, and of those the red ones of a chequerboard.
struct GridLevel {
  int red = 0, own = 0;
  int size = 0;  ///< With the halo.
  /// Small levels are repeated on all ranks, which saves their messages.
  bool is_repeated = false;
  std::vector<std::int64_t> offsets;  ///< Of each own cell in the level's whole grid.
  Array<int> neighbours;              ///< By cell and side; the cell itself where there is none.
  Halo halo;

  Array<int> parents;                ///< On the next level.
  Array<unsigned char> outer_sides;  ///< A bit for each side that leads to another parent.
  Array<int> children;               ///< Four for each cell of the next level; -1 for none here.
};

/// From the grid itself down to one cell; each joins the 2 x 2 cells of the last.
std::vector<GridLevel> make_levels(MaskedGrid grid, int rank);

}  // namespace ampotis::detail::piecewise_linear
