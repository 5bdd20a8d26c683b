#pragma once

#include <ampotis/models/aquifer/options.hpp>

namespace ampotis::detail::aquifer {

/// A deck's columns and rows, even or not. A field on them has a value for each stack of cells.
class DeckCells {
 public:
  /// Throws InputError.
  explicit DeckCells(const Options& options);

  [[nodiscard]] int stacks() const { return grid.columns() * grid.rows(); }
  [[nodiscard]] int cell(int stack, int layer) const {
    return grid.cell({stack % grid.columns(), stack / grid.columns(), layer});
  }
  [[nodiscard]] Point centre(int stack) const;
  /// -1 off the grid.
  [[nodiscard]] int stack_at(Point point) const;
  /// NaN where a raster has no data.
  [[nodiscard]] std::vector<double> sample(const Field& field, double time = 0,
                                           bool keeps_walls = false) const;
  /// Throws InputError unless `holds`, which must be false for NaN.
  void require(bool holds, const Field& field, double value, int stack, const char* demand) const;

  Grid outline;
  LayeredGrid grid;

 private:
  bool is_even_;
  std::vector<double> xs_, ys_;  ///< The edges, from the corner.
};

/// The wells, the recharge and all boundaries. `options` must outlive `aquifer`.
void add_stresses(const Options& options, const DeckCells& cells, LayeredAquifer& aquifer);

}  // namespace ampotis::detail::aquifer
