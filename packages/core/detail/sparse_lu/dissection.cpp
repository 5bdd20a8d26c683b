#include <algorithm>
#include <ampotis/core/detail/sparse_lu/diagonal_dissection.hpp>
#include <cmath>
#include <numeric>
#include <utility>

namespace ampotis::detail {
namespace {

constexpr int largest_leaf = 28;
// A front has a fixed cost, so a leaf smaller than this joins the separator above it.
constexpr int smallest_leaf = 6;

/// Works on ranges of one array of vertices, which it reorders in place.
class Dissector {
 public:
  Dissector(const Pattern& graph, const std::vector<int>& left_out)
      : graph_(graph), order_(graph.rows()), queue_(graph.rows()), level_(graph.rows(), outside) {
    std::iota(queue_.begin(), queue_.end(), 0);
    order_.erase(std::set_difference(queue_.begin(), queue_.end(), left_out.begin(), left_out.end(),
                                     order_.begin()),
                 order_.end());
  }

  std::vector<DissectionNode> run() {
    Children top;
    split_pieces(0, static_cast<int>(order_.size()), top);
    if (!top.vertices.empty()) nodes_.push_back({top.vertices, -1});
    return std::move(nodes_);
  }

 private:
  static constexpr int outside = -2;
  static constexpr int unseen = -1;

  /// What lies under a separator: subtrees, and vertices too few to be worth one.
  struct Children {
    std::vector<int> roots, vertices;
  };

  int add_node(int begin, int end, Children children) {
    const int node = static_cast<int>(nodes_.size());
    children.vertices.insert(children.vertices.end(), order_.begin() + begin, order_.begin() + end);
    std::sort(children.vertices.begin(), children.vertices.end());
    nodes_.push_back({std::move(children.vertices), -1});
    for (const int child : children.roots) nodes_[child].parent = node;
    return node;
  }

  void mark(int begin, int end, int value) {
    for (int k = begin; k < end; ++k) level_[order_[k]] = value;
  }

  // Appends the unseen vertices that `root` reaches to the queue at `tail`, with their levels.
  int search(int root, int tail) {
    level_[root] = 0;
    queue_[tail++] = root;
    for (int head = tail - 1; head < tail; ++head) {
      const int vertex = queue_[head];
      for (int k = graph_.starts[vertex]; k < graph_.starts[vertex + 1]; ++k) {
        const int other = graph_.columns[k];
        if (level_[other] != unseen) continue;
        level_[other] = level_[vertex] + 1;
        queue_[tail++] = other;
      }
    }
    return tail;
  }

  void add_piece(int begin, int end, Children& children) {
    if (end - begin >= smallest_leaf) return children.roots.push_back(split_connected(begin, end));
    children.vertices.insert(children.vertices.end(), order_.begin() + begin, order_.begin() + end);
  }

  void split_pieces(int begin, int end, Children& children) {
    if (end - begin <= largest_leaf) return add_piece(begin, end, children);
    mark(begin, end, unseen);
    std::vector<int> bounds{begin};
    for (int k = begin; k < end; ++k) {
      if (level_[order_[k]] == unseen) bounds.push_back(search(order_[k], bounds.back()));
    }
    std::copy(&queue_[begin], &queue_[begin] + (end - begin), &order_[begin]);
    mark(begin, end, outside);
    for (std::size_t k = 1; k < bounds.size(); ++k) add_piece(bounds[k - 1], bounds[k], children);
  }

  [[nodiscard]] bool touches_next_level(int vertex) const {
    for (int k = graph_.starts[vertex]; k < graph_.starts[vertex + 1]; ++k) {
      if (level_[graph_.columns[k]] > level_[vertex]) return true;
    }
    return false;
  }

  struct Cut {
    double cost = HUGE_VAL;
    int begin = 0, end = 0;  ///< The level, within the queue.
  };

  // The level that is shortest for the balance that it gives.
  [[nodiscard]] Cut best_level(int begin, int end) const {
    Cut best;
    for (int first = begin, last = begin; first < end; first = last) {
      while (last < end && level_[queue_[last]] == level_[queue_[first]]) ++last;
      const double cost = (last - first) / (1.0 * (first - begin) * (end - last));
      if (cost < best.cost) best = {cost, first, last};
    }
    return best;
  }

  Cut cut_from(int root, int begin, int end) {
    mark(begin, end, unseen);
    search(root, begin);
    return best_level(begin, end);
  }

