#include <algorithm>
#include <ampotis/spacetime/detail/modes/dissection.hpp>
#include <cmath>
#include <numeric>
#include <utility>

namespace ampotis::detail {
namespace {

constexpr int largest_leaf = 28;
// Cuts along diagonals are so cheap to find that it pays to go on further.
constexpr int largest_diagonal_leaf = 16;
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

class DiagonalDissector {
 public:
  DiagonalDissector(const Pattern& graph, const std::vector<int>& left_out,
                    const std::vector<Diagonals>& diagonals)
      : graph_(graph), diagonals_(diagonals) {
    auto next = left_out.begin();
    for (int vertex = 0; vertex < graph.rows(); ++vertex) {
      if (next != left_out.end() && *next == vertex) {
        ++next;
      } else {
        items_.push_back({vertex, diagonals[vertex]});
      }
    }
    spare_.resize(items_.size());
  }

  std::vector<DissectionNode> run() {
    std::vector<int> roots;
    split(items_.data(), items_.data() + items_.size(), roots);
    return std::move(nodes_);
  }

 private:
  struct Item {
    int vertex;
    Diagonals lines;
  };
  struct Cut {
    double cost = HUGE_VAL;
    int way = 0, line = 0;
  };

  // The line that is shortest for the balance that it gives.
  Cut best_cut(const Item* begin, const Item* end) {
    Cut best;
    for (const int way : {0, 1}) {
      int low = begin->lines[way], high = low;
      for (const Item* item = begin; item != end; ++item) {
        low = std::min(low, item->lines[way]);
        high = std::max(high, item->lines[way]);
      }
      counts_.assign(high - low + 1, 0);
      for (const Item* item = begin; item != end; ++item) ++counts_[item->lines[way] - low];
      double before = counts_[0];
      for (int line = low + 1; line < high; ++line) {
        const double on = counts_[line - low];
        // Among gaps, too, the balance must decide.
        const double cost =
            std::max(on, 0.1) / (before * (static_cast<double>(end - begin) - before - on));
        if (cost < best.cost) best = {cost, way, line};
        before += on;
      }
    }
    return best;
  }

  [[nodiscard]] bool touches_beyond(int vertex, const Cut& cut) const {
    for (int k = graph_.starts[vertex]; k < graph_.starts[vertex + 1]; ++k) {
      if (diagonals_[graph_.columns[k]][cut.way] > cut.line) return true;
    }
    return false;
  }

  void split(Item* begin, Item* end, std::vector<int>& roots) {
    const Cut cut = end - begin > largest_diagonal_leaf ? best_cut(begin, end) : Cut();
    std::vector<int> separator, children;
    if (std::isinf(cut.cost)) {
      separator.reserve(end - begin);
      for (const Item* item = begin; item != end; ++item) separator.push_back(item->vertex);
    } else {
      Item* low_end = begin;
      Item* high_end = spare_.data();
      for (const Item* item = begin; item != end; ++item) {
        const int line = item->lines[cut.way];
        if (line == cut.line && touches_beyond(item->vertex, cut)) {
          separator.push_back(item->vertex);
        } else {
          *(line > cut.line ? high_end++ : low_end++) = *item;
        }
      }
      end = std::copy(spare_.data(), high_end, low_end);
      split(begin, low_end, separator.empty() ? roots : children);
      split(low_end, end, separator.empty() ? roots : children);
    }
    if (separator.empty()) return;
    roots.push_back(static_cast<int>(nodes_.size()));
    for (const int child : children) nodes_[child].parent = roots.back();
    nodes_.push_back({std::move(separator), -1});
  }

  const Pattern& graph_;
  const std::vector<Diagonals>& diagonals_;
  std::vector<Item> items_, spare_;
  std::vector<int> counts_;
  std::vector<DissectionNode> nodes_;
};

bool no_edge_skips_a_line(const Pattern& graph, const std::vector<Diagonals>& diagonals) {
  for (int vertex = 0; vertex < graph.rows(); ++vertex) {
    for (int k = graph.starts[vertex]; k < graph.starts[vertex + 1]; ++k) {
      const Diagonals &own = diagonals[vertex], &other = diagonals[graph.columns[k]];
      if (other[0] - own[0] > 1 || other[1] - own[1] > 1) return false;
    }
  }
  return true;
}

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
    return DiagonalDissector(graph, left_out, diagonals).run();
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
