#include <ampotis/models/common/periodic_series.hpp>
#include <ampotis/models/shallow_water/basin/face_factors.hpp>
#include <ampotis/models/shallow_water/results/flow_writer.hpp>
#include <ampotis/spacetime/detail/harmonics.hpp>
#include <map>

namespace ampotis::detail::shallow_water {
namespace {

/// Less is the rounding left in a cell that water has run through.
constexpr double least_moving_depth = 1e-6;

template <class Function>
Patch over_water(const Basin& basin, const Function& value_at) {
  const Box& box = basin.block.box();
  Patch patch{box, std::vector<double>(box.size(), NAN)};
  for (int k = 0; k < basin.block.slots(); ++k) {
    const CellIndex at = basin.block.cell(k);
    if (box.contains(at.i, at.j) && basin.domain.is_water(at.i, at.j))
      patch.values[box.offset(at.i, at.j)] = value_at(k, at);
  }
  return patch;
}

Patch bed_of(const Basin& basin) {
  return over_water(basin, [&](int /*slot*/, CellIndex at) {
    return basin.options.physics.still_level - basin.domain.depth(at.i, at.j);
  });
}

/// Of the velocities on a cell's two faces of one direction.
std::pair<double, double> centring_weights(const Domain& domain, CellIndex at, bool along_x) {
  const auto width = [&](int way) {
    const FaceCut face = domain.face_towards(at, {along_x ? way : 0, along_x ? 0 : way});
    return face.is_weir ? 1e-9 : face.open;
  };
  const double behind = width(-1), ahead = width(1);
  const bool has_wall = std::min(behind, ahead) < 1e-6 && has_square_wall(domain, at, along_x);
  const double sum = std::max((has_wall ? 2 : 1) * (behind + ahead), 1e-30);
  return {behind / sum, ahead / sum};
}

Patch probe_pattern(const Basin& basin, const double* reached) {
  return over_water(basin, [reached](int slot, CellIndex /*at*/) {
    return reached == nullptr || reached[slot] > 0 ? 0.0 : NAN;
  });
}

}  // namespace

FlowWriter::FlowWriter(const Basin& basin, Context& context, FieldWriter& fields,
                       const double* reached)
    : basin_(basin),
      fields_(fields),
      probes_(basin.options.output.probes, basin.domain.grid(), basin.domain.grid().cells(),
              probe_pattern(basin, reached), basin.ranks.space, context.log) {
  fields.set_grid(basin.domain.grid().cells(), basin.domain.grid().dimension);
  fields.write({"bed", "m",
                basin.options.physics.drying ? "bed elevation"
                                             : "bed elevation, as deepened to the minimum depth"},
               basin.ranks.time.is_root() ? bed_of(basin) : Patch{});
  fields.write(
      {"water_share", "1", "share of the cell that water can cover"},
      basin.ranks.time.is_root() ? patch(to_host(basin.coefficients.shares()).data()) : Patch{});
}

void FlowWriter::centre_cell(int slot, const std::vector<double>& state,
                             std::vector<double>& fields) const {
  const Block& block = basin_.block;
  const CellIndex at = block.cell(slot);
  if (!block.owns(at.i, at.j) || !basin_.domain.is_water(at.i, at.j)) return;
  fields[slot] += basin_.options.physics.still_level + state[slot];
  if (basin_.options.physics.drying &&
      basin_.domain.depth(at.i, at.j) + state[slot] < least_moving_depth)
    return;
  for (const bool along_x : {true, false}) {
    const int row = along_x ? block.slots() : 2 * block.slots();
    const auto [behind, ahead] = centring_weights(basin_.domain, at, along_x);
    fields[row + slot] = behind * state[row + slot] +
                         ahead * state[row + (along_x ? slot + 1 : block.slot(at.i, at.j + 1))];
  }
}

void FlowWriter::add_rivers(const std::vector<double>& state, const Load& load,
                            std::vector<double>& fields) const {
  const Block& block = basin_.block;
  const int slots = block.slots();
  const double* openings = load.openings.data();
  for (const Opening& opening : basin_.forcing.openings()) {
    const double discharge = *openings++;
    if (opening.outer >= 0) continue;
    const CellIndex at = block.cell(opening.inner);
    const double depth = basin_.domain.depth(at.i, at.j) + state[opening.inner];
    if (basin_.options.physics.drying && depth <= basin_.options.wet_depth) continue;
    const int component = opening.velocity / slots;
    const auto [behind, ahead] = centring_weights(basin_.domain, at, component == 1);
    const double section = opening.inward_width * depth / opening.per_share;
    if (section != 0)
      fields[component * slots + opening.inner] +=
          std::min(1 - behind - ahead, 0.5) * discharge / section;
  }
}

std::vector<double> FlowWriter::centre(const std::vector<double>& state, const Load& load) const {
  std::vector<double> fields = to_host(load.ground);
  fields.resize(state.size(), 0.0);
  for (int slot = 0; slot < basin_.block.slots(); ++slot) centre_cell(slot, state, fields);
  add_rivers(state, load, fields);
  return fields;
}

std::array<std::vector<double>, 3> FlowWriter::probe_flow(const ConstValues& level,
                                                          const Load& load) const {
  const Block& block = basin_.block;
  const Box& box = block.box();
  const std::vector<double> state = block.with_halo(level);
  std::vector<double> fields = to_host(load.ground);
  fields.resize(state.size(), 0.0);
  std::map<std::int64_t, int> slots;
  Patch values{box, std::vector<double>(box.size())};
  Patch depth = basin_.options.physics.drying ? values : Patch{};
  for (const std::int64_t offset : probes_.offsets()) {
    const int i = box.i0 + static_cast<int>(offset % box.columns());
    const int j = box.j0 + static_cast<int>(offset / box.columns());
    const int slot = block.slot(i, j);
    if (slots.emplace(offset, slot).second) centre_cell(slot, state, fields);
    if (!depth.values.empty()) depth.values[offset] = basin_.domain.depth(i, j) + state[slot];
  }
  add_rivers(state, load, fields);
  std::array<std::vector<double>, 3> probed;
  for (int field = 0; field < 3; ++field) {
    for (const auto& [offset, slot] : slots)
      values.values[offset] = fields[field * block.slots() + slot];
    probed[field] = basin_.options.physics.drying ? probe(values, depth) : probes_.sample(values);
  }
  return probed;
}

// A dry bank beside a gauge must not lift its reading, so dry cells count only if all are dry.
std::vector<double> FlowWriter::probe(Patch values, Patch depth) const {
  std::vector<double> probed = probes_.sample(values);
  if (!basin_.options.physics.drying || probed.empty()) return probed;
  for (std::size_t k = 0; k < values.values.size(); ++k) {
    depth.values[k] = depth.values[k] > basin_.options.wet_depth ? 1 : 0;
    values.values[k] *= depth.values[k];
  }
  const std::vector<double> sums = probes_.sample(values), weights = probes_.sample(depth);
  for (std::size_t p = 0; p < probed.size(); ++p) {
    if (weights[p] > 1e-9) probed[p] = sums[p] / weights[p];
  }
  return probed;
}

Snapshot FlowWriter::write(const ConstValues& level, const Load* load, Axis axis, int index) const {
  const bool is_held = load != nullptr;
  const bool drying = basin_.options.physics.drying;
  Snapshot snapshot;
  Patch depth;
  if (is_held) {
    const std::vector<double> state = basin_.block.with_halo(level);
    snapshot.centred = centre(state, *load);
    if (drying)
      depth = over_water(basin_, [&](int slot, CellIndex at) {
        return basin_.domain.depth(at.i, at.j) + state[slot];
      });
  }
  for (Index field = 0; field < 3; ++field) {
    const Patch values =
        is_held ? patch(snapshot.centred.data() + field * basin_.block.slots()) : Patch{};
    fields_.write(flow_variables[field], values, axis, index);
    if (is_held) snapshot.probes[field] = probe(values, depth);
  }
  if (drying) fields_.write({"depth", "m", "water depth"}, depth, axis, index);
  return snapshot;
}

Snapshot FlowWriter::sample(const ConstValues& level, const Load& load) const {
  Snapshot snapshot{centre(basin_.block.with_halo(level), load), {}};
  for (Index field = 0; field < 3; ++field)
    snapshot.probes[field] =
        probes_.sample(patch(snapshot.centred.data() + field * basin_.block.slots()));
  return snapshot;
}

Patch FlowWriter::patch(const double* row) const {
  return over_water(basin_, [row](int slot, CellIndex /*at*/) { return row[slot]; });
}

std::vector<double> FlowWriter::write_harmonics(const SpaceTimeLayout& layout,
                                                const Values& centred) const {
  const Index slots = basin_.block.slots();
  const auto once = [&](const std::vector<double>& row) {
    return layout.ranks().time.is_root() ? patch(row.data()) : Patch{};
  };
  std::vector<double> largest;
  for (int field = 0; field < 3; ++field) {
    const Variable& variable = flow_variables[field];
    for (int k = 0; k < layout.levels().modes(); ++k) {
      const Harmonic term =
          harmonic_of(layout, {centred.data() + field * slots, slots, layout.width()}, k);
      const std::vector<double> cosine = to_host(term.cosine), sine = to_host(term.sine);
      if (k == 0) {
        fields_.write({variable.name + "_mean", variable.units, "mean " + variable.long_name},
                      once(cosine));
        continue;
      }
      std::vector<double> row(slots);
      std::transform(cosine.begin(), cosine.end(), sine.begin(), row.begin(),
                     [](double a, double b) { return std::sqrt(a * a + b * b); });
      const Patch amplitude = once(row);
      fields_.write(
          {variable.name + "_amplitude", variable.units, "amplitude of " + variable.long_name},
          amplitude, Axis::harmonic, k - 1);
      if (field == 0) {
        double most = 0;
        for (const double value : amplitude.values) most = std::fmax(most, value);
        largest.push_back(layout.ranks().all.max(most));
      }
      std::transform(cosine.begin(), cosine.end(), sine.begin(), row.begin(), phase_in_degrees);
      fields_.write({variable.name + "_phase", "degree", "phase lag of " + variable.long_name},
                    once(row), Axis::harmonic, k - 1);
    }
  }
  return largest;
}

}  // namespace ampotis::detail::shallow_water
