#include <algorithm>
#include <ampotis/spacetime/detail/mode_schedule.hpp>
#include <numeric>

namespace ampotis::detail {
namespace {

std::vector<RankGroup> dearest_first(const std::vector<double>& costs, int ranks) {
  std::vector<int> order(costs.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return costs[a] > costs[b]; });
  std::vector<double> load(ranks, 0.0);
  std::vector<RankGroup> groups(costs.size());
  for (const int mode : order) {
    const auto idlest = std::min_element(load.begin(), load.end());
    *idlest += costs[mode];
    groups[mode].first = static_cast<int>(idlest - load.begin());
  }
  return groups;
}

std::vector<RankGroup> in_proportion(const std::vector<double>& costs, int ranks) {
  std::vector<RankGroup> groups(costs.size());
  std::vector<double> load = costs;
  for (auto spare = ranks - costs.size(); spare > 0; --spare) {
    const auto busiest = std::max_element(load.begin(), load.end()) - load.begin();
    load[busiest] = costs[busiest] / ++groups[busiest].size;
  }
  for (std::size_t k = 1; k < groups.size(); ++k)
    groups[k].first = groups[k - 1].first + groups[k - 1].size;
  return groups;
}

}  // namespace

std::vector<RankGroup> schedule_modes(const std::vector<double>& costs, int ranks, int team) {
  const int teams = ranks / team;
  std::vector<RankGroup> groups = teams > static_cast<int>(costs.size())
                                      ? in_proportion(costs, teams)
                                      : dearest_first(costs, teams);
  for (RankGroup& group : groups) group = {group.first * team, group.size * team};
  return groups;
}

}  // namespace ampotis::detail
