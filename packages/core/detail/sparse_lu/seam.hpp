#pragma once

#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/core/detail/sparse_lu/sparse_matrix.hpp>

namespace ampotis::detail {

/// With more, the seams between the parts would cost more than the parts.
inline constexpr int most_ranks_on_a_seam = 4;

/// Where the rows of a matrix are divided among a few ranks: the unknowns at both ends of each
/// entry that joins two of them. A rank's vectors hold its own unknowns, and then the whole seam.
class Seam {
 public:
  /// `rows` are this rank's, and follow those of the rank before. Their columns are renumbered from
  /// the whole matrix's to this rank's. Collective.
  Seam(Pattern& rows, Communicator group);

  [[nodiscard]] const Communicator& group() const { return group_; }
  [[nodiscard]] int own() const { return own_; }
  [[nodiscard]] int with_seam() const { return own_ + static_cast<int>(rows_.size()); }
  /// For each unknown of the seam, in the order of the whole matrix, its row here or -1.
  [[nodiscard]] const std::vector<int>& rows() const { return rows_; }

  /// For the unknowns that are `kept`, of `with_seam()`, numbered without the others.
  [[nodiscard]] Seam select(const std::vector<bool>& kept) const;
  /// Gives the seam's part of `x` its owners' values. Collective.
  void fill(const Array<Complex>& x) const;
  /// The same on the host: `values` with the seam's appended.
  [[nodiscard]] std::vector<double> extend(std::vector<double> values) const;
  /// Whether both have the same ranks and, on this one, the same rows.
  [[nodiscard]] bool same_as(const Seam& other) const;

 private:
  Communicator group_;
  int own_;
  std::vector<int> rows_;
  Array<int> rows_on_device_;
};

/// The sum of `count` over the ranks before this one.
int count_before(int count, const Communicator& comm);

/// Whether the ranks' rows touch so few of one another's that a dense matrix can join them.
bool has_short_seams(const Pattern& rows, const Communicator& comm);

}  // namespace ampotis::detail
