#pragma once

#include <ampotis/spacetime/detail/modes/sparse_matrix.hpp>

namespace ampotis::detail {

/// The graph of A + A', without loops, repeated edges or columns beyond the rows.
Pattern symmetric_graph(const Pattern& pattern);

/// A separator, or a piece too small to split. Nothing in two sibling subtrees is adjacent.
struct DissectionNode {
  std::vector<int> vertices;
  int parent = -1;
};

/// Nested dissection by breadth-first levels, with children before their parents. On a grid the
/// levels run diagonally, and along a coast they find the straits; both make short separators.
/// `left_out` is sorted.
std::vector<DissectionNode> dissect(const Pattern& graph, const std::vector<int>& left_out);

/// For saddle-point systems, in which a constraint (such as a cell's level) has a weak diagonal and
/// is tied to at most one other by each remaining unknown (a face). A connected set of constraints
/// fixes only their differences, so one of each set is passed up the tree, until the set is
/// anchored by an unknown that is tied to a single one. No pivot block under a root is then
/// singular.
void delay_constraints(std::vector<DissectionNode>& nodes, const Pattern& graph,
                       const std::vector<bool>& is_constraint);

}  // namespace ampotis::detail
