#include <ampotis/models/shallow_water/all_at_once/sample_tiles.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// Slots are taken in aligned groups, so that a chunk's packs stay aligned.
constexpr int slot_group = 4;

class TileCutter {
 public:
  TileCutter(const Basin& basin, const Water& water, const LineRows& rows)
      : rows_(rows),
        slots_(basin.block.slots()),
        weights_(to_host(basin.coefficients.weights())),
        chunks_(to_host(Array<const Chunk>(water.chunks, water.chunk_count))) {}

  SampleTile cut(const std::vector<int>& numbers) {
    const std::vector<int> read = slots_read_by(numbers);
    groups_.clear();
    for (const int slot : read) {
      if (groups_.empty() || groups_.back() != slot / slot_group)
        groups_.push_back(slot / slot_group);
    }
    // With an odd number of groups, the samples of a place fall into different sets of the cache.
    const int slots = slot_group * (static_cast<int>(groups_.size()) | 1);
    std::vector<int> places(std::size_t{3} * slots, -1);
    std::vector<float> weights(places.size(), 0.0F);
    std::vector<SamplePlace> unknowns;
    Index cells = 0;
    for (int field = 0; field < 3; ++field) {
      for (const int slot : read) places[field * slots + local(slot)] = field * slots_ + slot;
      for (const int number : numbers) {
        for (int lane = 0, slot = chunks_[number].here; lane < chunk_cells; ++lane, ++slot) {
          const int place = field * slots_ + slot, to = field * slots + local(slot);
          weights[to] = static_cast<float>(weights_[place]);
          if (weights[to] > 0) unknowns.push_back({rows_.own_row(place), to});
        }
      }
      if (field == 0) cells = static_cast<Index>(unknowns.size());
    }
    std::vector<Chunk> chunks;
    for (const int number : numbers) {
      const Chunk& chunk = chunks_[number];
      chunks.push_back({local(chunk.here), local(chunk.north), local(chunk.south), chunk.terms});
    }
    return {slots,
            to_device("tile's chunks", chunks),
            to_device("tile's chunk numbers", numbers),
            to_device("tile's weights", weights),
            rows_.sources(places),
            to_device("tile's unknowns", unknowns),
            cells};
  }

 private:
  [[nodiscard]] std::vector<int> slots_read_by(const std::vector<int>& numbers) const {
    std::vector<int> read;
    for (const int number : numbers) {
      const Chunk& chunk = chunks_[number];
      for (int lane = 0; lane <= chunk_cells; ++lane) {
        read.insert(read.end(), {chunk.here + lane - 1, chunk.here + lane, chunk.north + lane - 1,
                                 chunk.south + lane});
      }
    }
    std::sort(read.begin(), read.end());
    read.erase(std::unique(read.begin(), read.end()), read.end());
    return read;
  }

  [[nodiscard]] int local(int slot) const {
    const auto group = std::lower_bound(groups_.begin(), groups_.end(), slot / slot_group);
    return slot_group * static_cast<int>(group - groups_.begin()) + slot % slot_group;
  }

  const LineRows& rows_;
  int slots_;
  std::vector<double> weights_;
  std::vector<Chunk> chunks_;
  std::vector<int> groups_;
};

}  // namespace

Water SampleTile::part_of(Water water) const {
  water.chunks = chunks.data();
  water.chunk_count = static_cast<int>(chunks.size());
  water.slots = slots;
  water.coefficients.depth = nullptr;  // The terms have it folded in.
  water.coefficients.weight = weights.data();
  water.coefficients.x_weight = weights.data() + slots;
  water.coefficients.y_weight = weights.data() + 2 * slots;
  return water;
}

std::vector<SampleTile> cut_tiles(const Basin& basin, const Water& water, const LineRows& rows) {
  constexpr int columns = runs_on_host ? 32 : 128, tile_rows = runs_on_host ? 16 : 128;
  const Block& block = basin.block;
  std::map<std::pair<int, int>, std::vector<int>> members;
  for (int k = 0; k < static_cast<int>(block.chunks().size()); ++k) {
    const CellIndex at = block.cell(block.chunks()[k].here);
    members[{(at.j - block.box().j0) / tile_rows, (at.i - block.box().i0) / columns}].push_back(k);
  }
  TileCutter cutter(basin, water, rows);
  std::vector<SampleTile> tiles;
  tiles.reserve(members.size());
  for (const auto& [corner, numbers] : members) tiles.push_back(cutter.cut(numbers));
  return tiles;
}

}  // namespace ampotis::detail::shallow_water
