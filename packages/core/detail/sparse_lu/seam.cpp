#include <algorithm>
#include <ampotis/core/detail/casts.hpp>
#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/sparse_lu/seam.hpp>
#include <cmath>
#include <numeric>

namespace ampotis::detail {
namespace {

void sort_distinct(std::vector<int>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

std::vector<int> ends_of_crossings(const Pattern& rows, int first) {
  std::vector<int> ends;
  for (int row = 0; row < rows.rows(); ++row) {
    for (int k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
      if (rows.columns[k] < first || rows.columns[k] >= first + rows.rows())
        ends.insert(ends.end(), {first + row, rows.columns[k]});
    }
  }
  sort_distinct(ends);
  return ends;
}

}  // namespace

int count_before(int count, const Communicator& comm) {
  const std::vector<int> counts = comm.all_gather(std::vector<int>{count});
  return std::accumulate(counts.begin(), counts.begin() + comm.rank(), 0);
}

Seam::Seam(Pattern& rows, Communicator group) : group_(std::move(group)), own_(rows.rows()) {
  if (group_.size() == 1) return;
  const int first = count_before(own_, group_);
  const auto is_own = [&](int unknown) { return unknown >= first && unknown < first + own_; };
  std::vector<int> seam = group_.all_gather(ends_of_crossings(rows, first));
  sort_distinct(seam);
  for (int& column : rows.columns) {
    column = is_own(column)
                 ? column - first
                 : own_ + static_cast<int>(std::lower_bound(seam.begin(), seam.end(), column) -
                                           seam.begin());
  }
  for (const int unknown : seam) rows_.push_back(is_own(unknown) ? unknown - first : -1);
  rows_on_device_ = to_device("seam", rows_);
}

Seam Seam::select(const std::vector<bool>& kept) const {
  Seam part = *this;
  std::vector<int> renumbered(own_);
  part.own_ = 0;
  for (int row = 0; row < own_; ++row) renumbered[row] = kept[row] ? part.own_++ : -1;
  part.rows_.clear();
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    if (kept[own_ + k]) part.rows_.push_back(rows_[k] < 0 ? -1 : renumbered[rows_[k]]);
  }
  part.rows_on_device_ = to_device("seam", part.rows_);
  return part;
}

void Seam::fill(const Array<Complex>& x) const {
  if (rows_.empty()) return;
  const Array<int> rows = rows_on_device_;
  const Array<Complex> seam = slice(x, own_, static_cast<Index>(rows.size()));
  for_each(
      "seam: fill", static_cast<Index>(rows.size()),
      KOKKOS_LAMBDA(Index k) { seam(k) = rows(k) < 0 ? Complex() : x(rows(k)); });
  sum_over_ranks(group_, as_real(seam));
}

std::vector<double> Seam::extend(std::vector<double> values) const {
  if (rows_.empty()) return values;
  values.resize(with_seam());
  for (std::size_t k = 0; k < rows_.size(); ++k)
    values[own_ + k] = rows_[k] < 0 ? 0 : values[rows_[k]];
  group_.sum_in_place(values.data() + own_, rows_.size());
  return values;
}

bool Seam::same_as(const Seam& other) const {
  int likeness = MPI_UNEQUAL;
  MPI_Comm_compare(group_.raw(), other.group_.raw(), &likeness);
  return (likeness == MPI_IDENT || likeness == MPI_CONGRUENT) && own_ == other.own_ &&
         rows_ == other.rows_;
}

// A cut through a solid of n unknowns meets about n^(2/3) on each side, and a flat one fewer.
bool has_short_seams(const Pattern& rows, const Communicator& comm) {
  if (comm.size() == 1) return true;
  const std::size_t ends = ends_of_crossings(rows, count_before(rows.rows(), comm)).size();
  return comm.max(static_cast<double>(ends)) <= 200 + 4 * std::pow(comm.sum(rows.rows()), 2.0 / 3);
}

}  // namespace ampotis::detail
