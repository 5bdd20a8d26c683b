#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

namespace ampotis::detail::m_matrix {

/// Judges the error of an active-set method by its steps. The residual cannot: in a finely divided
/// beam the whole load is 1e-12 of the other terms of its row.
class Settling {
 public:
  /// `size` is relative to the solution's.
  void record_step(double size, bool sets_changed) {
    before_ = std::exchange(last_, size);
    sets_changed_ = sets_changed;
  }

  [[nodiscard]] bool has_settled(double tolerance) const {
    return last_ <= (sets_changed_ ? tolerance : std::max(tolerance, negligible));
  }
  [[nodiscard]] bool is_shrinking() const { return last_ < 0.5 * before_; }
  /// Rounding keeps the steps of an ill-conditioned system small, and those of a singular one
  /// large.
  [[nodiscard]] bool is_small() const { return last_ <= small; }

 private:
  static constexpr double negligible = 1e-7;
  static constexpr double small = 1e-3;

  double last_ = 1, before_ = HUGE_VAL;
  bool sets_changed_ = true;
};

/// The most that rounding may leave in the residual of a small step, relative to the loads.
inline constexpr double most_lost_to_rounding = 0.1;

}  // namespace ampotis::detail::m_matrix
