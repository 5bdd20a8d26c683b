#include <ampotis/models/shallow_water/basin/stored_flow.hpp>
#include <ampotis/spacetime/detail/harmonics.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// Where one of the three fields lies: in the cells, on their west faces or on their south faces.
struct Staggering {
  Lattice points;
  Box own;
};

Staggering staggering_of(const Basin& basin, int field) {
  Staggering at{basin.domain.grid().cells(), basin.block.box()};
  const bool any = at.own.size() > 0;
  if (field == 1) {
    if (any && at.own.i1 == at.points.nx) ++at.own.i1;
    at.points.x0 -= at.points.dx / 2;
    ++at.points.nx;
  } else if (field == 2) {
    if (any && at.own.j1 == at.points.ny) ++at.own.j1;
    at.points.y0 -= at.points.dy / 2;
    ++at.points.ny;
  }
  return at;
}

/// Calls `visit(place in the level, place in the box)` for the field's unknowns on this rank.
template <class Visit>
void for_unknowns(const Basin& basin, int field, const Box& own, const Visit& visit) {
  const int slots = basin.block.slots();
  const std::vector<double> weights =
      to_host(slice(basin.coefficients.weights(), Index{field} * slots, slots));
  for (int k = 0; k < slots; ++k) {
    const CellIndex cell = basin.block.cell(k);
    if (weights[k] > 0) visit(field * slots + k, own.offset(cell.i, cell.j));
  }
}

ConstValues row_of(const ConstValues& rows, int row, Index width) {
  return rows.size() == 0 ? rows : slice(rows, row * width, width);
}

}  // namespace

void store_level(const Basin& basin, const ConstValues& level, const ConstValues& ground, int index,
                 StateWriter& writer) {
  std::vector<double> values = to_host(level);
  const std::vector<double> lift = to_host(ground);
  std::transform(lift.begin(), lift.end(), values.begin(), values.begin(), std::plus<>());
  for (int field = 0; field < 3; ++field) {
    const Staggering at = staggering_of(basin, field);
    Patch patch;
    if (!values.empty()) {
      patch = {at.own, std::vector<double>(at.own.size(), NAN)};
      const double datum = field == 0 ? basin.options.physics.still_level : 0;
      for_unknowns(basin, field, at.own,
                   [&](int k, Index to) { patch.values[to] = datum + values[k]; });
    }
    writer.field(flow_names[field], at.points, patch, index);
  }
}

void store_levels(const Basin& basin, const SpaceTimeLayout& layout, const ConstValues& state,
                  const ConstValues& ground, StateWriter& writer) {
  std::vector<double> times;
  for (int k = 0; k < layout.levels().count; ++k) {
    times.push_back(layout.levels().time(k));
    const int local = k - layout.first_level();
    if (local >= 0 && local < layout.local_levels()) {
      store_level(basin, row_of(state, local, layout.width()),
                  row_of(ground, local, basin.block.slots()), k, writer);
    } else {
      store_level(basin, {}, {}, k, writer);
    }
  }
  writer.times(times);
}

Values load_level(const Basin& basin, const StoredRun& stored, int index,
                  const ConstValues& ground) {
  std::vector<double> level(3 * static_cast<std::size_t>(basin.block.slots()), 0.0);
  std::vector<double> lift = to_host(ground);
  lift.resize(level.size(), 0.0);
  basin.ranks.space.together([&] {
    for (int field = 0; field < 3 && basin.block.box().size() > 0; ++field) {
      const Staggering at = staggering_of(basin, field);
      const std::vector<double> values =
          stored.sample(flow_names[field], at.points.part(at.own), index);
      const double datum = field == 0 ? basin.options.physics.still_level : 0;
      for_unknowns(basin, field, at.own,
                   [&](int k, Index from) { level[k] = values[from] - datum - lift[k]; });
    }
  });
  return to_device("stored level", level);
}

Values load_levels(const Basin& basin, const StoredRun& stored, const SpaceTimeLayout& layout) {
  const int count = std::max(static_cast<int>(stored.times().size()), 1);
  const SpaceTimeLayout from = basin.layout(count);
  const Values ground = basin.sample_ground(from);
  Values levels = uninitialised<double>("stored levels", from.size());
  for (int k = 0; k < from.local_levels(); ++k) {
    const int index = from.first_level() + k;
    Kokkos::deep_copy(slice(levels, Index{k} * from.width(), from.width()),
                      load_level(basin, stored, index, row_of(ground, k, basin.block.slots())));
  }
  if (count == layout.levels().count) return levels;
  return resample_levels(from, levels, layout);
}

}  // namespace ampotis::detail::shallow_water
