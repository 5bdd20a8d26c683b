// The period map of a model that takes implicit steps, and the results that all such models give.
#pragma once

#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/common/time_steps.hpp>
#include <ampotis/models/model.hpp>
#include <ampotis/spacetime/period_map.hpp>

namespace ampotis::detail {

/// Every call is collective.
class PeriodicCycle : public PeriodMap {
 public:
  PeriodicCycle(const TimeSteps& time, Context& context) : time_(time), context_(context) {}

  /// Solves from `state`, with progress and checkpoints, and gives the summary the periods taken.
  PeriodMapReport find(Vector& state, PeriodMapOptions options);
  /// Whether the last period was marched to its end, so that all its levels are there.
  [[nodiscard]] bool complete() const { return complete_; }

  SolveReport advance(const Vector& start, Vector& end) final;

 protected:
  virtual void begin_period(const Vector& start) = 0;
  /// From `level` to the next.
  virtual SolveReport take_step(int level) = 0;
  virtual void end_period(Vector& end) = 0;
  /// Writes the fields from which a run could take `start` as its first guess.
  virtual void store(const Vector& start, StateWriter& state) const = 0;

  const TimeSteps& time_;
  Context& context_;

 private:
  SolveReport work_;  ///< Of the periods marched to their end, before a restart too.
  int periods_ = 0;
  bool complete_ = false;
};

/// Warns if the field at the end of the period is not what it is at the start. Collective.
void check_repeats(const Field& field, const Lattice& own_points, double period, Context& context);

/// Writes NAME_mean, and NAME_amplitude and NAME_phase of the first few harmonics. `patch` brings
/// values laid out like the levels to the host.
void write_harmonic_fields(const Variable& variable, const std::vector<Values>& levels,
                           const std::function<Patch(const ConstValues&)>& patch,
                           FieldWriter& fields);

}  // namespace ampotis::detail
