#include <ampotis/models/shallow_water/semi_implicit/states.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {
namespace {

const std::array<const char*, state_row::count> row_names{
    "state_depth",    "state_u",        "state_v",          "state_depth_change",
    "state_u_change", "state_v_change", "state_x_transfer", "state_y_transfer"};

/// The cells and a rim around them, whose slots hold the faces on the east and north edges.
Lattice with_rim(const Basin& basin) {
  const Lattice cells = basin.domain.grid().cells();
  return cells.part({-1, cells.nx + 1, -1, cells.ny + 1});
}

/// This rank's part of that lattice.
Box own_with_rim(const Block& block) {
  const Box& box = block.box();
  if (box.size() == 0) return {};
  const auto more = [&](int i, int j) { return block.owns(i, j) ? 1 : 0; };
  return {box.i0 + 1 - more(box.i0 - 1, box.j0), box.i1 + 1 + more(box.i1, box.j0),
          box.j0 + 1 - more(box.i0, box.j0 - 1), box.j1 + 1 + more(box.i0, box.j1)};
}

/// Calls `visit(slot, offset in the box)` for this rank's water and sea.
template <class Visit>
void visit_own(const Basin& basin, const Box& box, const Visit& visit) {
  for (int k = 0; k < basin.block.slots(); ++k) {
    const auto [i, j] = basin.block.cell(k);
    if (box.contains(i + 1, j + 1) && basin.domain.cover(i, j) != Cover::land)
      visit(k, box.offset(i + 1, j + 1));
  }
}

/// A stored field as a row of slots, taken `shift` cells from their centres.
std::vector<double> stored_row(const Basin& basin, const StoredRun& stored, const std::string& name,
                               int level, Point shift = {}) {
  std::vector<double> row(basin.block.slots(), 0.0);
  const Box box = own_with_rim(basin.block);
  if (box.size() == 0) return row;
  Lattice points = with_rim(basin).part(box);
  points.x0 += shift.x * points.dx;
  points.y0 += shift.y * points.dy;
  const std::vector<double> values = stored.sample(name, points, level);
  visit_own(basin, box, [&](int slot, std::int64_t offset) { row[slot] = values[offset]; });
  return row;
}

// Where it was dry, the stored elevation is the bed of another grid, and holds no water. But a cut
// cell may have been dry only as a whole, and takes the level of the water beside it.
std::vector<double> stored_level(const Basin& basin, const StoredRun& stored, int level) {
  const auto wet_level = [&](CellIndex step) {
    const Point shift{1.0 * step.i, 1.0 * step.j};
    std::vector<double> row = stored_row(basin, stored, "elevation", level, shift);
    for (double& value : row) value -= basin.options.physics.still_level;
    if (!stored.has("depth")) return row;
    const std::vector<double> depth = stored_row(basin, stored, "depth", level, shift);
    for (std::size_t k = 0; k < row.size(); ++k) row[k] = depth[k] > 0 ? row[k] : -HUGE_VAL;
    return row;
  };
  std::vector<double> row = wet_level({0, 0});
  if (has_cut_cells(stored) || stored.has("water_share")) return row;
  for (const CellIndex step : four_steps) {
    const std::vector<double> beside = wet_level(step);
    for (int k = 0; k < basin.block.slots(); ++k) {
      const CellIndex at = basin.block.cell(k);
      const FaceCut face = basin.domain.face_towards(at, step);
      if (std::isinf(row[k]) && basin.domain.share(at.i, at.j) < 1 && face.open > 0 &&
          !face.is_weir)
        row[k] = beside[k];
    }
  }
  return row;
}

}  // namespace

