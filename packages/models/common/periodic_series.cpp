#include <algorithm>
#include <ampotis/models/common/periodic_series.hpp>
#include <ampotis/spacetime/detail/time_levels.hpp>

namespace ampotis::detail {

double phase_in_degrees(double cosine, double sine) {
  const double degrees = std::atan2(sine, cosine) * 180 / M_PI;
  return degrees < -1e-9 ? degrees + 360 : std::abs(degrees);
}

void summarise_series(const std::vector<double>& samples, Summary& summary, Extremes extremes) {
  if (samples.size() == 1) return void(summary = samples[0]);
  const FourierSeries series = FourierSeries::through(samples);
  std::vector<double> curve = samples, amplitudes, phases;
  const int finer = extremes == Extremes::interpolated ? 32 * static_cast<int>(samples.size()) : 0;
  for (int k = 0; k < finer; ++k) curve.push_back(series.at(2 * M_PI * k / finer));
  for (std::size_t k = 1; k < series.c.size(); ++k) {
    amplitudes.push_back(std::abs(series.c[k]));
    phases.push_back(phase_in_degrees(series.c[k].real(), -series.c[k].imag()));
  }
  summary["mean"] = series.c[0].real();
  summary["min"] = *std::min_element(curve.begin(), curve.end());
  summary["max"] = *std::max_element(curve.begin(), curve.end());
  summary["amplitude"] = amplitudes;
  summary["phase"] = phases;
}

}  // namespace ampotis::detail
