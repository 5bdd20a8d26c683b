#pragma once

#include <ampotis/core/detail/halo.hpp>
#include <ampotis/models/shallow_water/physics/chunk_loop.hpp>
#include <ampotis/models/shallow_water/setup/domain.hpp>

namespace ampotis::detail::shallow_water {

/// One rank's part of the domain. Only water and its neighbours get a slot, row by row, so that
/// land costs neither memory nor time, and yet loops run over consecutive slots.
class Block {
 public:
  /// `boxes` has a box for each rank of `comm`.
  Block(const Domain& domain, const std::vector<Box>& boxes, Communicator comm);

  [[nodiscard]] const Communicator& comm() const { return comm_; }
  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] int slots() const { return static_cast<int>(cells_.size()); }
  [[nodiscard]] CellIndex cell(int slot) const { return cells_[slot]; }
  /// -1 for a cell without one.
  [[nodiscard]] int slot(int i, int j) const {
    return frame_.contains(i, j) ? slot_of_[frame_.offset(i, j)] : -1;
  }
  /// The rim belongs to the block next to it.
  [[nodiscard]] bool owns(int i, int j) const { return owned_.contains(i, j); }
  /// Their terms are left to be set.
  [[nodiscard]] const std::vector<Chunk>& chunks() const { return chunks_; }

  /// The field in each slot with water; 0 in the others. It does not communicate.
  [[nodiscard]] std::vector<double> sample(const Field& field, double time = 0) const;

  /// A copy of `rows` on the host, with the halo filled.
  [[nodiscard]] std::vector<double> with_halo(const ConstValues& rows) const {
    const Values copy = uninitialised<double>("rows with halo", static_cast<Index>(rows.size()));
    Kokkos::deep_copy(copy, rows);
    fill_halo(copy);
    return to_host(copy);
  }

  [[nodiscard]] bool has_halo() const { return has_halo_; }
  /// Copies neighbours' values into the slots around the block, in each row of `slots()` values.
  void fill_halo(const Values& rows) const { halo_.fill(comm_, rows); }
  /// The same in two parts. `halo` is made large enough, and takes the neighbours' values.
  void fetch_halo(const ConstValues& rows, Values& halo) const { halo_.fetch(comm_, rows, halo); }
  /// A second call undoes the first.
  void swap_halo(const Values& rows, const Values& halo) const { halo_.swap_in(rows, halo); }

 private:
  [[nodiscard]] bool is_computed(int i, int j) const;
  void number_slots();
  void plan_halo(const std::vector<Box>& boxes);

  const Domain& domain_;
  Communicator comm_;
  Box box_, owned_, frame_;
  std::vector<int> slot_of_;
  std::vector<CellIndex> cells_;
  std::vector<Chunk> chunks_;
  bool has_halo_ = false;
  Halo halo_;
};

/// Puts a fetched halo into `rows` for as long as it lives, which saves copying them.
class LentHalo {
 public:
  LentHalo(const Block& block, const ConstValues& rows, Values halo)
      : block_(block),
        rows_(const_cast<double*>(rows.data()), rows.size()),
        halo_(std::move(halo)) {
    block_.swap_halo(rows_, halo_);
  }
  LentHalo(const LentHalo&) = delete;
  LentHalo& operator=(const LentHalo&) = delete;
  ~LentHalo() { block_.swap_halo(rows_, halo_); }  // NOLINT(bugprone-exception-escape)

 private:
  const Block& block_;
  Values rows_, halo_;
};

}  // namespace ampotis::detail::shallow_water
