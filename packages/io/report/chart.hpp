#pragma once

#include <string>
#include <vector>

namespace ampotis::detail::html {

struct Curve {
  /// A `guide` is dashed. `ground` is filled below, and shown only as far as it is near the rest.
  enum class Style { line, joined_dots, dots, guide, ground };

  std::string name;
  std::vector<double> x, y;  ///< Along a line x ascends, and NaN in y is a gap.
  Style style = Style::line;
};

struct Measure {
  std::string name;
  std::string units = {};  ///< As UDUNITS spells them.
};

struct Chart {
  std::string title;
  Measure x, y;
  std::vector<Curve> curves = {};
  std::string caption = {};
  bool logarithmic = false;  ///< In y.
  bool in_sequence = false;  ///< Whether the colours should show the curves' order.
  /// Whether x and y are lengths in a plane, drawn to one scale. Curves may then turn back.
  bool is_plane = false;
};

/// As many curves as can be told apart.
inline constexpr int most_curves = 8;

/// A figure, or nothing if no curve has a point.
std::string render(Chart chart);

/// 0, 1, 2 and so on, from `first`.
std::vector<double> counting(std::size_t count, int first);
/// At most `most` of the indices below `count`, evenly spread from the first to the last.
std::vector<int> spread(std::size_t count, int most);

}  // namespace ampotis::detail::html
