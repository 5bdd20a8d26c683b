#pragma once

#include <ampotis/models/shallow_water/all_at_once/line_rows.hpp>

namespace ampotis::detail::shallow_water {

/// A small piece of the block with slots of its own, on which the kernels run as on a whole one.
/// All samples of a tile fit in the cache, and no more than those are ever stored.
struct SampleTile {
  Index slots;
  Array<Chunk> chunks;
  Array<int> chunk_numbers;  ///< In the block.
  Array<float> weights;
  SampleSources sources;
  Array<SamplePlace> unknowns;  ///< Whose equations are here. Those of the cells come first.
  Index cells;

  /// The block's `water`, as far as it lies in the tile.
  [[nodiscard]] Water part_of(Water water) const;
};

std::vector<SampleTile> cut_tiles(const Basin& basin, const Water& water, const LineRows& rows);

}  // namespace ampotis::detail::shallow_water
