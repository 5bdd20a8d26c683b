#pragma once

#include <ampotis/core/detail/sparse_lu/sparse_matrix.hpp>
#include <array>

namespace ampotis::detail {

/// The graph of A + A', without loops, repeated edges or columns beyond the rows.
Pattern symmetric_graph(const Pattern& pattern);

/// A separator, or a piece too small to split. Nothing in two sibling subtrees is adjacent.
struct DissectionNode {
  std::vector<int> vertices;
  int parent = -1;
};

/// The numbers of the two diagonal lines of a grid that pass through a vertex.
using Diagonals = std::array<int, 2>;

/// Nested dissection, with children before their parents. `left_out` is sorted. It cuts along
/// `diagonals` if there are any and no edge skips one, which is much the faster way. Otherwise it
/// cuts along breadth-first levels, which on a grid also run diagonally.
std::vector<DissectionNode> dissect(const Pattern& graph, const std::vector<int>& left_out,
                                    const std::vector<Diagonals>& diagonals);

/// For saddle-point systems, in which a constraint (such as a cell's level) has a weak diagonal and
/// is tied to at most one other by each remaining unknown (a face). A connected set of constraints
/// fixes only their differences, so one of each set is passed up the tree, until the set is
/// anchored by an unknown that is tied to a single one. No pivot block under a root is then
/// singular.
void delay_constraints(std::vector<DissectionNode>& nodes, const Pattern& graph,
                       const std::vector<bool>& is_constraint);

}  // namespace ampotis::detail
