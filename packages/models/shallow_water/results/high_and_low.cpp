#include <algorithm>
#include <ampotis/models/shallow_water/results/high_and_low.hpp>
#include <numeric>

namespace ampotis::detail::shallow_water {
namespace {

constexpr std::size_t samples_beside = 3;

/// Of the polynomial through the seven samples around `y`, which is an extreme among them. The time
/// counts samples from there.
TurningPoint between_samples(const double* y, bool is_high) {
  const double odd1 = y[1] - y[-1], odd2 = y[2] - y[-2], odd3 = y[3] - y[-3];
  const double even1 = y[1] + y[-1] - 2 * y[0], even2 = y[2] + y[-2] - 2 * y[0],
               even3 = y[3] + y[-3] - 2 * y[0];
  const std::array<double, 7> c{y[0],
                                (45 * odd1 - 9 * odd2 + odd3) * (1.0 / 60),
                                (270 * even1 - 27 * even2 + 2 * even3) * (1.0 / 360),
                                (-13 * odd1 + 8 * odd2 - odd3) * (1.0 / 48),
                                (-39 * even1 + 12 * even2 - even3) * (1.0 / 144),
                                (5 * odd1 - 4 * odd2 + odd3) * (1.0 / 240),
                                (15 * even1 - 6 * even2 + even3) * (1.0 / 720)};
  double x = even1 == 0 ? 0 : -odd1 / (2 * even1);
  for (int step = 0; step < 2; ++step) {
    const double slope =
        c[1] + x * (2 * c[2] + x * (3 * c[3] + x * (4 * c[4] + x * (5 * c[5] + x * 6 * c[6]))));
    const double bend =
        2 * c[2] + x * (6 * c[3] + x * (12 * c[4] + x * (20 * c[5] + x * 30 * c[6])));
    if (bend * even1 > 0) x = std::clamp(x - slope / bend, -1.0, 1.0);
  }
  double value = 0;
  for (auto term = c.rbegin(); term != c.rend(); ++term) value = value * x + *term;
  return (value > y[0]) == is_high ? TurningPoint{x, value, is_high}
                                   : TurningPoint{0, y[0], is_high};
}

struct Heights {
  double mean = NAN, mean_of_daily = NAN, most = NAN;
};

/// Of the highs, or of the lows' negatives.
Heights heights_of(const std::vector<TurningPoint>& turns, bool highs) {
  const double per_day = doodson_frequency({1, 0, 0, 0, 0, 0});
  // Days begin between the usual times of these waters, so that none gets three and the next one.
  constexpr std::size_t turns_for_timing = 500;
  std::complex<double> usual = 0;
  for (std::size_t k = 0; k < std::min(turns.size(), turns_for_timing); ++k) {
    if (turns[k].is_high == highs) usual += std::polar(1.0, 4 * M_PI * per_day * turns[k].time);
  }
  const double day_break = std::arg(usual) / (4 * M_PI) + 0.25;
  std::vector<double> daily;
  double sum = 0, count = 0, last_day = NAN;
  for (const TurningPoint& turn : turns) {
    if (turn.is_high != highs) continue;
    const double height = highs ? turn.value : -turn.value;
    const double day = std::floor(per_day * turn.time - day_break);
    if (day != last_day) daily.push_back(height);
    daily.back() = std::max(daily.back(), height);
    last_day = day;
    sum += height;
    ++count;
  }
  if (daily.empty()) return {};
  return {sum / count,
          std::accumulate(daily.begin(), daily.end(), 0.0) / static_cast<double>(daily.size()),
          *std::max_element(daily.begin(), daily.end())};
}

}  // namespace

std::vector<TurningPoint> turning_points(const Sampling& times, const std::vector<double>& values,
                                         double least_range) {
  std::vector<TurningPoint> turns;
  for (std::size_t k = samples_beside; k + samples_beside < values.size(); ++k) {
    const bool rose = values[k] > values[k - 1];
    if (rose == (values[k + 1] > values[k])) continue;
    TurningPoint turn = between_samples(&values[k], rose);
    turn.time = times.time(static_cast<double>(k) + turn.time);
    const double gain =
        turns.empty() ? HUGE_VAL : (rose ? 1 : -1) * (turn.value - turns.back().value);
    if (!turns.empty() && turns.back().is_high == rose) {
      if (gain > 0) turns.back() = turn;
    } else if (gain > least_range) {
      turns.push_back(turn);
    }
  }
  return turns;
}

double spread_of(const std::vector<double>& values) {
  double sum = 0, squares = 0;
  for (const double value : values) {
    sum += value - values[0];
    squares += (value - values[0]) * (value - values[0]);
  }
  const auto count = static_cast<double>(values.size());
  return std::sqrt(std::max(squares / count - std::pow(sum / count, 2), 0.0));
}

Datums tidal_datums(const std::vector<TurningPoint>& turns) {
  const Heights high = heights_of(turns, true), low = heights_of(turns, false);
  return {high.most, high.mean_of_daily, high.mean, -low.mean, -low.mean_of_daily, -low.most};
}

}  // namespace ampotis::detail::shallow_water
