#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/lubrication/balance.hpp>
#include <ampotis/models/lubrication/few_unknowns.hpp>

namespace ampotis::detail::lubrication {
namespace {

constexpr int most_balancing_steps = 40, most_halvings = 5;
constexpr double fast_progress = 0.05;  // Of the unbalanced force, which spares a new stiffness.
constexpr double slow_progress = 0.97;
constexpr int most_slow_steps = 6;
constexpr double settled_step = 1e-9;  // Over the gap.
constexpr double noisy_step = 1e-6;    // Likewise; the film's own tolerance may hide its effect.

Point point_of(const Vector& vector) {
  const std::vector<double> numbers = numbers_of(vector);
  return {numbers[0], numbers[1]};
}

/// A short step goes round the axis rather than straight, which would cut into a narrow gap.
Point stepped(Point from, Point step) {
  const double radius = magnitude(from);
  if (magnitude(step) >= 0.7 * radius) return from + step;
  const double turn = cross(from, step) / (radius * radius);
  return (radius + dot(from, step) / radius) * towards(angle_of(from) + turn);
}

/// Broyden's update, after which `step` gives `change`.
PlaneMatrix updated(const PlaneMatrix& k, Point step, Point change) {
  return k.plus_product((1 / dot(step, step)) * (change - k.times(step)), step);
}

/// A film that does not resist some motion, as across a cavity or a single pad, gets a little
/// stiffness, and `least` or more. The journal then follows the force.
PlaneMatrix resisting(const PlaneMatrix& k, double least) {
  const bool singular = std::abs(k.determinant()) <= 1e-6 * k.size() * k.size();
  return singular ? k.plus_diagonal(std::max(least, 1e-2 * k.size())) : k;
}

/// Film force + load = 0.
class Balance final : public NewtonProblem {
 public:
  Balance(Support& support, const Demand& demand, const Log& log)
      : support_(support), demand_(demand), log_(log), centred_gap_(support.gap({})) {}

  void residual(const Vector& x, Vector& f) override {
    const Point excess = excess_at(point_of(x));
    assign(f, {excess.x, excess.y});
  }

  bool direction(const Vector& x, const Vector& f, Vector& step) override {
    const Point position = point_of(x), excess = point_of(f);
    if (before_ && magnitude(excess) < fast_progress * magnitude(before_->excess)) {
      k_ = updated(k_, position - before_->position, before_->excess - excess);
    } else if (const std::optional<PlaneMatrix> k = support_.stiffness()) {
      k_ = *k;
      tips = k_.determinant() < -1e-3 * k_.size() * k_.size();
    } else {
      return false;
    }
    before_ = {position, excess};
    const double gap = support_.gap(position);
    Point by = resisting(k_, magnitude(excess) / gap).solve(excess);
    if (!std::isfinite(magnitude(by))) return false;
    settled_ = magnitude(by) < settled_step * gap;
    is_short_ = magnitude(by) < noisy_step * gap;
    // The film stiffens steeply as it closes, so a step may take no more than half of the gap.
    by = std::min(1.0, centred_gap_ / magnitude(by)) * by;
    while (support_.gap(stepped(position, by)) < gap / 2) by = 0.7 * by;
    assign(step, {by.x, by.y});
    return true;
  }

  void advance(const Vector& x, const Vector& step, double length, Vector& next) override {
    const Point position = stepped(point_of(x), length * point_of(step));
    assign(next, {position.x, position.y});
  }

  /// A force that stays the same passes, since the journal may have a cavity to cross.
  std::optional<double> step_length(const Vector& x, const Vector& f, const Vector& step) override {
    if (!settled_ && is_short_) {
      const Point excess = excess_at(stepped(point_of(x), point_of(step)));
      settled_ = magnitude(excess) > 0.5 * magnitude(point_of(f));
    }
    if (settled_) return 1;
    for (int halvings = 0; halvings <= most_halvings; ++halvings) {
      const double length = std::ldexp(1.0, -halvings);
      const Point trial = stepped(point_of(x), length * point_of(step));
      if (support_.gap(trial) > 0 && magnitude(excess_at(trial)) <= magnitude(point_of(f))) {
        return length;
      }
    }
    return std::nullopt;
  }

  Verdict judge(const NewtonIterate& iterate) override {
    const Point position = point_of(iterate.x);
    log_.line(format("journal at (%.6e, %.6e) m, unbalanced force %.3e N", position.x, position.y,
                     iterate.norm));
    if (support_.gap(position) < closed_share * centred_gap_) return Verdict::failed;
    // A load near zero gives no scale for the force, so Newton's step may show convergence too.
    if (iterate.norm <= demand_.tolerance || settled_) return Verdict::converged;
    if (before_ && iterate.norm > slow_progress * magnitude(before_->excess)) ++slow_steps_;
    return slow_steps_ > most_slow_steps ? Verdict::failed : Verdict::go_on;
  }

  Point excess_at(Point position) {
    if (!solved_ || magnitude(position - solved_->position) > 0) {
      solved_ = {position, demand_.load + support_.force(position).value_or(Point{NAN, NAN})};
    }
    return solved_->excess;
  }

  bool tips = false;

 private:
  struct Trial {
    Point position, excess;
  };

  Support& support_;
  Demand demand_;
  const Log& log_;
  double centred_gap_;
  std::optional<Trial> solved_, before_;
  PlaneMatrix k_;
  bool settled_ = false, is_short_ = false;
  int slow_steps_ = 0;
};

}  // namespace

Balanced balance_near(Support& support, Point start, const Demand& demand, const Log& log) {
  Balance balance(support, demand, log);
  std::vector<double> unknowns{start.x, start.y};
  const NewtonResult result =
      solve_for_few(balance, unknowns, {most_balancing_steps, LineSearch::own});
  const Point position{unknowns[0], unknowns[1]};
  return {position, magnitude(balance.excess_at(position)), result.stop == NewtonStop::converged,
          balance.tips};
}

double reach(const Support& support, double angle) {
  const double centred = support.gap({});
  const auto gap_at = [&](double distance) { return support.gap(distance * towards(angle)); };
  double far = centred, far_gap = gap_at(far);
  while (far_gap > 0) far_gap = gap_at(far *= 2);
  // The gap is concave and piecewise linear, so secants from beyond the wall soon end on it.
  double farther = 2 * far, farther_gap = gap_at(farther);
  while (far_gap < -1e-9 * centred) {
    const double next = far - far_gap * (farther - far) / (farther_gap - far_gap);
    farther = std::exchange(far, next);
    farther_gap = std::exchange(far_gap, gap_at(next));
  }
  return far;
}

}  // namespace ampotis::detail::lubrication
