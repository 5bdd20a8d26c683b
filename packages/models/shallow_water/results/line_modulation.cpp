#include <algorithm>
#include <ampotis/models/shallow_water/results/line_modulation.hpp>
#include <cmath>
#include <map>

namespace ampotis::detail::shallow_water {
namespace {

/// About what one more order of interaction leaves of a tide in shallow water.
constexpr double strength_per_order = 0.2;

/// A sum of forced tides.
struct Ancestry {
  double strength = 0;
  std::vector<Constituent::Factor> factors;

  [[nodiscard]] Ancestry with(const Ancestry& other, int sign) const {
    Ancestry sum{strength * other.strength, factors};
    for (const auto& [modulation, multiple] : other.factors)
      sum.factors.push_back({modulation, sign * multiple});
    return sum;
  }
};

/// Each forced tide and its negative.
std::map<Doodson, Ancestry> single_terms(const std::vector<ForcedTide>& forced) {
  double largest = 1e-300;
  for (const ForcedTide& tide : forced) largest = std::max(largest, tide.amplitude);
  std::map<Doodson, Ancestry> singles;
  for (const auto& [tide, amplitude] : forced) {
    const Ancestry own{strength_per_order * std::max(amplitude / largest, 1e-9), tide->factors};
    for (const int sign : {1, -1})
      singles[plus_multiple({}, sign, tide->doodson)] = Ancestry{1, {}}.with(own, sign);
  }
  return singles;
}

/// The strongest sums of one or two `terms`.
std::map<Doodson, Ancestry> short_sums(const std::map<Doodson, Ancestry>& terms) {
  std::map<Doodson, Ancestry> sums = terms;
  for (const auto& [first, one] : terms) {
    for (const auto& [second, other] : terms) {
      Ancestry& best = sums[plus_multiple(first, 1, second)];
      if (one.strength * other.strength > best.strength) best = one.with(other, 1);
    }
  }
  return sums;
}

// Dijkstra's search, in which a line or its negative leads to those that are a short sum away.
std::vector<Ancestry> trace_lines(const std::vector<Doodson>& lines,
                                  const std::map<Doodson, Ancestry>& sums) {
  std::vector<Ancestry> found(lines.size());
  std::vector<std::size_t> open(lines.size());
  for (std::size_t k = 0; k < open.size(); ++k) open[k] = k;
  const auto reach_from = [&](const Doodson& source, const Ancestry& ancestry) {
    for (const std::size_t k : open) {
      for (const int sign : {1, -1}) {
        const auto step = sums.find(plus_multiple(lines[k], -sign, source));
        if (step != sums.end() && step->second.strength * ancestry.strength > found[k].strength)
          found[k] = step->second.with(ancestry, sign);
      }
    }
  };
  reach_from({}, {1, {}});
  while (!open.empty()) {
    const auto next = std::max_element(open.begin(), open.end(), [&](std::size_t a, std::size_t b) {
      return found[a].strength < found[b].strength;
    });
    const std::size_t settled = *next;
    open.erase(next);
    reach_from(lines[settled], found[settled]);
  }
  return found;
}

}  // namespace

std::vector<std::vector<Constituent::Factor>> line_modulations(
    const std::vector<Doodson>& lines, const std::vector<ForcedTide>& forced) {
  // Longer steps bridge the gaps in a sparse set of lines, where there are not too many of them.
  constexpr std::size_t most_sums_to_pair = 400;
  const std::map<Doodson, Ancestry> sums = short_sums(single_terms(forced));
  std::vector<Ancestry> found = trace_lines(lines, sums);
  const auto is_lost = [](const Ancestry& ancestry) { return ancestry.strength == 0; };
  if (std::any_of(found.begin(), found.end(), is_lost) && sums.size() <= most_sums_to_pair)
    found = trace_lines(lines, short_sums(sums));
  std::vector<std::vector<Constituent::Factor>> factors;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    for (const ForcedTide& tide : forced) {
      for (const int sign : {1, -1}) {
        if (lines[k] == plus_multiple({}, sign, tide.constituent->doodson))
          found[k] = Ancestry{}.with({0, tide.constituent->factors}, sign);
      }
    }
    if (lines[k] == Doodson{}) found[k] = {};
    factors.push_back(found[k].factors);
  }
  return factors;
}

}  // namespace ampotis::detail::shallow_water
