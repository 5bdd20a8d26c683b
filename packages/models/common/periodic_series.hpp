// What the summary says of a quantity over one period.
#pragma once

#include <ampotis/core/detail/summary.hpp>

namespace ampotis::detail {

/// The lag, from 0 to 360, of cosine cos(w t) + sine sin(w t).
double phase_in_degrees(double cosine, double sine);

/// Where the least and greatest values are looked for. The Fourier series of a quantity with kinks,
/// such as a depth that reaches zero, overshoots between the samples.
enum class Extremes { interpolated, sampled };

/// Writes `mean`, `min`, `max`, `amplitude` and `phase` of equally spaced samples, from t = 0 on.
/// One sample stands for a steady value, and is written as that.
void summarise_series(const std::vector<double>& samples, Summary& summary, Extremes extremes);

}  // namespace ampotis::detail
