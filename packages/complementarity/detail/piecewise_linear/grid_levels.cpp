#include <ampotis/complementarity/detail/piecewise_linear/grid_levels.hpp>
#include <map>
#include <set>

namespace ampotis::detail::piecewise_linear {
namespace {

/// The levels that are divided among the ranks.
int divided_levels(long long cells) {
  constexpr long long most_repeated = 2000;
  int levels = 1;
  while ((cells /= 4) > most_repeated) ++levels;
  return levels;
}

/// The offset of the cell beyond a side, or -1.
std::int64_t cell_beyond(const MaskedGrid& grid, std::int64_t offset, int side) {
  const int nx = grid.whole.i1;
  int i = static_cast<int>(offset % nx), j = static_cast<int>(offset / nx);
  (side < 2 ? i : j) += side % 2 == 0 ? -1 : 1;
  if (grid.periodic_x) i = (i + nx) % nx;
  if (!grid.whole.contains(i, j) || grid.is_cell[grid.whole.offset(i, j)] == 0) return -1;
  return grid.whole.offset(i, j);
}

int owner_of(const MaskedGrid& grid, std::int64_t offset) {
  const int i = static_cast<int>(offset % grid.whole.i1);
  const int j = static_cast<int>(offset / grid.whole.i1);
  int rank = 0;
  while (!grid.blocks[rank].contains(i, j)) ++rank;
  return rank;
}

Box halved(const Box& box) {
  return {(box.i0 + 1) / 2, (box.i1 + 1) / 2, (box.j0 + 1) / 2, (box.j1 + 1) / 2};
}

std::int64_t parent_offset(const Box& whole, std::int64_t offset) {
  return halved(whole).offset(static_cast<int>(offset % whole.i1 / 2),
                              static_cast<int>(offset / whole.i1 / 2));
}

MaskedGrid coarsened(const MaskedGrid& fine) {
  MaskedGrid coarse{halved(fine.whole), fine.periodic_x, {}, {}};
  coarse.is_cell.resize(coarse.whole.size(), 0);
  for (std::int64_t k = 0; k < fine.whole.size(); ++k) {
    if (fine.is_cell[k] != 0) coarse.is_cell[parent_offset(fine.whole, k)] = 1;
  }
  for (const Box& block : fine.blocks) coarse.blocks.push_back(halved(block));
  return coarse;
}

// Both sides of a cut list its cells by offset, so they agree without a message.
void add_halo(const MaskedGrid& grid, GridLevel& level, std::vector<int>& place) {
  std::map<int, std::set<std::int64_t>> wanted, offered;
  for (const std::int64_t cell : level.offsets) {
    for (int side = 0; side < sides; ++side) {
      const std::int64_t next = cell_beyond(grid, cell, side);
      if (next < 0 || place[next] >= 0) continue;
      wanted[owner_of(grid, next)].insert(next);
      offered[owner_of(grid, next)].insert(cell);
    }
  }
  Halo::Places received, sent;
  for (const auto& [rank, cells] : wanted) {
    for (const std::int64_t cell : offered[rank]) sent[rank].push_back(place[cell]);
    for (const std::int64_t cell : cells) received[rank].push_back(place[cell] = level.size++);
  }
  level.halo = Halo(level.size, received, sent);
}

/// Also sets `place` to each cell's index, by offset.
GridLevel number_cells(const MaskedGrid& grid, const Box& block, std::vector<int>& place) {
  GridLevel level;
  place.assign(grid.whole.size(), -1);
  for (const int colour : {0, 1}) {
    level.red = level.own;
    for (int j = block.j0; j < block.j1; ++j) {
      for (int i = block.i0; i < block.i1; ++i) {
        if ((i + j) % 2 != colour || grid.is_cell[grid.whole.offset(i, j)] == 0) continue;
        level.offsets.push_back(grid.whole.offset(i, j));
        place[level.offsets.back()] = level.own++;
      }
    }
  }
  level.size = level.own;
  add_halo(grid, level, place);
  std::vector<int> neighbours;
  for (const std::int64_t cell : level.offsets) {
    for (int side = 0; side < sides; ++side) {
      const std::int64_t next = cell_beyond(grid, cell, side);
      neighbours.push_back(place[next < 0 ? cell : next]);
    }
  }
  level.neighbours = to_device("grid neighbours", neighbours);
  return level;
}

void link_to_parents(const MaskedGrid& grid, GridLevel& level, int coarse_cells,
                     const std::vector<int>& coarse_place) {
  std::vector<int> parents, children(4 * Index{coarse_cells}, -1);
  std::vector<unsigned char> outer(level.own, 0);
  for (int k = 0; k < level.own; ++k) {
    const std::int64_t parent = parent_offset(grid.whole, level.offsets[k]);
    parents.push_back(coarse_place[parent]);
    *std::find(children.begin() + 4 * Index{parents.back()}, children.end(), -1) = k;
    for (int side = 0; side < sides; ++side) {
      const std::int64_t next = cell_beyond(grid, level.offsets[k], side);
      if (next >= 0 && parent_offset(grid.whole, next) != parent) outer[k] |= 1U << side;
    }
  }
  level.parents = to_device("grid parents", parents);
  level.outer_sides = to_device("outer sides", outer);
  level.children = to_device("grid children", children);
}

}  // namespace

std::vector<Box> align_blocks(std::vector<Box> blocks, const Box& whole, long long cells) {
  const int unit = 1 << (divided_levels(cells) - 1);
  const auto aligned = [unit](int cut, int end) {
    return cut == end ? end : std::min((cut + unit / 2) / unit * unit, end);
  };
  for (Box& block : blocks) {
    block = {aligned(block.i0, whole.i1), aligned(block.i1, whole.i1), aligned(block.j0, whole.j1),
             aligned(block.j1, whole.j1)};
  }
  return blocks;
}

std::vector<GridLevel> make_levels(MaskedGrid grid, int rank) {
  const int divided = divided_levels(std::count(grid.is_cell.begin(), grid.is_cell.end(), 1));
  std::vector<int> place;
  std::vector<GridLevel> levels{number_cells(grid, grid.blocks[rank], place)};
  while (grid.whole.size() > 1) {
    MaskedGrid coarse = coarsened(grid);
    const bool is_repeated = static_cast<int>(levels.size()) >= divided;
    GridLevel level = number_cells(coarse, is_repeated ? coarse.whole : coarse.blocks[rank], place);
    level.is_repeated = is_repeated;
    link_to_parents(grid, levels.back(), level.own, place);
    levels.push_back(std::move(level));
    grid = std::move(coarse);
  }
  return levels;
}

}  // namespace ampotis::detail::piecewise_linear