  // The range is in breadth-first order, so its last vertex lies far out. So do the ends of that
  // vertex's best level, from which the levels run the other way.
  Cut best_cut(int begin, int end) {
    const int far = order_[end - 1];
    const Cut along = cut_from(far, begin, end);
    if (std::isinf(along.cost) || end - begin < 8 * largest_leaf) return along;
    const Cut across = cut_from(queue_[along.begin], begin, end);
    return across.cost < along.cost ? across : cut_from(far, begin, end);
  }

  int split_connected(int begin, int end) {
    if (end - begin <= largest_leaf) return add_node(begin, end, {});
    const Cut cut = best_cut(begin, end);
    int* const queue = queue_.data();
    int middle = begin;
    if (!std::isinf(cut.cost)) {
      const auto inner = [&](int vertex) { return !touches_next_level(vertex); };
      middle = static_cast<int>(std::stable_partition(queue + cut.begin, queue + cut.end, inner) -
                                queue);
    }
    mark(begin, end, outside);
    if (std::isinf(cut.cost)) return add_node(begin, end, {});
    std::copy(queue + begin, queue + end, &order_[begin]);
    Children children;
    split_pieces(begin, middle, children);
    split_pieces(cut.end, end, children);
    return add_node(middle, cut.end, std::move(children));
  }

  const Pattern& graph_;
  std::vector<int> order_, queue_, level_;
  std::vector<DissectionNode> nodes_;
};

/// Union-find over the constraints.
struct ConstraintSets {
  std::vector<int> parent;
  std::vector<int> remaining;  ///< Members not yet eliminated.
  std::vector<bool> anchored;

  int find(int k) {
    while (parent[k] != k) k = parent[k] = parent[parent[k]];
    return k;
  }

  void join(int a, int b) {
    a = find(a);
    b = find(b);
    if (a == b) return;
    parent[b] = a;
    remaining[a] += remaining[b];
    anchored[a] = anchored[a] || anchored[b];
  }
};

}  // namespace

Pattern symmetric_graph(const Pattern& pattern) {
  const int n = pattern.rows();
  std::vector<int> next(n + 1, 0);
  for (const int column : pattern.columns) {
    if (column < n) ++next[column + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  const std::vector<int> starts = next;
  std::vector<int> rows(pattern.columns.size());
  for (int row = 0; row < n; ++row) {
    for (int k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) {
      if (pattern.columns[k] < n) rows[next[pattern.columns[k]]++] = row;
    }
  }
  Pattern graph;
  graph.columns.reserve(pattern.columns.size());
  std::vector<int> seen_in(n, -1);
  for (int row = 0; row < n; ++row) {
    seen_in[row] = row;
    const auto link = [&](int other) {
      if (other < n && std::exchange(seen_in[other], row) != row) graph.columns.push_back(other);
    };
    for (int k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) link(pattern.columns[k]);
    for (int k = starts[row]; k < starts[row + 1]; ++k) link(rows[k]);
    graph.end_row();
  }
  return graph;
}

std::vector<DissectionNode> dissect(const Pattern& graph, const std::vector<int>& left_out,
                                    const std::vector<Diagonals>& diagonals) {
  if (!diagonals.empty() && no_edge_skips_a_line(graph, diagonals))
    return dissect_along_diagonals(graph, left_out, diagonals);
  return Dissector(graph, left_out).run();
}

void delay_constraints(std::vector<DissectionNode>& nodes, const Pattern& graph,
                       const std::vector<bool>& is_constraint) {
  ConstraintSets sets{std::vector<int>(graph.rows()), std::vector<int>(graph.rows(), 1),
                      std::vector<bool>(graph.rows(), false)};
  std::iota(sets.parent.begin(), sets.parent.end(), 0);
  std::vector<int> tied;
  for (DissectionNode& node : nodes) {
    if (node.parent < 0) continue;
    for (const int vertex : node.vertices) {
      if (is_constraint[vertex]) continue;
      tied.clear();
      for (int k = graph.starts[vertex]; k < graph.starts[vertex + 1]; ++k) {
        if (is_constraint[graph.columns[k]]) tied.push_back(graph.columns[k]);
      }
      if (tied.size() == 1) sets.anchored[sets.find(tied[0])] = true;
      if (tied.size() == 2) sets.join(tied[0], tied[1]);
    }
    std::vector<int> kept;
    for (const int vertex : node.vertices) {
      const int set = sets.find(vertex);
      const bool last = is_constraint[vertex] && !sets.anchored[set] && sets.remaining[set] == 1;
      (last ? nodes[node.parent].vertices : kept).push_back(vertex);
      if (!last) --sets.remaining[set];
    }
    node.vertices = kept;
  }
}

}  // namespace ampotis::detail
