#include <algorithm>
#include <ampotis/spacetime/detail/lines/line_set.hpp>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <unordered_map>

namespace ampotis::detail {
namespace {

/// A line's indices as the digits of one number, so that the sum of two keys is the key of the sum.
using LineKey = std::int64_t;
constexpr LineKey key_base = 1024;
constexpr int highest_degree = 40, lowest_last_degree = 9;
static_assert(2 * highest_degree * largest_line_index < key_base);

using Powers = std::vector<std::pair<LineKey, double>>;

LineKey key_of(const Line& line) {
  LineKey key = 0;
  for (const int index : line) key = key * key_base + index;
  return key;
}

Line line_of(LineKey key) {
  Line line{};
  for (int d = most_angles - 1; d >= 0; --d) {
    line[d] = static_cast<int>((key % key_base + key_base * 3 / 2) % key_base - key_base / 2);
    key = (key - line[d]) / key_base;
  }
  return line;
}

Powers strongest(const std::unordered_map<LineKey, double>& all, std::size_t most) {
  Powers powers(all.begin(), all.end());
  const auto end = powers.begin() + static_cast<std::ptrdiff_t>(std::min(most, powers.size()));
  const auto is_stronger = [](const auto& a, const auto& b) {
    return a.second != b.second ? a.second > b.second : a.first < b.first;
  };
  std::nth_element(powers.begin(), end, powers.end(), is_stronger);
  powers.erase(end, powers.end());
  std::sort(powers.begin(), powers.end(), is_stronger);
  return powers;
}

}  // namespace

double dot(const Line& line, const Angles& angles) {
  return std::inner_product(line.begin(), line.end(), angles.begin(), 0.0);
}

Line opposite(Line line) {
  for (int& index : line) index = -index;
  return line;
}

// With random phases, the power of a product is the convolution of the factors' powers.
std::vector<WeighedLine> mix_lines(const std::vector<WeighedLine>& seeds,
                                   const std::function<double(int)>& share, std::size_t most) {
  double whole = 0;
  for (const WeighedLine& seed : seeds) whole += 2 * seed.power;
  Powers product{{0, 1.0}};
  std::unordered_map<LineKey, double> total;
  for (int degree = 1; degree <= highest_degree && whole > 0; ++degree) {
    std::unordered_map<LineKey, double> next;
    for (const auto& [key, power] : product) {
      for (const WeighedLine& seed : seeds) {
        next[key + key_of(seed.line)] += power * seed.power / whole;
        next[key - key_of(seed.line)] += power * seed.power / whole;
      }
    }
    product = strongest(next, 2 * most);
    for (const auto& [key, power] : product) {
      if (key > 0 && power > 0) total[key] += share(degree) * power;
    }
    if (degree >= lowest_last_degree && total.size() >= most) break;
  }
  std::vector<WeighedLine> mixed;
  for (const auto& [key, power] : strongest(total, most)) mixed.push_back({line_of(key), power});
  return mixed;
}

int LineSet::find(const Line& line) const {
  const Line other = opposite(line);
  for (int k = 0; k < count(); ++k) {
    if (lines[k] == line || lines[k] == other) return k;
  }
  return -1;
}

int quick_sample_count(int least) {
  for (int power = 2;; power *= 2) {
    for (const int factor : {4, 5, 7}) {
      if (factor * power >= least) return factor * power;
    }
  }
}

}  // namespace ampotis::detail
