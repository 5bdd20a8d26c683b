#include <ampotis/spacetime/detail/mode_share.hpp>
#include <numeric>

namespace ampotis::detail {

BlockGather::BlockGather(Communicator blocks, BlockRange wanted)
    : blocks_(std::move(blocks)), wanted_(blocks_.all_gather(std::vector<BlockRange>{wanted})) {
  for (int rank = 0; rank < blocks_.size(); ++rank) {
    if (wanted_[rank].first != rank || wanted_[rank].end != rank + 1) each_wants_its_own_ = false;
  }
}

SparseMatrix BlockGather::operator()(SparseMatrix own) const {
  if (each_wants_its_own_) return own;
  std::vector<int> lengths(own.rows());
  for (int row = 0; row < own.rows(); ++row) lengths[row] = own.starts[row + 1] - own.starts[row];
  lengths = (*this)(lengths);
  SparseMatrix joined;
  std::partial_sum(lengths.begin(), lengths.end(), std::back_inserter(joined.starts));
  joined.columns = (*this)(std::move(own.columns));
  joined.values = (*this)(std::move(own.values));
  return joined;
}

}  // namespace ampotis::detail
