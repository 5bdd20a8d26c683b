#include <ampotis/models/shallow_water/semi_implicit/hollows.hpp>
#include <queue>

namespace ampotis::detail::shallow_water::semi_implicit {
namespace {

struct Reached {
  double level;  ///< The least at which the sea gets here.
  CellIndex cell;
  int hollow;
  bool is_on_ridge = false;  ///< On the way into the cell, which is not yet reached.

  /// The queue gives the lowest first, and finishes a hollow before it goes on.
  bool operator<(const Reached& other) const {
    return std::tie(other.level, hollow) < std::tie(level, other.hollow);
  }
};

}  // namespace

// Floods the land from the sea, always over the lowest sill.
Hollows::Hollows(const Basin& basin)
    : basin_(basin), hollow_(basin.block.slots(), -1), full_depth_(basin.block.slots(), 0.0) {
  const PhysicsOptions& physics = basin.options.physics;
  if (!physics.ground_motion.is_zero() || physics.initial_level.varies_in_space()) return;
  const Domain& domain = basin.domain;
  const Box whole = domain.grid().cells().box();
  std::vector<bool> seen(whole.size(), false);
  std::priority_queue<Reached> queue;
  const auto reach = [&](int i, int j, const Reached& from) {
    i = domain.wrap(i);
    if (!domain.is_water(i, j) || seen[whole.offset(i, j)]) return;
    seen[whole.offset(i, j)] = true;
    const double bed = -domain.depth(i, j);
    if (bed >= from.level) return queue.push({bed, {i, j}, -1});
    const int hollow = from.hollow < 0 ? count_++ : from.hollow;
    queue.push({from.level, {i, j}, hollow});
    if (!basin.block.owns(i, j)) return;
    hollow_[basin.block.slot(i, j)] = hollow;
    full_depth_[basin.block.slot(i, j)] = from.level - bed;
  };
  const auto cross = [&](const Reached& from, CellIndex step) {
    const FaceCut face = domain.face_towards(from.cell, step);
    const CellIndex to{from.cell.i + step.i, from.cell.j + step.j};
    const double sill =
        face.ridge - std::min(domain.depth(from.cell.i, from.cell.j), domain.depth(to.i, to.j));
    if (face.open == 0) return;
    face.ridge > 0 && sill > from.level ? queue.push({sill, to, -1, true})
                                        : reach(to.i, to.j, from);
  };
  for (const OpenFace& face : domain.open_faces()) {
    if (!face.is_river)
      cross({-HUGE_VAL, face.outer, -1},
            {face.inner.i - face.outer.i, face.inner.j - face.outer.j});
  }
  while (!queue.empty()) {
    const Reached at = queue.top();
    queue.pop();
    if (at.is_on_ridge) {
      reach(at.cell.i, at.cell.j, at);
      continue;
    }
    for (const CellIndex step : four_steps) cross(at, step);
  }
}

void Hollows::fill_gaining(const ConstValues& before, const Values& depth) const {
  const std::vector<double> old = to_host(before);
  std::vector<double> now = to_host(depth), gains(count_, 0.0);
  for (std::size_t k = 0; k < now.size(); ++k) {
    const auto [i, j] = basin_.block.cell(static_cast<int>(k));
    if (hollow_[k] >= 0)
      gains[hollow_[k]] +=
          basin_.domain.share(i, j) * (now[k] - basin_.domain.depth(i, j) - old[k]);
  }
  basin_.ranks.space.sum_in_place(gains);
  for (std::size_t k = 0; k < now.size(); ++k) {
    if (hollow_[k] >= 0 && gains[hollow_[k]] > 1e-7) now[k] = std::max(now[k], full_depth_[k]);
  }
  Kokkos::deep_copy(depth, HostSpan<const double>(now.data(), now.size()));
}

}  // namespace ampotis::detail::shallow_water::semi_implicit
