// The deck's Time list for the models that take implicit steps.
#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/detail/schema.hpp>
#include <ampotis/spacetime/time_scheme.hpp>
#include <array>
#include <optional>

namespace ampotis::detail {

struct TimeSpan {
  double begin = 0, end = 0;

  [[nodiscard]] double length() const { return end - begin; }
  /// A rate's mean over the span is that of its values at these two Gauss points.
  [[nodiscard]] std::array<double, 2> gauss_points() const {
    const double offset = length() / (2 * std::sqrt(3.0));
    return {(begin + end) / 2 - offset, (begin + end) / 2 + offset};
  }
  [[nodiscard]] double mean(const Field& rate, Point point) const {
    const auto [early, late] = gauss_points();
    return rate.varies_in_time() ? (rate.at(point, early) + rate.at(point, late)) / 2
                                 : rate.at(point);
  }
};

struct TimeSteps {
  std::optional<double> end, period;
  std::optional<int> steps, levels;
  TimeScheme scheme = TimeScheme::backward_euler;
  int save_every = 1;

  [[nodiscard]] bool steady() const { return !end && !period; }
  [[nodiscard]] bool periodic() const { return period.has_value(); }
  /// Whether the steps are those of BDF2, which stands in for the schemes that cannot be marched.
  [[nodiscard]] bool second_order() const { return scheme != TimeScheme::backward_euler; }
  /// The steps of the run, or of one period.
  [[nodiscard]] int count() const { return period ? *levels : *steps; }
  /// Steps count from 0.
  [[nodiscard]] TimeSpan span(int step) const {
    const double whole = period ? *period : *end;
    return {whole * step / count(), whole * (step + 1) / count()};
  }

  enum class Runs { transient, transient_and_periodic };
  void declare(Schema& deck, Runs runs);
  void declare_saving(Schema& output);
  /// Throws InputError for entries that do not go together, and for more steps than fit in memory.
  void check(Log& log) const;
};

}  // namespace ampotis::detail
