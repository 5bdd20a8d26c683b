#include <algorithm>
#include <ampotis/spacetime/detail/lines/line_set.hpp>
#include <cmath>
#include <numeric>
#include <random>

namespace ampotis::detail {
namespace {

/// A basis, in echelon form, of the sums of some lines. In it they use all integers, so a search
/// over integer generators misses no lattice.
class LineBasis {
 public:
  explicit LineBasis(const std::vector<WeighedLine>& lines) {
    for (const WeighedLine& each : lines) {
      Line rest = each.line;
      for (int d = 0; d < most_angles; ++d) {
        while (rest[d] != 0) {  // Euclid's algorithm on whole rows.
          subtract(rows_[d], rows_[d][d] / rest[d], rest);
          std::swap(rows_[d], rest);
        }
      }
    }
  }

  [[nodiscard]] bool uses(int d) const { return rows_[d][d] != 0; }

  [[nodiscard]] Line coordinates(Line line) const {
    Line found{};
    for (int d = 0; d < most_angles; ++d) {
      if (uses(d)) subtract(line, found[d] = line[d] / rows_[d][d], rows_[d]);
    }
    return found;
  }

  /// The angles at which the basis' lines have the phases `generator` times `unit`.
  [[nodiscard]] Angles angles(const Line& generator, double unit) const {
    Angles found{};
    for (int d = most_angles - 1; d >= 0; --d) {
      if (uses(d)) found[d] = (generator[d] * unit - dot(rows_[d], found)) / rows_[d][d];
    }
    return found;
  }

 private:
  static void subtract(Line& from, int factor, const Line& line) {
    for (int d = 0; d < most_angles; ++d) from[d] -= factor * line[d];
  }

  std::array<Line, most_angles> rows_{};
};

class LatticeSearch {
 public:
  LatticeSearch(const std::vector<WeighedLine>& candidates, int required, int wanted, int samples)
      : basis_(candidates),
        candidates_(candidates),
        required_(required),
        wanted_(wanted),
        samples_(samples),
        holders_(samples / 2 + 1, -1) {
    candidates_.resize(std::min<std::size_t>(candidates.size(), 1000 + 12 * wanted));
    for (WeighedLine& each : candidates_) each.line = basis_.coordinates(each.line);
  }

  /// Draws generators at random, and then tries all values for one entry of the best at a time.
  bool run() {
    std::mt19937 random;  // NOLINT(bugprone-random-generator-seed): each rank must find the same.
    for (int trial = 0; trial < std::min(300 * wanted_, 4000000 / wanted_); ++trial) {
      Line generator{};
      for (int d = 0; d < most_angles; ++d)
        generator[d] = basis_.uses(d) ? static_cast<int>(random() % samples_) : 0;
      consider(generator);
    }
    for (double before = HUGE_VAL; least_harm_ < before;) {
      before = least_harm_;
      for (int d = 0; d < most_angles; ++d) {
        Line generator = best_;
        for (generator[d] = 0; basis_.uses(d) && generator[d] < samples_; ++generator[d])
          consider(generator);
      }
    }
    return least_harm_ < HUGE_VAL;
  }

  /// The candidates that the best lattice keeps, with their bins.
  [[nodiscard]] std::vector<std::pair<int, int>> kept() {
    harm(best_, HUGE_VAL);
    return kept_;
  }
  [[nodiscard]] Angles step() const { return basis_.angles(best_, 2 * M_PI / samples_); }

 private:
  void consider(const Line& generator) {
    const double found = harm(generator, least_harm_);
    if (found >= least_harm_) return;
    least_harm_ = found;
    best_ = generator;
  }

  // The strongest come first, so most generators pass `limit` within a few dozen lines.
  double harm(const Line& generator, double limit) {
    for (const auto& [number, bin] : kept_) holders_[std::min(bin, samples_ - bin)] = -1;
    kept_.clear();
    double sum = 0;
    for (int k = 0; k < static_cast<int>(candidates_.size()) && sum < limit; ++k) {
      const WeighedLine& each = candidates_[k];
      int bin = std::inner_product(each.line.begin(), each.line.end(), generator.begin(), 0);
      bin %= samples_;
      if (bin < 0) bin += samples_;
      int& holder = holders_[std::min(bin, samples_ - bin)];
      const bool has_room = static_cast<int>(kept_.size()) < wanted_;
      if (has_room && holder < 0 && 2 * bin != samples_) {
        holder = k;
        kept_.emplace_back(k, bin);
        continue;
      }
      if (k < required_) return HUGE_VAL;
      sum += each.power *
             ((holder < 0 ? 0 : candidates_[holder].weight) + (has_room ? each.weight : 0));
    }
    return sum;
  }

  LineBasis basis_;
  std::vector<WeighedLine> candidates_;
  int required_, wanted_, samples_;
  std::vector<int> holders_;
  std::vector<std::pair<int, int>> kept_;
  Line best_{};
  double least_harm_ = HUGE_VAL;
};

}  // namespace

std::optional<LineSet> fit_lattice(const std::vector<WeighedLine>& candidates, int required,
                                   int wanted, int samples, const Angles& frequencies) {
  LatticeSearch search(candidates, required, std::max(wanted, required), samples);
  if (!search.run()) return std::nullopt;
  const std::vector<std::pair<int, int>> kept = search.kept();
  const auto frequency = [&](int k) { return dot(candidates[kept[k].first].line, frequencies); };
  std::vector<int> order(kept.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return std::abs(frequency(a)) < std::abs(frequency(b)); });
  LineSet set;
  set.samples = samples;
  set.step = search.step();
  set.by_rank.resize(kept.size());
  for (const int k : order) {
    const auto [number, bin] = kept[k];
    const bool is_reversed = frequency(k) < 0;
    set.by_rank[k] = set.count();
    set.lines.push_back(is_reversed ? opposite(candidates[number].line) : candidates[number].line);
    set.frequencies.push_back(std::abs(frequency(k)));
    set.bins.push_back(is_reversed ? samples - bin : bin);
  }
  return set;
}

}  // namespace ampotis::detail
