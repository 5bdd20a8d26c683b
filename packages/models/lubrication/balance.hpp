// The position at which a journal's film carries its load. Every call is collective.
#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/models/lubrication/plane.hpp>
#include <optional>
#include <utility>

namespace ampotis::detail::lubrication {

/// What holds the journal up: a steady film, or a film and the journal's inertia in a time step.
class Support {
 public:
  virtual ~Support() = default;

  /// Solves with the journal at `position`, and returns the force on it. None if that fails.
  virtual std::optional<Point> force(Point position) = 0;
  /// At the position last solved for. It need not be accurate.
  virtual std::optional<PlaneMatrix> stiffness() = 0;
  /// The thinnest film; negative beyond the wall. It is concave, and positive at the origin.
  [[nodiscard]] virtual double gap(Point position) const = 0;
};

/// The film counts as closed at this share of the gap round a centred journal.
inline constexpr double closed_share = 1e-3;

struct Demand {
  Point load;
  double tolerance;  ///< On the unbalanced force, in N.
};

struct Balanced {
  Point position;
  double unbalanced = HUGE_VAL;  ///< In N.
  bool found = false;
  bool tips = false;  ///< Whether the film pushes the journal away again, along some direction.
};

/// Newton's method from `start`. The support is left solved at the position returned.
Balanced balance_near(Support& support, Point start, const Demand& demand, const Log& log);

/// The distance from the origin to the wall.
double reach(const Support& support, double angle);

}  // namespace ampotis::detail::lubrication
