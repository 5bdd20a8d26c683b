#pragma once

#include <ampotis/models/shallow_water/all_at_once/periodic_flow.hpp>
#include <ampotis/models/shallow_water/results/periodic_results.hpp>
#include <ampotis/spacetime/detail/circulant_preconditioner.hpp>

namespace ampotis::detail::shallow_water {

/// Finds the periodic or steady flow by the deck's method, and writes the results.
SolveReport run_periodic(const Basin& basin, Context& context, FieldWriter& fields);

/// With drying, the steps in a period: the deck's Levels, or enough for its Harmonic Tolerance.
int count_cycle_steps(const TimeOptions& time);
/// The state that a period of semi-implicit steps brings back to itself.
PeriodicState find_cycle(const Basin& basin, Context& context);

/// What the methods for water that stays wet find.
struct PeriodicResult {
  std::unique_ptr<PeriodicFlow> flow;
  Values state;
  SolveReport report;
  std::vector<ModeRecord> modes;
  long long explicit_steps = 0;
};

/// Sees each new estimate of the periodic state.
using Observer = std::function<void(const PeriodicFlow& flow, const ConstValues& state)>;

/// By the deck's method, and with as many levels as it gives or the solution needs.
PeriodicResult find_periodic_state(const Basin& basin, Context& context,
                                   const Observer& observer = {});

PeriodicResult solve_by_newton(const Basin& basin, Context& context, const Observer& observer);
PeriodicResult march_periods(const Basin& basin, Context& context, const Observer& observer);

/// The largest amplitude of the elevation anywhere, for each harmonic; 0 for the mean.
std::vector<double> largest_amplitudes(const PeriodicFlow& flow, const ConstValues& state);

/// Marches from the periodic state, and adds to the summary how far the elevation is from it after
/// each period.
void check_stability(const PeriodicResult& result, Context& context);

}  // namespace ampotis::detail::shallow_water
