// The deck's Grid list, and the place of a boundary on it.
#pragma once

#include <ampotis/core/detail/schema.hpp>

namespace ampotis::detail {

struct GridOptions {
  std::vector<double> x_range, y_range;
  std::vector<int> cells;
  bool periodic_x = false;
  std::string system_name = {};
  std::shared_ptr<const CoordinateSystem> system = nullptr;  ///< Set once the deck has been read.
};
void declare_grid(Schema& deck, GridOptions& options);

/// A rectangle of cells. A 1D grid has one row, a metre wide and centred on y = 0.
struct Grid {
  double west = 0, east = 0, south = 0, north = 0;
  int nx = 0, ny = 0;
  int dimension = 2;
  bool periodic_x = false;
  std::shared_ptr<const CoordinateSystem> system = nullptr;  ///< Null if its place is unknown.

  [[nodiscard]] double dx() const { return (east - west) / nx; }
  [[nodiscard]] double dy() const { return (north - south) / ny; }
  [[nodiscard]] Lattice cells() const;
  /// The cells' corners; if periodic, without the east edge, which is the west one.
  [[nodiscard]] Lattice nodes() const;
  /// Says, for a message, that `point` lies outside the grid, and whether degrees may be the cause.
  [[nodiscard]] std::string outside(Point point) const;
};

/// Takes what `options` leave out from `raster`, if that field is one.
Grid make_grid(const GridOptions& options, const Field& raster = {});

/// Where a point lies on a grid in `system`, which may be null. Throws InputError for `entry` if it
/// has only a longitude and a latitude, and the grid's place is unknown.
Point in_metres(const NamedPoint& point, const CoordinateSystem* system, const std::string& entry);

enum class Side { west, east, south, north, all };

/// The entries that every boundary has. Models derive from it and add their conditions.
struct BoundaryPlace {
  std::string name;
  Side side = Side::all;
  std::vector<double> range;

  [[nodiscard]] std::string entry() const { return "Boundaries/" + name; }
  /// Projects a range in degrees, where the grid was given in degrees.
  void project_range(const Grid& grid);
  /// Throws InputError if the boundary cannot lie on `grid`.
  void check(const Grid& grid) const;
  /// Whether it includes the point of `edge` at coordinate `along`.
  [[nodiscard]] bool covers(Side edge, double along) const;
};
void declare_place(Schema& boundary, BoundaryPlace& place);

}  // namespace ampotis::detail
