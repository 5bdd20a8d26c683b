#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/decomposition.hpp>
#include <numeric>

namespace ampotis::detail::shallow_water {
namespace {

constexpr long long smallest_useful_block = 1000;

std::vector<int> balanced_cuts(std::vector<long long> weights, int parts) {
  weights.insert(weights.begin(), 0);
  std::partial_sum(weights.begin(), weights.end(), weights.begin());
  std::vector<int> cuts;
  cuts.reserve(parts + 1);
  for (int part = 0; part < parts; ++part) {
    cuts.push_back(static_cast<int>(
        std::lower_bound(weights.begin(), weights.end(), weights.back() * part / parts) -
        weights.begin()));
  }
  cuts.push_back(static_cast<int>(weights.size()) - 1);
  return cuts;
}

std::vector<long long> count_water(const Domain& domain, const Box& box, bool by_rows) {
  std::vector<long long> counts(by_rows ? box.j1 : box.i1, 0);
  for (int j = box.j0; j < box.j1; ++j) {
    for (int i = box.i0; i < box.i1; ++i) counts[by_rows ? j : i] += domain.is_water(i, j) ? 1 : 0;
  }
  return counts;
}

}  // namespace

Decomposition choose_decomposition(const Options& options, const Domain& domain, int ranks) {
  const int most_in_time =
      options.marches() || options.physics.drying ? 1 : options.time.levels.value_or(1);
  if (const std::vector<int>& given = options.solver.ranks; !given.empty()) {
    const char* const entry = "Solver/Decomposition";
    if (given.size() != 3 || 1.0 * given[0] * given[1] * given[2] != ranks) {
      throw InputError(
          entry, concat("must be {x, y, t} with a product of ", ranks, ", the number of ranks"));
    }
    if (given[2] > most_in_time)
      throw InputError(entry, "can divide time only among given Levels, and not when marching");
    return {given[0], given[1], given[2]};
  }
  Decomposition best;
  for (int t = 2;
       t <= most_in_time && domain.water_cells() * best.t < smallest_useful_block * ranks; ++t) {
    if (ranks % t == 0) best.t = t;
  }
  const int blocks = ranks / best.t;
  double shortest = HUGE_VAL;
  for (int x = 1; x <= blocks; ++x) {
    const int y = blocks / x;
    const double length = (x - 1.0) * domain.grid().ny + (y - 1.0) * domain.grid().nx;
    if (x * y != blocks || length >= shortest) continue;
    shortest = length;
    best = {x, y, best.t};
  }
  return best;
}

std::vector<Box> cut_blocks(const Domain& domain, const Decomposition& parts) {
  const Box whole = domain.grid().cells().box();
  const std::vector<int> rows = balanced_cuts(count_water(domain, whole, true), parts.y);
  std::vector<Box> blocks;
  for (int strip = 0; strip < parts.y; ++strip) {
    const Box band{0, whole.i1, rows[strip], rows[strip + 1]};
    const std::vector<int> columns = balanced_cuts(count_water(domain, band, false), parts.x);
    for (int k = 0; k < parts.x; ++k)
      blocks.push_back({columns[k], columns[k + 1], band.j0, band.j1});
  }
  return blocks;
}

}  // namespace ampotis::detail::shallow_water
