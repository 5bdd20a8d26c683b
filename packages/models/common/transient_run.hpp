// The loop of a transient run, with its snapshots, checkpoints and progress.
#pragma once

#include <ampotis/models/common/time_steps.hpp>
#include <ampotis/models/model.hpp>

namespace ampotis::detail {

/// A model that goes from step to step. Every call is collective.
class Marched {
 public:
  virtual ~Marched() = default;

  /// Changes the state only if the step succeeds.
  virtual SolveReport take_step(TimeSpan span) = 0;
  /// Adds to the summary's entry for the step just taken, which must get `unknowns` and `volume`.
  virtual void describe_step(Summary& entry) = 0;
  virtual void save(FieldWriter& fields, Axis axis, int index) const = 0;
  /// All that a restart needs, but for the count of steps and their report.
  virtual void store(StateWriter& state) const = 0;
};

/// The steps that lie behind the run's start: none, unless it resumes.
int steps_done_before(const Context& context);

/// Takes the remaining steps, as far as they succeed.
SolveReport march(Marched& model, const TimeSteps& time, Context& context, FieldWriter& fields);

/// The level of `start` that a run begins from: the first of a periodic solution, which is known by
/// the mean of `field`, and otherwise the last.
int starting_level(const StoredRun& start, const std::string& field);

}  // namespace ampotis::detail
