#pragma once

#include <ampotis/core/detail/sparse_lu/dissection.hpp>

namespace ampotis::detail {

bool no_edge_skips_a_line(const Pattern& graph, const std::vector<Diagonals>& diagonals);

/// `dissect`, for a graph in which no edge skips a line.
std::vector<DissectionNode> dissect_along_diagonals(const Pattern& graph,
                                                    const std::vector<int>& left_out,
                                                    const std::vector<Diagonals>& diagonals);

}  // namespace ampotis::detail
