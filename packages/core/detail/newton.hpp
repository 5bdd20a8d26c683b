// The one adapter to NOX, which runs every Newton loop.
#pragma once

#include <ampotis/core/types.hpp>
#include <optional>

namespace ampotis::detail {

struct NewtonIterate {
  int iteration;  ///< Steps taken so far.
  const Vector& x;
  const Vector& f;
  double norm;         ///< Of `f`, Euclidean.
  double step_length;  ///< Of the step that led here; 0 at the start.
};

enum class Verdict { go_on, converged, failed };

/// F(x) = 0, with the pieces that vary between Newton methods. All ranks must decide alike.
class NewtonProblem {
 public:
  virtual ~NewtonProblem() = default;

  virtual void residual(const Vector& x, Vector& f) = 0;
  /// Solves, perhaps inexactly, J(x) step = -f. False if it cannot.
  virtual bool direction(const Vector& x, const Vector& f, Vector& step) = 0;
  /// Called for the start and after each step; also the place to report progress.
  virtual Verdict judge(const NewtonIterate& iterate) = 0;

  /// next = x + length step, unless the method projects or changes variables.
  virtual void advance(const Vector& x, const Vector& step, double length, Vector& next);
  /// The step length under `LineSearch::own`; none if no step is acceptable.
  virtual std::optional<double> step_length(const Vector& x, const Vector& f, const Vector& step);

  /// The Euclidean norm. With this and `advance` its own, a problem may keep other numbers than
  /// doubles in the vectors.
  [[nodiscard]] virtual double norm_of(const Vector& f) const;
  /// Comes before `direction`, which may overwrite `idle`.
  virtual void lend(Vector& /*idle*/) {}
};

enum class LineSearch { full_step, backtrack, own };

struct NewtonSettings {
  int maximum_iterations = 50;
  LineSearch line_search = LineSearch::backtrack;
  double shortest_step = 1e-3;  ///< Where backtracking gives up.
};

enum class NewtonStop { converged, iteration_limit, no_direction, no_step, not_finite, rejected };

struct NewtonResult {
  NewtonStop stop;
  int iterations;
  double norm;  ///< Of the residual at the returned iterate.
};

/// Improves `x` in place, and leaves the last iterate there whatever the outcome.
NewtonResult solve_newton(NewtonProblem& problem, Vector& x, const NewtonSettings& settings);

/// A clause for messages, such as "the line search found no better point".
const char* describe(NewtonStop stop);

}  // namespace ampotis::detail
