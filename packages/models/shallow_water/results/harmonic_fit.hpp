// The harmonic analysis of a transient run: which constituents to fit, and the fit.
#pragma once

#include <ampotis/models/shallow_water/results/tide_predictor.hpp>
#include <ampotis/models/shallow_water/setup/analysis_plan.hpp>

namespace ampotis::detail::shallow_water {

struct HarmonicFit {
  std::vector<TidalLine>
      lines;  ///< The mean, and the plan's constituents; a place for each series.
  std::vector<double> residuals;  ///< Root mean squares.
};

/// Least squares. `values` has a row of `series` values for each of the `times` of the run. With a
/// `start`, the lines are those of a mean year; without, their lags count from t = 0.
HarmonicFit fit_harmonics(const AnalysisPlan& plan, const std::optional<Date>& start,
                          const Sampling& times, const double* values, std::size_t series);

}  // namespace ampotis::detail::shallow_water
