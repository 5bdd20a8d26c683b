#include <algorithm>
#include <ampotis/core/detail/sparse_lu/dense.hpp>
#include <ampotis/core/detail/sparse_lu/front_tree.hpp>
#include <array>
#include <numeric>
#include <utility>

namespace ampotis::detail {
namespace {

// Sorts the items 0 to keys.size() by their keys, passing over negative ones, and returns where
// each key begins.
std::vector<int> group_by(const std::vector<int>& keys, int key_count, std::vector<int>& items) {
  std::vector<int> starts(key_count + 1, 0);
  for (const int key : keys) {
    if (key >= 0) ++starts[key + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  items.resize(starts.back());
  std::vector<int> next = starts;
  for (std::size_t item = 0; item < keys.size(); ++item) {
    if (keys[item] >= 0) items[next[keys[item]]++] = static_cast<int>(item);
  }
  return starts;
}

}  // namespace

FrontTree::FrontTree(const Pattern& pattern, Seam division, const RowHints& hints, Schedule order)
    : seam(std::move(division)) {
  const std::vector<Link> links = find_crossings(pattern);
  std::vector<int> last;
  for (const Link& link : links) {
    if (const int row = seam.rows()[std::max(link.row, link.column)]; row >= 0) last.push_back(row);
  }
  std::sort(last.begin(), last.end());
  last.erase(std::unique(last.begin(), last.end()), last.end());
  const Pattern graph = symmetric_graph(pattern);
  std::vector<DissectionNode> nodes = dissect(graph, last, hints.diagonals);
  if (comm().size() > 1) {
    for (DissectionNode& node : nodes) {
      if (node.parent < 0) node.parent = static_cast<int>(nodes.size());
    }
    nodes.push_back({last, -1});
  }
  if (!hints.is_constraint.empty()) delay_constraints(nodes, graph, hints.is_constraint);
  place_entries(group_entries(pattern, links, order_unknowns(nodes)));
  make_schedule(nodes, order == Schedule::in_order);
}

// Returns those of all ranks, by their places in the seam.
std::vector<FrontTree::Link> FrontTree::find_crossings(const Pattern& pattern) {
  std::vector<Link> links;
  for (int place = 0; place < static_cast<int>(seam.rows().size()); ++place) {
    const int row = seam.rows()[place];
    if (row < 0) continue;
    for (int k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) {
      if (pattern.columns[k] < seam.own()) continue;
      crossings.push_back(k);
      links.push_back({place, pattern.columns[k] - seam.own()});
    }
  }
  return comm().all_gather(links);
}

// Returns the place in the elimination order of each row, and of the seam's unknowns that have one.
std::vector<int> FrontTree::order_unknowns(const std::vector<DissectionNode>& nodes) {
  const int count = static_cast<int>(nodes.size());
  std::vector<int> parents(count);
  for (int f = 0; f < count; ++f) parents[f] = nodes[f].parent;
  const std::vector<int> first_child = group_by(parents, count, children);
  fronts.resize(count);
  for (int f = 0; f < count; ++f) {
    const int first = static_cast<int>(unknowns.size());
    const int own = static_cast<int>(nodes[f].vertices.size());
    const int pivots = is_shared(f) ? static_cast<int>(comm().sum(own)) : own;
    fronts[f] = {first, pivots, 0, 0, first_child[f], first_child[f + 1] - first_child[f], 0};
    unknowns.resize(first + pivots, -1);
    std::copy(nodes[f].vertices.begin(), nodes[f].vertices.end(),
              unknowns.begin() + first + (is_shared(f) ? count_before(own, comm()) : 0));
  }
  // Counted from the end, a place in the last front is the same on all ranks.
  const int end = static_cast<int>(unknowns.size());
  std::vector<double> from_end(seam.own());
  for (int k = 0; k < end; ++k) {
    if (unknowns[k] >= 0) from_end[unknowns[k]] = end - k;
  }
  from_end = seam.extend(std::move(from_end));
  std::vector<int> position(from_end.size());
  for (std::size_t k = 0; k < position.size(); ++k)
    position[k] = end - static_cast<int>(from_end[k]);
  return position;
}

// An entry goes to the front of whichever of its row and column comes first. One that joins two
// ranks is taken by the lower. Returns each source's row and column in elimination order.
std::vector<FrontTree::Link> FrontTree::group_entries(const Pattern& pattern,
                                                      const std::vector<Link>& links,
                                                      const std::vector<int>& position) {
  const int count = static_cast<int>(fronts.size());
  std::vector<int> front_of(unknowns.size());
  for (int f = 0; f < count; ++f)
    std::fill_n(front_of.begin() + fronts[f].first, fronts[f].pivots, f);
  std::vector<Link> ends(pattern.columns.size() + links.size());
  std::vector<int> homes(ends.size(), -1);
  const auto take = [&](std::size_t source, int row, int column) {
    ends[source] = {position[row], position[column]};
    homes[source] = front_of[std::min(position[row], position[column])];
  };
  for (int row = 0; row < pattern.rows(); ++row) {
    for (int k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) {
      if (pattern.columns[k] < seam.own()) take(k, row, pattern.columns[k]);
    }
  }
  for (std::size_t k = 0; k < links.size(); ++k) {
    if (seam.rows()[std::min(links[k].row, links[k].column)] >= 0)
      take(pattern.columns.size() + k, seam.own() + links[k].row, seam.own() + links[k].column);
  }
  std::vector<int> sources;
  first_entry = group_by(homes, count, sources);
  entries.resize(sources.size());
  for (std::size_t k = 0; k < sources.size(); ++k) entries[k].source = sources[k];
  return ends;
}

// A front's borders are the later unknowns that its entries and its children touch.
void FrontTree::place_entries(const std::vector<Link>& ends) {
  const int count = static_cast<int>(fronts.size());
  std::vector<int> place(unknowns.size()), seen_in(unknowns.size(), -1);
  for (int f = 0; f < count; ++f) {
    Front& front = fronts[f];
    front.first_border = static_cast<int>(borders.size());
    const auto touch = [&](int other) {
      if (other >= front.first + front.pivots && std::exchange(seen_in[other], f) != f)
        borders.push_back(other);
    };
    const auto for_borders_of_children = [&](const auto& visit) {
      for (int c = 0; c < front.children; ++c) {
        const Front& child = fronts[children[front.first_child + c]];
        for (int k = 0; k < child.borders; ++k) visit(child.first_border + k);
      }
    };
    for (int k = first_entry[f]; k < first_entry[f + 1]; ++k)
      touch(std::max(ends[entries[k].source].row, ends[entries[k].source].column));
    for_borders_of_children([&](int k) { touch(borders[k]); });
    std::sort(borders.begin() + front.first_border, borders.end());
    front.borders = static_cast<int>(borders.size()) - front.first_border;

    for (int k = 0; k < front.size(); ++k)
      place[k < front.pivots ? front.first + k : borders[front.first_border + k - front.pivots]] =
          k;
    for (int k = first_entry[f]; k < first_entry[f + 1]; ++k) {
      const Link& at = ends[entries[k].source];
      entries[k].place = place[at.column] * padded_rows(front.size()) + place[at.row];
    }
    places.resize(borders.size());
    for_borders_of_children([&](int k) { places[k] = place[borders[k]]; });
  }
}

// Fronts of odd and even depth stand on two stacks. A parent's children are then on top of the
// other stack, and if the fronts run in order, their room is free once the parent is done.
std::vector<Index> FrontTree::stack_up(const std::vector<Index>& sizes, bool in_order) const {
  const int count = static_cast<int>(fronts.size());
  std::vector<int> stack_of(count, 0);
  for (int f = count - 1; f >= 0; --f) {
    for (int c = 0; c < fronts[f].children; ++c)
      stack_of[children[fronts[f].first_child + c]] = 1 - stack_of[f];
  }
  std::vector<Index> starts(count);
  std::array<Index, 2> top{}, room{};
  for (int f = 0; f < count; ++f) {
    const int stack = stack_of[f];
    starts[f] = std::exchange(top[stack], top[stack] + sizes[f]);
    room[stack] = std::max(room[stack], top[stack]);
    for (int c = 0; in_order && c < fronts[f].children; ++c)
      top[1 - stack] -= sizes[children[fronts[f].first_child + c]];
  }
  for (int f = 0; f < count; ++f) starts[f] += stack_of[f] * room[0];
  starts.push_back(room[0] + room[1]);
  return starts;
}

void FrontTree::make_schedule(const std::vector<DissectionNode>& nodes, bool in_order) {
  std::vector<int> heights(fronts.size(), 0);
  for (std::size_t f = 0; f < fronts.size() && !in_order; ++f) {
    if (nodes[f].parent >= 0)
      heights[nodes[f].parent] = std::max(heights[nodes[f].parent], heights[f] + 1);
  }
  const int batches = heights.empty() ? 0 : *std::max_element(heights.begin(), heights.end()) + 1;
  batch_starts = group_by(heights, batches, schedule);
  std::vector<Index> sizes(fronts.size());
  for (std::size_t f = 0; f < fronts.size(); ++f)
    sizes[f] = fronts[f].size() + padded_rows(fronts[f].size());
  const std::vector<Index> work = stack_up(sizes, in_order);
  for (std::size_t f = 0; f < fronts.size(); ++f) fronts[f].work = static_cast<int>(work[f]);
  device = {to_device("fronts", fronts),
            to_device("front children", children),
            to_device("front borders", borders),
            to_device("front places", places),
            to_device("front unknowns", unknowns),
            to_device("front schedule", schedule),
            zeros<Complex>("front work", work.back()),
            zeros<Complex>("front solution", static_cast<Index>(unknowns.size()))};
}

}  // namespace ampotis::detail
