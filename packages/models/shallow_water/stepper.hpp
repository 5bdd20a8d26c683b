#pragma once

#include <ampotis/core/detail/checkpoint.hpp>
#include <ampotis/models/shallow_water/basin/onset.hpp>

namespace ampotis::detail::shallow_water {

/// Takes the water from one time to another, which it then has arrived at. Calls are collective.
class Stepper {
 public:
  using Pause = std::function<void()>;

  virtual ~Stepper() = default;

  /// At time 0, from the deck's initial level, or from the last state of `other`, any run.
  virtual void begin(const StoredRun* other) = 0;
  /// From the run's own checkpoint.
  virtual void resume(const StoredRun& stored, double time) = 0;
  /// May call `pause` on the way.
  virtual SolveReport advance_to(double time, const Pause& pause) = 0;

  /// The rise and the velocities of the last arrival, as rows of slots.
  [[nodiscard]] virtual ConstValues level() const = 0;
  [[nodiscard]] virtual Load load() const = 0;
  /// All that `resume` needs to go on from the last arrival. It may be called in a pause.
  virtual void store(StateWriter& writer) const = 0;
  /// In m3.
  [[nodiscard]] virtual double volume() const = 0;
  /// In m3, through all boundaries, between the last two arrivals.
  [[nodiscard]] virtual double inflow() const = 0;

  /// How far it has come.
  [[nodiscard]] virtual double time() const = 0;
  /// Explicit steps, or the Newton iterations of implicit ones.
  [[nodiscard]] virtual long long work() const = 0;
};

}  // namespace ampotis::detail::shallow_water
