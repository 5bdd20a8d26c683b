// Where a state comes from, and how it is stored.
#pragma once

#include <ampotis/models/model.hpp>
#include <ampotis/models/shallow_water/drying/stepper.hpp>

namespace ampotis::detail::shallow_water::drying {

/// The deck's `Initial Level` in each slot. Collective.
std::vector<double> initial_level(const Basin& basin);
/// The depths under `level`, over the bed as `ground` lifts it, if that is not empty.
std::vector<double> depths_under(const Basin& basin, const std::vector<double>& level,
                                 const Values& ground = {});
/// Water of these depths, at rest.
void set_state(const Stepper& stepper, std::vector<double> depths);

/// A stored field as a row of slots, taken `shift` cells from their centres.
std::vector<double> stored_row(const Basin& basin, const StoredRun& stored, const std::string& name,
                               int level, Point shift = {});
/// The whole state, and the flow under the names of a solution, for other runs to start from.
void store_state(const Basin& basin, const Stepper& stepper, const Load& load, StateWriter& writer);
/// From the run's own checkpoint.
void restore_state(const Basin& basin, const StoredRun& stored, const Stepper& stepper);
/// A state without a past, from a level of any run, with or without drying.
void adopt_flow(const Basin& basin, const StoredRun& stored, int level, const Load& load,
                const Stepper& stepper);

}  // namespace ampotis::detail::shallow_water::drying
