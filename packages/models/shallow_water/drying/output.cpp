#include <ampotis/models/shallow_water/drying/output.hpp>

namespace ampotis::detail::shallow_water::drying {
namespace {

/// Less is the rounding left in a cell that water has run through.
constexpr double least_moving_depth = 1e-6;

// A dry bank beside a gauge must not lift its reading, so dry cells count only if all are dry.
std::vector<double> probe_wet(const CellOutput& output, Patch values, Patch depth,
                              double wet_depth) {
  std::vector<double> probed = output.probe(values);
  for (std::size_t k = 0; k < values.values.size(); ++k) {
    depth.values[k] = depth.values[k] > wet_depth ? 1 : 0;
    values.values[k] *= depth.values[k];
  }
  const std::vector<double> sums = output.probe(values), weights = output.probe(depth);
  for (std::size_t p = 0; p < probed.size(); ++p) {
    if (weights[p] > 1e-9) probed[p] = sums[p] / weights[p];
  }
  return probed;
}

}  // namespace

Snapshot write_level(const Basin& basin, const CellOutput& output, const ConstValues& flow,
                     const Load& load, double time, FieldWriter& fields) {
  const Index slots = basin.block.slots();
  std::vector<double> level = to_host(flow);
  const std::vector<double> depths(level.begin(), level.begin() + slots);
  for (int k = 0; k < slots; ++k)
    level[k] -= basin.domain.depth(basin.block.cell(k).i, basin.block.cell(k).j);
  Snapshot snapshot{output.centred(to_device("level", level), load.ground, load.openings.data()),
                    {}};
  for (Index k = 0; k < slots; ++k) {
    if (depths[k] < least_moving_depth)
      snapshot.centred[slots + k] = snapshot.centred[2 * slots + k] = 0;
  }
  const int index = fields.add_time(time);
  const Patch depth = output.patch(depths.data());
  for (int field = 0; field < 3; ++field) {
    const Patch patch = output.patch(snapshot.centred.data() + field * slots);
    fields.write(flow_variables[field], patch, Axis::time, index);
    if (!basin.options.output.probes.empty())
      snapshot.probes[field] = probe_wet(output, patch, depth, basin.options.wet_depth);
  }
  fields.write({"depth", "m", "water depth"}, depth, Axis::time, index);
  return snapshot;
}

WetTime::WetTime(const Basin& basin)
    : basin_(basin), shares_(zeros<double>("wet time", basin.block.slots())) {}

void WetTime::add(const double* before, const double* after, double share) const {
  double* const shares = shares_.data();
  const double wet = basin_.options.wet_depth;
  for_each(
      "drying: wet time", static_cast<Index>(shares_.size()), KOKKOS_LAMBDA(Index k) {
        const double low = before[k] < after[k] ? before[k] : after[k];
        const double high = before[k] < after[k] ? after[k] : before[k];
        if (high > wet) shares[k] += low >= wet ? share : share * (high - wet) / (high - low);
      });
}

void WetTime::write(const CellOutput& output, Summary& results, FieldWriter& fields) const {
  Patch patch = output.patch(to_host(shares_).data());
  double always = 0, sometimes = 0;
  for (double& share : patch.values) {
    if (share > 1 - 1e-9) share = 1;
    always += share == 1 ? 1 : 0;
    sometimes += share > 0 && share < 1 ? 1 : 0;
  }
  fields.write({"wet_fraction", "1", "fraction of the time that is wet"}, patch);
  results["always_wet_area"] = basin_.cell_area() * basin_.ranks.space.sum(always);
  results["intertidal_area"] = basin_.cell_area() * basin_.ranks.space.sum(sometimes);
}

}  // namespace ampotis::detail::shallow_water::drying
