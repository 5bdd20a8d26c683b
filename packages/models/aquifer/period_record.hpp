#pragma once

#include <ampotis/models/aquifer/stepper.hpp>

namespace ampotis::detail::aquifer {

/// What the correction of the slow flow needs to know of a period. Every call is collective.
struct PeriodRecord {
  explicit PeriodRecord(const Ground& ground);

  void clear() const;
  /// Takes in a step of `Stepper::advance_throttled` from one thickness to the next.
  void add(const Ground& ground, const Forcing& forcing, const Step& step,
           const ConstValues& before, const Vector& after) const;

  // For each cell, in metres.
  Values peak;       ///< Of the thickness.
  Values margin;     ///< The least thickness while sinks drew on it; infinite if none did.
  Values shortfall;  ///< What its sinks lacked.
  /// How much less they would have lacked for each metre that the water round it stood higher:
  /// through more inflow while it was dry, and through more water in it when it dried.
  Values relief_by_inflow, relief_by_storage;

  Values level_peak;  ///< Of each level face's depth [m].
};

}  // namespace ampotis::detail::aquifer
