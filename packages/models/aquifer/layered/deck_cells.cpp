#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/aquifer/layered/deck_cells.hpp>
#include <ampotis/models/aquifer/layered/gauges.hpp>
#include <ampotis/models/aquifer/walls.hpp>

namespace ampotis::detail::aquifer {
namespace {

Grid outline_of(const Options& options) {
  const LayeredOptions& layered = options.layered;
  GridOptions grid = options.grid;
  if (grid.cells.empty() && !layered.column_widths.empty() && !layered.row_heights.empty()) {
    grid.cells = {static_cast<int>(layered.column_widths.size()),
                  static_cast<int>(layered.row_heights.size())};
  }
  return make_grid(grid, options.bed);
}

std::vector<double> sizes_along(const std::vector<double>& given, int count, double length,
                                const char* entry) {
  if (given.empty()) return std::vector<double>(count, length / count);
  const double sum = edges_of(given).back();
  if (static_cast<int>(given.size()) != count || std::abs(sum - length) > 1e-6 * length) {
    throw InputError(entry, concat("has ", given.size(), " cells over ", sum,
                                   " m, but the grid has ", count, " over ", length, " m"));
  }
  return given;
}

}  // namespace

DeckCells::DeckCells(const Options& options)
    : outline(outline_of(options)),
      grid{sizes_along(options.layered.column_widths, outline.nx, outline.east - outline.west,
                       "Grid/Column Widths"),
           sizes_along(options.layered.row_heights, outline.ny, outline.north - outline.south,
                       "Grid/Row Heights"),
           static_cast<int>(options.layered.layers.size()) + 1,
           {outline.west, outline.south}},
      is_even_(options.layered.column_widths.empty() && options.layered.row_heights.empty()),
      xs_(edges_of(grid.widths)),
      ys_(edges_of(grid.heights)) {}

Point DeckCells::centre(int stack) const {
  const int i = stack % grid.columns(), j = stack / grid.columns();
  return {outline.west + (xs_[i] + xs_[i + 1]) / 2, outline.south + (ys_[j] + ys_[j + 1]) / 2};
}

int DeckCells::stack_at(Point point) const {
  if (point.x < outline.west || point.x > outline.east || point.y < outline.south ||
      point.y > outline.north)
    return -1;
  const auto among = [](const std::vector<double>& edges, double at) {
    return static_cast<int>(std::upper_bound(edges.begin() + 1, edges.end() - 1, at) -
                            edges.begin() - 1);
  };
  return among(ys_, point.y - outline.south) * grid.columns() + among(xs_, point.x - outline.west);
}

std::vector<double> DeckCells::sample(const Field& field, double time, bool keeps_walls) const {
  const auto on = [&](const Lattice& points) {
    std::vector<double> values = field.sample_with_gaps(points, time);
    if (keeps_walls) keep_walls(field, points, values);
    return values;
  };
  if (is_even_ || !field.varies_in_space()) return on(outline.cells());
  std::vector<double> values(stacks());
  for (int stack = 0; stack < stacks(); ++stack) {
    const Point at = centre(stack);
    values[stack] = on({at.x, at.y, grid.widths[stack % grid.columns()],
                        grid.heights[stack / grid.columns()], 1, 1})[0];
  }
  return values;
}

void DeckCells::require(bool holds, const Field& field, double value, int stack,
                        const char* demand) const {
  if (holds) return;
  const std::string where = place(centre(stack));
  throw InputError(field.entry(), std::isnan(value)
                                      ? "the raster has no data for the active cell at " + where
                                      : concat(demand, ", but is ", value, " at ", where));
}

}  // namespace ampotis::detail::aquifer
