#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/aquifer/layered/gauges.hpp>
#include <ampotis/models/aquifer/layered/head_maps.hpp>

namespace ampotis::detail::aquifer {
namespace {

/// The least size, but no less than a third of the mean.
double map_spacing(const std::vector<double>& sizes) {
  return std::max(*std::min_element(sizes.begin(), sizes.end()),
                  edges_of(sizes).back() / (3.0 * static_cast<double>(sizes.size())));
}

Lattice upright_points(const LayeredGrid& grid) {
  const double width = edges_of(grid.widths).back(), height = edges_of(grid.heights).back();
  const double cosine = std::cos(grid.angle), sine = std::sin(grid.angle);
  const double wide = width * std::abs(cosine) + height * std::abs(sine);
  const double high = width * std::abs(sine) + height * std::abs(cosine);
  double dx = map_spacing(grid.widths), dy = map_spacing(grid.heights);
  if (grid.angle != 0)
    dx = dy = std::max(std::min(dx, dy), std::sqrt(wide * high / (9.0 * grid.size())));
  const int nx = std::max(1, static_cast<int>(std::lround(wide / dx)));
  const int ny = std::max(1, static_cast<int>(std::lround(high / dy)));
  const double west = grid.origin.x + std::min(width * cosine, 0.0) + std::min(-height * sine, 0.0);
  const double south = grid.origin.y + std::min(width * sine, 0.0) + std::min(height * cosine, 0.0);
  return {west + wide / nx / 2, south + high / ny / 2, wide / nx, high / ny, nx, ny};
}

}  // namespace

template <class Value>
void HeadMaps::write(const Variable& variable, Axis axis, int index, const Value& value) const {
  Patch patch{cells_.empty() ? Box{} : points_.box(), {}};
  patch.values.reserve(cells_.size());
  for (const int cell : cells_) patch.values.push_back(cell < 0 ? NAN : value(cell));
  fields_.write(variable, patch, axis, index);
}

HeadMaps::HeadMaps(const Strata& strata, FieldWriter& fields)
    : strata_(strata), fields_(fields), points_(upright_points(strata.aquifer().grid)) {
  const LayeredAquifer& aquifer = strata.aquifer();
  const LayeredGrid& grid = aquifer.grid;
  const std::vector<double> xs = edges_of(grid.widths), ys = edges_of(grid.heights);
  const auto among = [](const std::vector<double>& edges, double at) {
    return static_cast<int>(std::upper_bound(edges.begin(), edges.end(), at) - edges.begin()) - 1;
  };
  for (int j = 0; strata.comm().is_root() && j < points_.ny; ++j) {
    for (int i = 0; i < points_.nx; ++i) {
      const Point at = on_grid(grid, {points_.x(i), points_.y(j)});
      const int column = among(xs, at.x), row = among(ys, at.y);
      const bool inside = Box{0, grid.columns(), 0, grid.rows()}.contains(column, row);
      cells_.push_back(inside ? grid.cell({column, row, 0}) : -1);
    }
  }
  fields.set_grid(points_, points_.ny > 1 ? 2 : 1);
  write({"bed", "m", "elevation of the aquifer's base"}, Axis::none, 0, [&](int cell) {
    double bed = NAN;
    for (int layer = 0; layer < grid.layers; ++layer, cell += grid.columns()) {
      if ((aquifer.kind[cell] & CellKind::active) != 0) bed = aquifer.bottom[cell];
    }
    return bed;
  });
}

void HeadMaps::save(const FlowStep& step, const Values& heads, bool has_time_axis) {
  const LayeredAquifer& aquifer = strata_.aquifer();
  const int layers = aquifer.grid.layers, below = aquifer.grid.columns();
  std::vector<double> all = strata_.comm().gather(to_host(strata_.strip().own(heads)));
  for (std::size_t cell = 0; cell < all.size(); ++cell) {
    if (strata_.kinds()[cell] == 0) all[cell] = HeadWriter::dry;
    if ((aquifer.kind[cell] & CellKind::active) == 0) all[cell] = HeadWriter::inactive;
  }
  if (auto* const file = dynamic_cast<HeadWriter*>(&fields_)) file->write_heads(aquifer, step, all);

  const auto depth = [&](int cell) -> double {
    if (all[cell] == HeadWriter::inactive) return NAN;
    const double bottom = aquifer.bottom[cell], top = aquifer.top[cell];
    const bool thins = (aquifer.kind[cell] & CellKind::thins) != 0;
    return (thins ? std::clamp(all[cell], bottom, top) : top) - bottom;
  };
  const auto head = [&](int cell) -> double { return depth(cell) > 1e-10 ? all[cell] : NAN; };
  const Axis axis = has_time_axis ? Axis::time : Axis::none;
  const int index = has_time_axis ? fields_.add_time(step.end) : 0;
  write({"level", "m", "head in the highest wet cell"}, axis, index, [&](int cell) {
    for (int layer = 1; layer < layers && std::isnan(head(cell)); ++layer) cell += below;
    return head(cell);
  });
  write({"thickness", "m", "saturated thickness"}, axis, index, [&](int cell) {
    double sum = NAN;
    for (int layer = 0; layer < layers; ++layer, cell += below) {
      if (!std::isnan(depth(cell))) sum = std::fmax(sum, 0.0) + depth(cell);
    }
    return sum;
  });
  for (int layer = 0; layers > 1 && layer < layers; ++layer) {
    write({concat("head_", layer + 1), "m", concat("head in layer ", layer + 1)}, axis, index,
          [&](int cell) { return head(cell + layer * below); });
  }
}

}  // namespace ampotis::detail::aquifer
