#pragma once

#include <ampotis/models/aquifer/budget.hpp>

namespace ampotis::detail::aquifer {

struct Step {
  explicit Step(const Options& options) : budget(options) {}

  SolveReport report;
  Budget budget;
  double volume = 0;  ///< At the end [m3].
  long long unknowns = 0;
  int parts = 0;  ///< More than 1 if Newton's method stalled and the step was divided.
  std::vector<long long> hamming_distances;
  double length = 0;  ///< The time that the budget covers [s].
  /// From `advance_throttled`: what the sources were to bring each cell, and what its sinks lacked
  /// [m].
  Values asked, shortfall;
};

/// Moves an aquifer's thickness in time. It keeps no state but workspace, so steps may be taken
/// from any thickness and in any order. All calls are collective.
class Stepper {
 public:
  /// `ground` must outlive it. Throws InputError if the forcing cannot be sampled over `first`.
  Stepper(const Ground& ground, TimeSpan first);

  /// One step. It fails if the solver does or a well that may not be throttled runs dry, and then
  /// leaves `thickness` as it was.
  Step advance(Vector& thickness, TimeSpan span);
  /// The same, but all wells take what comes, and the flows act for `flow_share` of the step.
  Step advance_throttled(Vector& thickness, TimeSpan span, double flow_share);

  /// Takes ever longer steps until nothing changes, so that closed ponds keep their water. The
  /// budget is the last step's, and `thickness` is the last state reached. `monitor` gets each
  /// step's residual.
  Step settle(Vector& thickness, const std::function<void(double)>& monitor);

  /// Names the wells that lack water and may not; empty if there is none.
  [[nodiscard]] std::string dry_wells(const Budget& budget, const std::string& when) const;
  /// Of the last step.
  [[nodiscard]] const Forcing& forcing() const { return forcing_; }

 private:
  /// From `current_` to `next_`, adding to `step`.
  SchemeResult solve(double dt, Step& step);
  bool advance_in_parts(TimeSpan span, int halvings, Step& step);
  /// From `thickness` to `current_`.
  void take(const Vector& thickness, TimeSpan span, Step& step);

  const Ground& ground_;
  Forcing forcing_;
  std::unique_ptr<Scheme> scheme_;
  Teuchos::RCP<Vector> current_, next_;
};

}  // namespace ampotis::detail::aquifer
