#include <algorithm>
#include <ampotis/core/detail/sparse_lu/diagonal_dissection.hpp>
#include <cmath>

namespace ampotis::detail {
namespace {

// Cuts along diagonals are so cheap to find that it pays to make the leaves small.
constexpr int largest_diagonal_leaf = 16;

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

}  // namespace

bool no_edge_skips_a_line(const Pattern& graph, const std::vector<Diagonals>& diagonals) {
  for (int vertex = 0; vertex < graph.rows(); ++vertex) {
    for (int k = graph.starts[vertex]; k < graph.starts[vertex + 1]; ++k) {
      const Diagonals &own = diagonals[vertex], &other = diagonals[graph.columns[k]];
      if (other[0] - own[0] > 1 || other[1] - own[1] > 1) return false;
    }
  }
  return true;
}

std::vector<DissectionNode> dissect_along_diagonals(const Pattern& graph,
                                                    const std::vector<int>& left_out,
                                                    const std::vector<Diagonals>& diagonals) {
  return DiagonalDissector(graph, left_out, diagonals).run();
}

}  // namespace ampotis::detail
