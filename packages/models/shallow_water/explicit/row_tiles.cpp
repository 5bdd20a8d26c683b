#include <ampotis/models/shallow_water/explicit/row_tiles.hpp>

namespace ampotis::detail::shallow_water {

RowTiles::RowTiles(const Block& block, bool divide) {
  constexpr int chunks_in_cache = 1400 / chunk_cells;  // About half a megabyte.
  const std::vector<Chunk>& chunks = block.chunks();
  int chunk = 0, last_cut = 0;
  for (int slot = 0; slot < block.slots(); ++slot) {
    if (slot > 0 && block.cell(slot).j == block.cell(slot - 1).j) continue;
    while (chunk < static_cast<int>(chunks.size()) && chunks[chunk].here < slot) ++chunk;
    if (divide && chunk - last_cut >= chunks_in_cache) {
      cuts_.push_back(static_cast<int>(slot_starts_.size()));
      last_cut = chunk;
    }
    chunk_starts_.push_back(chunk);
    slot_starts_.push_back(slot);
  }
  chunk_starts_.push_back(static_cast<int>(chunks.size()));
  slot_starts_.push_back(block.slots());
}

RowTiles::Rows RowTiles::rows(int tile, int half_step) const {
  const auto edge = [&](int cut) {
    if (cut < 0) return 0;
    return cut + 1 < count() ? std::max(cuts_[cut] - half_step, 0)
                             : static_cast<int>(slot_starts_.size()) - 1;
  };
  const int first = edge(tile - 1), end = edge(tile);
  return {chunk_starts_[first], chunk_starts_[end], slot_starts_[first], slot_starts_[end]};
}

}  // namespace ampotis::detail::shallow_water
