// Anderson's method: the combination of earlier points of an iteration x -> G(x) whose residual
// G(x) - x would be least if G were linear.
#pragma once

#include <ampotis/core/detail/vectors.hpp>
#include <deque>

namespace ampotis::detail {

/// Keeps each point's image, and the residuals as a QR factorisation. Every call is collective.
class PeriodMapHistory {
 public:
  PeriodMapHistory(Communicator comm, int capacity) : comm_(std::move(comm)), capacity_(capacity) {}

  [[nodiscard]] int size() const { return static_cast<int>(images_.size()); }
  void clear();
  /// Appends a point, and forgets the oldest if there is no room. Returns its residual's norm.
  double add(const ConstValues& x, const ConstValues& image);

  /// The point with the least residual.
  [[nodiscard]] int best() const;
  [[nodiscard]] double residual_norm(int point) const;

  /// What is not known of the map, in the residuals' units. A point whose residual differs from the
  /// base's by d is believed only to within noise + curvature d^2.
  struct Doubt {
    double noise, curvature;
  };
  /// Overwrites `next` with the combination's image, which tends to that of point `base` as the
  /// doubt grows. Returns the norm to expect of the combination's residual, doubt included.
  double extrapolate(int base, Doubt doubt, const Values& next) const;

 private:
  using Column = std::vector<double>;

  /// Turns `residual` into the next basis vector, and returns its coordinates.
  Column orthogonalise(const Values& residual) const;
  void forget_oldest();

  Communicator comm_;
  int capacity_;
  std::deque<Values> images_;
  std::vector<Values> basis_;   ///< Orthonormal, but zero where a residual brought nothing new.
  std::deque<Column> columns_;  ///< Residual j has j + 1 coordinates.
};

}  // namespace ampotis::detail
