#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/sea_sources.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// Cubic between the readings. Straight lines would cut 2% off a tide that is read every hour, and
/// their corners would ring the basin.
class SeriesSource final : public FieldSource {
 public:
  SeriesSource(LevelSeries series, Field base)
      : series_(std::move(series)), base_(std::move(base)) {
    for (std::size_t k = 0; k < series_.times.size(); ++k) slopes_.push_back(slope_at(k));
  }

  void sample(const Lattice& points, double time, double* values) const override {
    const double measured = level(time);
    for (int j = 0; j < points.ny; ++j) {
      for (int i = 0; i < points.nx; ++i)
        *values++ = measured + base_.at({points.x(i), points.y(j)}, time);
    }
  }
  [[nodiscard]] bool varies_in_time() const override { return true; }
  [[nodiscard]] bool varies_in_space() const override { return base_.varies_in_space(); }

  /// Over the run.
  [[nodiscard]] double mean(double end) const {
    const auto count = static_cast<int>(2 * series_.times.size());
    double sum = 0;
    for (int k = 0; k < count; ++k) sum += level(end * (k + 0.5) / count);
    return sum / count;
  }

 private:
  /// That of the parabola through three readings, but a level that rests does so to the end.
  [[nodiscard]] double slope_at(std::size_t k) const {
    const std::vector<double>&t = series_.times, &y = series_.levels;
    const auto chord = [&](std::size_t to) { return (y[to] - y[to - 1]) / (t[to] - t[to - 1]); };
    if (k == 0 || k + 1 == t.size()) return chord(std::max<std::size_t>(k, 1));
    const double before = chord(k), after = chord(k + 1);
    if (before == 0 && k > 1 && chord(k - 1) == 0) return 0;
    if (after == 0 && k + 2 < t.size() && chord(k + 2) == 0) return 0;
    return before + (after - before) * (t[k] - t[k - 1]) / (t[k + 1] - t[k - 1]);
  }

  [[nodiscard]] double level(double time) const {
    const std::vector<double>&t = series_.times, &y = series_.levels;
    const std::size_t k = std::upper_bound(t.begin() + 1, t.end() - 1, time) - t.begin();
    const double span = t[k] - t[k - 1], rise = y[k] - y[k - 1];
    const double s = std::clamp((time - t[k - 1]) / span, 0.0, 1.0);
    return y[k - 1] + s * rise +
           s * (1 - s) *
               ((1 - s) * (slopes_[k - 1] * span - rise) - s * (slopes_[k] * span - rise));
  }

  LevelSeries series_;
  std::vector<double> slopes_;
  Field base_;
};

}  // namespace

Field measured_level(const Boundary& boundary, const TimeOptions& time, const TideFiles& files) {
  const std::string entry = boundary.entry() + "/Level Series";
  if (!time.end) throw InputError(entry, "needs a transient run, with Time/End and Steps");
  LevelSeriesRequest request = boundary.sources.series;
  request.start = time.start;
  request.duration = *time.end;
  try {
    const auto source = std::make_shared<SeriesSource>(
        files.level_series(request), boundary.elevation.given() ? boundary.elevation : Field(0));
    constexpr double unlike_still_water = 0.1;
    if (const double mean = source->mean(*time.end);
        std::abs(mean) > unlike_still_water && !boundary.elevation.given()) {
      files.warn(
          format("%s has a mean level of %.3g m, and is taken to have the bed's datum. Set "
                 "%s/Elevation to the height of its datum above the bed's, or to 0",
                 request.file.c_str(), mean, boundary.entry().c_str()));
    }
    Field level(source);
    level.set_entry(boundary.elevation.entry());
    return level;
  } catch (const InputError& error) {
    throw InputError(error.entry().empty() ? entry : error.entry(), error.cause());
  }
}

}  // namespace ampotis::detail::shallow_water
