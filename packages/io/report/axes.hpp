// Ranges, readable units, ticks, and the frame that charts and maps share.
#pragma once

#include <cmath>
#include <string>
#include <vector>

namespace ampotis::detail::html {

/// The widths of a figure, in the units of its SVG.
inline constexpr double half_page = 520, whole_page = 1064;

struct Range {
  double low = HUGE_VAL, high = -HUGE_VAL;

  /// Passes over values that are not finite, or too large to take differences of.
  void include(double value);
  void include(const std::vector<double>& values);
  [[nodiscard]] bool empty() const { return low > high; }
  [[nodiscard]] double span() const { return high - low; }
  [[nodiscard]] double magnitude() const { return std::fmax(std::abs(low), std::abs(high)); }
  /// Whether the ends differ by no more than rounding might.
  [[nodiscard]] bool is_flat() const { return empty() || span() <= 1e-7 * magnitude() + 1e-200; }
  /// Itself, or if it is flat a little around it.
  [[nodiscard]] Range opened() const;
};

/// The range of the finite values, without a `share` of them at each end.
Range central_range(std::vector<double> values, double share);

/// A multiple of an SI unit, such as km or h.
struct Unit {
  std::string symbol;
  double size = 1;

  /// The one in which values of this `magnitude` read best.
  static Unit fitting(const std::string& si_units, double magnitude);
  /// "12.42 h"
  [[nodiscard]] std::string show(double value) const;
};
/// The value in the unit that fits it.
std::string quantity(double value, const std::string& si_units);

/// The least of 1, 2 or 5 times a power of ten that is at least `least`.
double round_step(double least);

struct Tick {
  double value;
  std::string label;
};

struct Ruler {
  enum class Kind { linear, whole, decades };  ///< With decades, values are logarithms.

  std::string name;
  Range range;
  Unit unit;
  Kind kind = Kind::linear;

  [[nodiscard]] double share(double value) const { return (value - range.low) / range.span(); }
  /// At most about `count`.
  [[nodiscard]] std::vector<Tick> ticks(double count) const;
};

/// A rectangle in an SVG, with a ruler along each direction.
struct Frame {
  static constexpr double left = 66, top = 24, bottom_margin = 44;

  Ruler x, y;
  double width = 0, height = 0;

  [[nodiscard]] double column(double value) const { return left + width * x.share(value); }
  [[nodiscard]] double row(double value) const { return top + height * (1 - y.share(value)); }
  /// The attributes that put an element on the rectangle.
  [[nodiscard]] std::string place() const;
  /// The outline, the ticks and the names.
  [[nodiscard]] std::string axes(bool with_grid) const;
  /// The SVG of that total width around `markup`, centred, with `right_margin` beside the frame.
  [[nodiscard]] std::string svg(const std::string& title, const std::string& markup,
                                double total_width, double right_margin) const;
};

std::string svg_text(double x, double y, const std::string& text, const std::string& classes);

}  // namespace ampotis::detail::html
