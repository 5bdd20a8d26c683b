#pragma once

#include <ampotis/models/shallow_water/basin/block.hpp>

namespace ampotis::detail::shallow_water {

/// Bands of rows that fit in a core's cache. Explicit steps take one band through many half-steps
/// before the next. Each half-step needs its neighbours' last, so the band slips a row each time.
class RowTiles {
 public:
  struct Rows {
    int first_chunk, end_chunk;
    int first_slot, end_slot;
  };

  /// Unless `divide`, one tile has all rows.
  RowTiles(const Block& block, bool divide);

  [[nodiscard]] int count() const { return static_cast<int>(cuts_.size()) + 1; }
  [[nodiscard]] Rows rows(int tile, int half_step) const;

 private:
  std::vector<int> chunk_starts_, slot_starts_;  ///< Of each row, and then their ends.
  std::vector<int> cuts_;
};

}  // namespace ampotis::detail::shallow_water
