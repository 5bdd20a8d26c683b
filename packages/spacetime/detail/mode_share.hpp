#pragma once

#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/core/detail/sparse_lu/sparse_matrix.hpp>

namespace ampotis::detail {

/// The spatial blocks first to end, whose unknowns a rank holds of each mode that it solves.
struct BlockRange {
  int first = 0, end = 0;

  [[nodiscard]] bool contains(int block) const { return first <= block && block < end; }
};

/// Joins what the blocks hold into what a rank needs for its range. Every call is collective.
class BlockGather {
 public:
  /// `blocks` has a rank for each.
  BlockGather(Communicator blocks, BlockRange wanted);

  template <class T>
  [[nodiscard]] std::vector<T> operator()(std::vector<T> own) const {
    if (each_wants_its_own_) return own;
    std::vector<T> joined;
    for (int rank = 0; rank < blocks_.size(); ++rank) {
      const std::vector<T> none;
      std::vector<T> part =
          blocks_.gather(wanted_[rank].contains(blocks_.rank()) ? own : none, rank);
      if (rank == blocks_.rank()) joined = std::move(part);
    }
    return joined;
  }
  [[nodiscard]] SparseMatrix operator()(SparseMatrix own) const;

 private:
  Communicator blocks_;
  std::vector<BlockRange> wanted_;
  bool each_wants_its_own_ = true;
};

}  // namespace ampotis::detail
