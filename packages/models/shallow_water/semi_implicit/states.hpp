// Where a state comes from, and how it is stored.
#pragma once

#include <ampotis/models/shallow_water/basin/stored_flow.hpp>
#include <ampotis/models/shallow_water/semi_implicit/rows.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {

/// The depths under `level`, over the bed as `ground` lifts it, if that is not empty.
std::vector<double> depths_under(const Basin& basin, const std::vector<double>& level,
                                 const Values& ground = {});
/// To the given first rows, and zeros after them.
void set_state(const Values& state, std::vector<double> rows);
/// The rise and the velocities.
void copy_level(const Basin& basin, const ConstValues& state, const Values& level);

/// The whole state, and the flow under the names of a solution, for other runs to start from.
void store_state(const Basin& basin, const ConstValues& on_device, const Load& load,
                 StateWriter& writer);
/// False for a checkpoint of a release whose coasts were staircases. Its cells have other beds.
inline bool has_cut_cells(const StoredRun& stored) { return stored.has("cut cells"); }
/// From the run's own checkpoint.
std::vector<double> restore_state(const Basin& basin, const StoredRun& stored, const Load& load);
/// A state without a past, from a level of any run, with or without drying.
std::vector<double> adopt_flow(const Basin& basin, const StoredRun& stored, int level,
                               const Load& load);

}  // namespace ampotis::detail::shallow_water::semi_implicit
