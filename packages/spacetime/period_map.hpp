// The periodic state of anything that you can march in time, free boundaries included.
#pragma once

#include <ampotis/core/error.hpp>
#include <ampotis/core/report.hpp>
#include <ampotis/core/types.hpp>
#include <functional>
#include <optional>

namespace ampotis {

/// Takes a state through one period. States are compared in the Euclidean norm, so scale their
/// entries alike; for waves, make that norm an energy. All ranks call each function together, and
/// must return the same.
class PeriodMap {
 public:
  virtual ~PeriodMap() = default;

  /// Overwrites `end` with the state one period after `start`, on which alone it may depend.
  /// A report that has not converged says that this could not be done.
  virtual SolveReport advance(const Vector& start, Vector& end) = 0;

  /// Makes an extrapolated `state` admissible, and leaves one that is so alone. Extrapolation keeps
  /// each sum that `advance` and `correct` conserve, such as a pond's volume, and so must this.
  /// `reached` is a recent `end`, to take such sums from.
  virtual void project(const Vector& /*reached*/, Vector& /*state*/) {}

  /// May move `end`, just found from `start`, on to where its slow modes will settle: ideally to
  /// start + (I - J)^-1 (end - start), for the map's Jacobian J. Returns whether it did. It is
  /// called only once marching has proved slow.
  virtual bool correct(const Vector& /*start*/, Vector& /*end*/) { return false; }

  /// May give the period just marched a residual of your own, for the tolerance to apply to.
  virtual std::optional<double> residual(const Vector& /*start*/, const Vector& /*end*/) {
    return std::nullopt;
  }
};

struct PeriodMapOptions {
  enum class Method {
    accelerated,  ///< Marches while that is fast, and then uses Anderson's method.
    marching
  };
  Method method = Method::accelerated;
  /// On |end - start| over the largest of |start|, |end| and `least_size`.
  double tolerance = 1e-8;
  double least_size = 0;
  int maximum_periods = 1000;
  /// Periods remembered, at two vectors each. 0 takes up to 200, as far as 512 MB a rank allow.
  int memory = 0;
  /// Optional; called on every rank after each period that succeeds. A later solve may start from
  /// `end`.
  std::function<void(int periods, double residual, const Vector& end)> monitor;
};

/// The iterations are the sums of those that `advance` reported.
struct PeriodMapReport : SolveReport {
  int periods = 0;      ///< Calls of `advance`.
  bool drifts = false;  ///< Each period adds the same change, so there is no periodic state.
};

/// `state` is an admissible first guess on entry, and the start of the period on return. Whatever
/// the outcome, the last call of `advance` started from it and gave the residual, so what that call
/// recorded is the solution. Collective. Throws InputError for options that cannot be used.
[[nodiscard]] PeriodMapReport solve_period_map(PeriodMap& map, Vector& state,
                                               const PeriodMapOptions& options = {});

}  // namespace ampotis
