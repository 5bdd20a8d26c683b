// Seven-point M-matrices on a box of cells, whose rows are divided among the ranks.
#pragma once

#include <algorithm>
#include <ampotis/core/detail/halo.hpp>
#include <ampotis/core/detail/lattice.hpp>

namespace ampotis::detail::stencil {

/// One rank's rows. Cells are numbered by column, then layer, then row. A *padded* array has one
/// more row at each end.
struct Strip {
  int columns = 0, layers = 0, rows = 0;
  int first_row = 0, all_rows = 0;
  int before = no_rank, after = no_rank;

  /// Ranks beyond the number of rows get none.
  static Strip share(const Communicator& comm, int columns, int layers, int all_rows) {
    const int parts = std::min(comm.size(), all_rows), rank = comm.rank();
    if (rank >= parts) return {columns, layers, 0, all_rows, all_rows};
    const int first = share_begin(all_rows, parts, rank);
    return {columns,
            layers,
            share_begin(all_rows, parts, rank + 1) - first,
            first,
            all_rows,
            rank > 0 ? rank - 1 : no_rank,
            rank + 1 < parts ? rank + 1 : no_rank};
  }

  [[nodiscard]] KOKKOS_INLINE_FUNCTION Index slab() const { return Index{columns} * layers; }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION Index size() const { return slab() * rows; }
  [[nodiscard]] Index padded_size() const { return size() + 2 * slab(); }
  [[nodiscard]] Index first_cell() const { return slab() * first_row; }
  [[nodiscard]] Values own(const Values& padded) const { return slice(padded, slab(), size()); }
  void fill_halo(const Communicator& comm, const Values& padded) const {
    if (before != no_rank || after != no_rank) fill_strip_halo(comm, padded, slab(), before, after);
  }

  /// From a cell to its neighbour on a Stencil::Side.
  [[nodiscard]] KOKKOS_INLINE_FUNCTION Index offset(int side) const {
    const Index stride = side < 2 ? 1 : (side < 4 ? slab() : columns);
    return side % 2 == 0 ? -stride : stride;
  }
};

/// In padded arrays. An infinite diagonal holds its unknown at zero.
struct Stencil {
  enum Side { west, east, south, north, above, below };

  Stencil() = default;
  explicit Stencil(const Strip& strip)
      : sides(strip.layers > 1 ? 6 : 4), diagonal(zeros<double>("diagonal", strip.padded_size())) {
    for (int side = 0; side < sides; ++side)
      pull[side] = zeros<double>("pull", strip.padded_size());
  }

  int sides = 0;
  Values diagonal;
  Kokkos::Array<Values, 6> pull;  ///< Minus the entry of each neighbour; 0 beyond the box.
};

}  // namespace ampotis::detail::stencil
