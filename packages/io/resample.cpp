#include <ampotis/io/resample.hpp>

namespace ampotis::detail {
namespace {

struct Between {
  int below, above;
  double fraction;
};

Between between_points(double coordinate, double first, double spacing, int count) {
  double position = std::clamp((coordinate - first) / spacing, 0.0, count - 1.0);
  if (std::abs(position - std::round(position)) < 1e-6) position = std::round(position);
  return {static_cast<int>(position), static_cast<int>(std::ceil(position)),
          position - std::floor(position)};
}

double mean_of_neighbours(const Patch& patch, const Between& x, const Between& y) {
  if (x.fraction == 0 && y.fraction == 0) return patch.values[patch.box.offset(x.below, y.below)];
  double sum = 0, weights = 0;
  for (const auto& [j, along_y] : {std::pair(y.below, 1 - y.fraction), {y.above, y.fraction}}) {
    for (const auto& [i, along_x] : {std::pair(x.below, 1 - x.fraction), {x.above, x.fraction}}) {
      const double value = patch.values[patch.box.offset(i, j)];
      if (std::isnan(value)) continue;
      sum += along_x * along_y * value;
      weights += along_x * along_y;
    }
  }
  return weights > 0 ? sum / weights : NAN;
}

}  // namespace

Box rows_needed(const Lattice& from, const Lattice& to) {
  return {0, from.nx, between_points(to.y0, from.y0, from.dy, from.ny).below,
          between_points(to.y(to.ny - 1), from.y0, from.dy, from.ny).above + 1};
}

std::vector<double> interpolate_patch(const Lattice& from, const Patch& patch, const Lattice& to) {
  std::vector<Between> columns(to.nx);
  for (int i = 0; i < to.nx; ++i) columns[i] = between_points(to.x(i), from.x0, from.dx, from.nx);
  std::vector<double> values;
  values.reserve(to.size());
  for (int j = 0; j < to.ny; ++j) {
    const Between row = between_points(to.y(j), from.y0, from.dy, from.ny);
    for (const Between& column : columns) values.push_back(mean_of_neighbours(patch, column, row));
  }
  return values;
}

void fill_from_nearest(Patch& patch) {
  const Box& box = patch.box;
  std::vector<std::array<int, 2>> front, next;
  const auto spread_from = [&](int i, int j) {
    for (const auto& [a, b] : {std::pair(i - 1, j), {i + 1, j}, {i, j - 1}, {i, j + 1}}) {
      if (!box.contains(a, b) || !std::isnan(patch.values[box.offset(a, b)])) continue;
      patch.values[box.offset(a, b)] = patch.values[box.offset(i, j)];
      next.push_back({a, b});
    }
  };
  for (int j = box.j0; j < box.j1; ++j) {
    for (int i = box.i0; i < box.i1; ++i) {
      if (!std::isnan(patch.values[box.offset(i, j)])) front.push_back({i, j});
    }
  }
  if (front.empty()) std::fill(patch.values.begin(), patch.values.end(), 0.0);
  for (; !front.empty(); front.swap(next), next.clear()) {
    for (const auto& [i, j] : front) spread_from(i, j);
  }
}

}  // namespace ampotis::detail
