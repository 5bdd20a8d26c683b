#pragma once

#include <ampotis/core/detail/sparse_lu/dissection.hpp>
#include <ampotis/core/detail/sparse_lu/seam.hpp>

namespace ampotis::detail {

/// A dense block of the elimination: the unknowns eliminated in it, and the later ones they touch.
struct Front {
  int first;  ///< Of the pivots, in elimination order.
  int pivots;
  int borders;
  int first_border;  ///< In FrontTree::borders and FrontTree::places.
  int first_child, children;
  int work;  ///< Where its values stand during a solve.

  [[nodiscard]] KOKKOS_INLINE_FUNCTION int size() const { return pivots + borders; }
};

enum class Schedule {
  in_order,  ///< One batch, children first. It keeps the work in cache, but needs a single thread.
  by_height  ///< A batch for each height in the tree, whose fronts are independent.
};

inline Schedule schedule_for_hardware() {
  return runs_on_host && ExecutionSpace().concurrency() == 1 ? Schedule::in_order
                                                             : Schedule::by_height;
}

/// What a caller may know of its rows, beyond the pattern. Either can be empty.
struct RowHints {
  std::vector<Diagonals> diagonals;  ///< See dissect.
  std::vector<bool> is_constraint;   ///< See delay_constraints.
};

/// The symbolic part of a multifrontal factorisation, shared by all matrices of one pattern.
///
/// On several ranks each orders and eliminates its own rows, but for one side of the seam. Those
/// unknowns make up the last front, which the ranks add up and all repeat.
struct FrontTree {
  /// `pattern` is numbered by `division`. Collective.
  FrontTree(const Pattern& pattern, Seam division, const RowHints& hints = {},
            Schedule order = schedule_for_hardware());

  [[nodiscard]] const Communicator& comm() const { return seam.group(); }
  [[nodiscard]] bool is_shared(int front) const {
    return comm().size() > 1 && front + 1 == static_cast<int>(fronts.size());
  }

  /// Places for an array of `sizes[f]` for each front, and then the room that all need. If the
  /// fronts are taken in order, a place is used again once the front's parent is done.
  [[nodiscard]] std::vector<Index> stack_up(const std::vector<Index>& sizes, bool in_order) const;

  Seam seam;
  std::vector<Front> fronts;  ///< Children first.
  std::vector<int> children;
  std::vector<int> borders;   ///< In elimination order.
  std::vector<int> places;    ///< Of each border within the parent front.
  std::vector<int> unknowns;  ///< The rows in elimination order; -1 for another rank's.
  /// The entries of this rank that join it to others. Those of all ranks follow the rank's own
  /// among the sources below.
  std::vector<int> crossings;

  /// The matrix entries that each front takes in, and their places in it, with padded columns.
  struct Entry {
    int source, place;
  };
  std::vector<int> first_entry;
  std::vector<Entry> entries;

  /// The fronts in batches, which need only earlier fronts.
  std::vector<int> schedule;
  std::vector<int> batch_starts;

  struct OnDevice {
    Array<Front> fronts;
    Array<int> children, borders, places, unknowns, schedule;
    Array<Complex> work, solution;
  } device;

 private:
  /// An entry's row and column.
  struct Link {
    int row, column;
  };

  std::vector<Link> find_crossings(const Pattern& pattern);
  std::vector<int> order_unknowns(const std::vector<DissectionNode>& nodes);
  std::vector<Link> group_entries(const Pattern& pattern, const std::vector<Link>& links,
                                  const std::vector<int>& position);
  void place_entries(const std::vector<Link>& ends);
  void make_schedule(const std::vector<DissectionNode>& nodes, bool in_order);
};

}  // namespace ampotis::detail
