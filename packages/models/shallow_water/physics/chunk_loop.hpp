// The loop over water. It needs nothing but Kokkos.
#pragma once

#include <ampotis/models/shallow_water/physics/terms.hpp>

namespace ampotis::detail::shallow_water {

/// A few neighbouring cells of a row, by the slots of the first one's stencil. Chunks cover the
/// water, and whatever else they cover is masked by their terms.
struct Chunk {
  int here, north, south;
  int terms;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Stencil stencil(const ChunkTerms* all_terms,
                                                            Index number, Index lane) const {
    return {here + lane, north + lane, south + lane, all_terms + terms, number, lane};
  }
};

struct Water {
  const Chunk* chunks;
  const ChunkTerms* terms;
  int chunk_count;
  Index slots;
  bool has_manning;
  Coefficients coefficients;
};

/// Calls `cell(stencil, level)`: on a device with a thread for each; on the host a pack at a time
/// over a chunk, and through all levels of a group of chunks while their coefficients are in cache.
template <class Cell>
struct ChunkLoop {
  /// Each level of a group starts with cold rows, but its terms must stay in the cache. Threads
  /// need smaller ones to share.
  static constexpr int longest_group = 4096 / chunk_cells, shortest_group = 2048 / chunk_cells;

  Cell cell;
  const Chunk* chunks;
  const ChunkTerms* terms;
  int count, levels;
  int group = ExecutionSpace().concurrency() == 1 ? longest_group : shortest_group;

  void run(const char* label) const {
    for_each(label,
             Index{levels} * (runs_on_host ? (count + group - 1) / group : count * chunk_cells),
             *this);
  }

  KOKKOS_INLINE_FUNCTION void operator()(Index item) const {
    if constexpr (runs_on_host) {
      const ChunkLoop local = *this;  // Or each store might change the members.
      const Index level = item % levels;
      const Index first = item / levels * group;
      const Index end = first + group < count ? first + group : count;
      for (const Chunk *chunk = chunks + first, *const last = chunks + end; chunk < last; ++chunk) {
        for (Index lane = 0; lane < chunk_cells; lane += pack::lanes)
          local.cell(chunk->stencil(local.terms, chunk - local.chunks, lane), level);
      }
    } else {
      const Index k = item / chunk_cells % count;
      cell(chunks[k].stencil(terms, k, item % chunk_cells), item / chunk_cells / count);
    }
  }
};

template <class Cell>
void for_each_cell(const char* label, const Water& water, int levels, const Cell& cell) {
  ChunkLoop<Cell>{cell, water.chunks, water.terms, water.chunk_count, levels}.run(label);
}

/// Runs the variant of `Cell` for the water's friction, with or without a moving ground.
template <template <Friction, bool> class Cell, Friction quadratic, class... Members>
void run_variant(const char* label, const Water& water, int levels, bool with_ground,
                 const Members&... members) {
  const Coefficients& c = water.coefficients;
  const auto run = [&](const auto& cell) { for_each_cell(label, water, levels, cell); };
  if (water.has_manning)
    return with_ground ? run(Cell<quadratic, true>{c, members...})
                       : run(Cell<quadratic, false>{c, members...});
  with_ground ? run(Cell<Friction::linear, true>{c, members...})
              : run(Cell<Friction::linear, false>{c, members...});
}

/// The processor's own prefetching loses track of so many arrays, each read in three rows.
inline constexpr Index fetch_distance = 64;

template <class... Arrays>
KOKKOS_FORCEINLINE_FUNCTION void fetch_ahead(Index slot, const Arrays*... arrays) {
  (pack::prefetch(arrays + slot + fetch_distance), ...);
}

}  // namespace ampotis::detail::shallow_water
