#pragma once

#include <ampotis/models/shallow_water/results/tide_predictor.hpp>
#include <ampotis/models/shallow_water/setup/analysis_plan.hpp>
#include <ampotis/models/shallow_water/setup/tide_clock.hpp>

namespace ampotis::detail::shallow_water {

/// Least squares for a plan's constituents, at `times` of a run that are known beforehand. With a
/// `start` the constants are those of a mean year; without, their lags count from t = 0.
class HarmonicFit {
 public:
  struct Result {
    std::vector<TidalLine> lines;  ///< The mean and the plan's terms, with a place for each series.
    std::vector<double> residuals;  ///< Root mean squares.
  };

  HarmonicFit(AnalysisPlan plan, const std::optional<Date>& start, const Sampling& times);

  [[nodiscard]] const AnalysisPlan& plan() const { return plan_; }
  [[nodiscard]] const Sampling& times() const { return times_; }

  /// What a unit of the value at one of the times adds to the mean, and then to the real and the
  /// imaginary part of each of the plan's unknowns. So a field can be fitted without being kept.
  [[nodiscard]] std::vector<double> weights(std::size_t index) const;
  /// `values` has a row of `series` values for each of the times.
  [[nodiscard]] Result fit(const double* values, std::size_t series) const;

 private:
  /// A column for each of `count` times.
  [[nodiscard]] std::vector<double> basis(std::size_t first, std::size_t count) const;
  void solve(std::vector<double>& columns) const;

  AnalysisPlan plan_;
  Sampling times_;
  TideClock clock_;
  std::size_t size_;
  std::vector<double> factors_;  ///< Cholesky's, of the normal equations.
};

}  // namespace ampotis::detail::shallow_water
