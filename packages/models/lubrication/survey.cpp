#include <algorithm>
#include <ampotis/models/lubrication/survey.hpp>
#include <map>
#include <vector>

namespace ampotis::detail::lubrication {
namespace {

constexpr int sectors = 32, rings = 8;
constexpr int most_edge_splits = 5, most_cell_splits = 3;
constexpr int near_misses = 4;

/// A position in the clearance, in sectors round it and rings outwards. Halving these is exact, so
/// neighbouring cells meet the same places.
struct Polar {
  double sector, ring;

  bool operator<(const Polar& other) const {
    return std::pair(sector, ring) < std::pair(other.sector, other.ring);
  }
};

Polar midway(Polar a, Polar b) { return {(a.sector + b.sector) / 2, (a.ring + b.ring) / 2}; }

class Survey {
 public:
  Survey(Support& support, const Demand& demand, const Balanced& first)
      : support_(support), demand_(demand) {
    findings_.balanced = first;
  }

  Findings run() {
    // A start across a groove from the load fails, where one in line with it may not.
    if (!try_from({0, 1.5}) && !search_rings() && !try_near_misses()) measure_capacity();
    support_.force(findings_.balanced.position);
    return findings_;
  }

 private:
  /// The gap shrinks by the same factor from ring to ring. The sectors begin at the load.
  Point position_of(Polar place) {
    const double angle = angle_of(demand_.load) + 2 * M_PI * place.sector / sectors;
    const auto [wall, is_new] = walls_.try_emplace(place.sector);
    if (is_new) wall->second = reach(support_, angle);
    return wall->second * (1 - std::pow(closed_share, place.ring / rings)) * towards(angle);
  }

  Point force_at(Polar place) {
    place.sector = place.ring == 0 ? 0 : std::fmod(place.sector, sectors);
    const auto [known, is_new] = forces_.try_emplace(place);
    if (!is_new) return known->second;
    const std::optional<Point> force = support_.force(position_of(place));
    findings_.failed_solves += force ? 0 : 1;
    known->second = force.value_or(Point{});
    findings_.strongest = std::max(findings_.strongest, magnitude(known->second));
    return known->second;
  }

  /// The angle through which the unbalanced force turns along an edge.
  double turn(Polar from, Polar to, int splits = 0) {
    const Point first = force_at(from) + demand_.load;
    const double angle = angle_between(first, force_at(to) + demand_.load);
    if (std::abs(angle) < M_PI / 2 || splits == most_edge_splits) return angle;
    const double first_half = turn(from, midway(from, to), splits + 1);
    return first_half + turn(midway(from, to), to, splits + 1);
  }

  /// True if it found a balance that holds.
  bool try_from(Polar place) {
    const Balanced found = balance_near(support_, position_of(place), demand_, {});
    Balanced& best = findings_.balanced;
    if (found.found ? !best.found || !found.tips
                    : !best.found && !(found.unbalanced >= best.unbalanced)) {
      best = found;
    }
    return found.found && !found.tips;
  }

  /// The force turns backwards round a balance that tips, and forwards round one that holds.
  bool search_cell(Polar low, Polar high, int splits) {
    const Polar corners[] = {low, {low.sector, high.ring}, high, {high.sector, low.ring}, low};
    double turned = 0;
    for (int k = 0; k < 4; ++k) turned += turn(corners[k], corners[k + 1]);
    if (std::abs(turned) < M_PI) return false;
    const Polar middle = midway(low, high);
    if (try_from(middle)) return true;
    if (splits == most_cell_splits || turned < 0) return false;
    return search_cell(low, middle, splits + 1) || search_cell(middle, high, splits + 1) ||
           search_cell({low.sector, middle.ring}, {middle.sector, high.ring}, splits + 1) ||
           search_cell({middle.sector, low.ring}, {high.sector, middle.ring}, splits + 1);
  }

  bool search_rings() {
    for (int ring = 0; ring < rings; ++ring) {
      for (int sector = 0; sector < sectors; ++sector) {
        if (search_cell({1.0 * sector, 1.0 * ring}, {sector + 1.0, ring + 1.0}, 0)) return true;
      }
    }
    return false;
  }

  /// Two balances in one cell cancel each other's turn.
  bool try_near_misses() {
    std::vector<std::pair<double, Polar>> misses;
    misses.reserve(forces_.size());
    for (const auto& [place, force] : forces_) {
      misses.emplace_back(magnitude(force + demand_.load), place);
    }
    std::partial_sort(misses.begin(), misses.begin() + near_misses, misses.end());
    return std::any_of(misses.begin(), misses.begin() + near_misses,
                       [&](const auto& miss) { return try_from(miss.second); });
  }

  /// The force where, between two places, it points straight against the load; else 0.
  double opposing_force(Polar from, Polar to, int splits = 0) {
    const Point against = towards(angle_of(demand_.load) + M_PI);
    const Point a = force_at(from), b = force_at(to);
    const double aside_a = cross(against, a), aside_b = cross(against, b);
    const double most = std::max(dot(against, a), dot(against, b));
    if (aside_a * aside_b > 0 || aside_a == aside_b || most <= findings_.capacity) return 0;
    if (splits == most_edge_splits) {
      return dot(against, a + aside_a / (aside_a - aside_b) * (b - a));
    }
    const double first_half = opposing_force(from, midway(from, to), splits + 1);
    return std::max(first_half, opposing_force(midway(from, to), to, splits + 1));
  }

  void measure_capacity() {
    for (int ring = rings; ring > 0; --ring) {
      for (int sector = 0; sector < sectors; ++sector) {
        const double force = opposing_force({1.0 * sector, 1.0 * ring}, {sector + 1.0, 1.0 * ring});
        findings_.capacity = std::max(findings_.capacity, force);
      }
    }
  }

  Support& support_;
  Demand demand_;
  Findings findings_;
  std::map<double, double> walls_;
  std::map<Polar, Point> forces_;
};

}  // namespace

Findings find_balance(Support& support, Point start, const Demand& demand, const Log& log) {
  const Balanced near = balance_near(support, start, demand, log);
  // A film that cannot be solved at the start would only fail again all over the clearance.
  if ((near.found && !near.tips) || std::isnan(near.unbalanced)) return {near};
  log.line("searching the whole clearance");
  return Survey(support, demand, near).run();
}

}  // namespace ampotis::detail::lubrication