std::vector<double> depths_under(const Basin& basin, const std::vector<double>& level,
                                 const Values& ground) {
  std::vector<double> depths = to_host(ground);
  depths.resize(level.size(), 0.0);
  for (int k = 0; k < basin.block.slots(); ++k) {
    const auto [i, j] = basin.block.cell(k);
    const double depth = level[k] - depths[k] + basin.domain.depth(i, j);
    depths[k] = basin.domain.is_water(i, j) ? std::max(depth, 0.0) : 0;
  }
  return depths;
}

void set_state(const Values& state, std::vector<double> rows) {
  rows.resize(state.size(), 0.0);
  Kokkos::deep_copy(state, HostSpan<const double>(rows.data(), rows.size()));
}

void copy_level(const Basin& basin, const ConstValues& state, const Values& level) {
  const Index slots = basin.block.slots();
  const double* const still = basin.coefficients.water().coefficients.depth;
  for_each(
      "drying: copy level", 3 * slots,
      KOKKOS_LAMBDA(Index k) { level(k) = state(k) - (k < slots ? still[k] : 0); });
}

void store_state(const Basin& basin, const ConstValues& on_device, const Load& load,
                 StateWriter& writer) {
  const std::vector<double> state = to_host(on_device);
  const Index slots = basin.block.slots();
  const Box box = own_with_rim(basin.block);
  const auto store = [&](const std::string& name, const auto& value_in) {
    Patch patch{box, std::vector<double>(box.size(), NAN)};
    visit_own(basin, box, [&](int k, std::int64_t offset) { patch.values[offset] = value_in(k); });
    writer.field(name, with_rim(basin), patch);
  };
  writer.number("cut cells", 1);
  for (int row = 0; row < state_row::count; ++row)
    store(row_names[row], [&](int k) { return state[row * slots + k]; });

  std::vector<double> ground = to_host(load.ground);
  ground.resize(slots, 0.0);
  store("depth", [&](int k) { return state[k]; });
  store("elevation", [&](int k) {
    return basin.options.physics.still_level + state[k] + ground[k] -
           basin.domain.depth(basin.block.cell(k).i, basin.block.cell(k).j);
  });
  for (const int along : {0, 1}) {
    const double* const velocity = state.data() + (state_row::velocity + along) * slots;
    store(flow_names[1 + along], [&](int k) {
      const auto [i, j] = basin.block.cell(k);
      if (!basin.domain.is_water(i, j)) return 0.0;
      return (velocity[k] + velocity[basin.block.slot(i + 1 - along, j + along)]) / 2;
    });
  }
}

std::vector<double> restore_state(const Basin& basin, const StoredRun& stored, const Load& load) {
  std::vector<double> state;
  basin.ranks.all.together([&] {
    for (const char* const name : row_names) {
      const std::vector<double> row = stored_row(basin, stored, name, StoredRun::last);
      state.insert(state.end(), row.begin(), row.end());
    }
  });
  if (has_cut_cells(stored)) return state;
  const std::vector<double> flow = adopt_flow(basin, stored, StoredRun::last, load);
  const std::vector<double> weights = to_host(basin.coefficients.weights());
  state.resize(flow.size());
  for (std::size_t k = 0; k < state.size(); ++k)
    state[k] = static_cast<int>(k) < basin.block.slots() || weights[k] == 0 ? flow[k] : state[k];
  return state;
}

std::vector<double> adopt_flow(const Basin& basin, const StoredRun& stored, int level,
                               const Load& load) {
  const std::vector<double> weights = to_host(basin.coefficients.weights());
  std::vector<double> state;
  basin.ranks.all.together([&] {
    state = depths_under(basin, stored_level(basin, stored, level), load.ground);
    for (const auto& row : {stored_row(basin, stored, "u", level, {-0.5, 0}),
                            stored_row(basin, stored, "v", level, {0, -0.5})})
      state.insert(state.end(), row.begin(), row.end());
  });
  for (std::size_t k = 0; k < state.size(); ++k) state[k] = weights[k] > 0 ? state[k] : 0;
  return state;
}

}  // namespace ampotis::detail::shallow_water::semi_implicit
