#include <ampotis/io/report/contours.hpp>

namespace ampotis::detail::html {
namespace {

using Corners = std::array<double, 4>;  // Anticlockwise from (i, j).

void add_crossings(const Corners& values, double level, const Lattice& points, int i, int j,
                   std::vector<Segment>& line) {
  static constexpr double right[] = {0, 1, 1, 0}, up[] = {0, 0, 1, 1};
  std::array<Point, 4> crossings;
  int count = 0;
  for (int a = 0; a < 4; ++a) {
    const int b = (a + 1) % 4;
    if ((values[a] > level) == (values[b] > level)) continue;
    const double share = (level - values[a]) / (values[b] - values[a]);
    crossings[count++] = {points.x(i) + points.dx * (right[a] + share * (right[b] - right[a])),
                          points.y(j) + points.dy * (up[a] + share * (up[b] - up[a]))};
  }
  for (int k = 0; k < count; k += 2) line.push_back({crossings[k], crossings[k + 1]});
}

}  // namespace

std::map<long long, std::vector<Segment>> contours(const Slice& field, double step, double period,
                                                   std::size_t most) {
  const long long turn = std::llround(period / step);
  std::map<long long, std::vector<Segment>> lines;
  std::size_t pieces = 0;
  for (int j = 0; j + 1 < field.points.ny; ++j) {
    for (int i = 0; i + 1 < field.points.nx; ++i) {
      Corners values{field.at(i, j), field.at(i + 1, j), field.at(i + 1, j + 1),
                     field.at(i, j + 1)};
      if (!std::isfinite(values[0] + values[1] + values[2] + values[3])) continue;
      if (period > 0) {
        for (double& value : values) value -= period * std::round((value - values[0]) / period);
      }
      const auto [low, high] = std::minmax({values[0], values[1], values[2], values[3]});
      // Around an amphidrome the phase takes every value.
      if (period > 0 && high - low > period / 2) continue;
      for (long long k = std::llround(std::ceil(low / step)); k * step < high; ++k) {
        if (++pieces > most) return {};
        add_crossings(values, k * step, field.points, i, j,
                      lines[period > 0 ? (k % turn + turn) % turn : k]);
      }
    }
  }
  return lines;
}

}  // namespace ampotis::detail::html
