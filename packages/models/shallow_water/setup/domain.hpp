#pragma once

#include <ampotis/models/shallow_water/setup/cut_cells.hpp>
#include <ampotis/models/shallow_water/setup/gravity.hpp>

namespace ampotis::detail::shallow_water {

/// `sea` is the cell beyond a face with a given elevation.
enum class Cover : unsigned char { land, water, sea };

/// A face with a boundary condition, on the grid's edge or along a line through it. Faces that
/// share a sea cell have the same boundary, centre and value.
struct OpenFace {
  CellIndex inner, outer;
  Point centre;
  double width;
  int boundary;
  bool is_river;
  double share = 0;  ///< Of the river's discharge.
  /// The linear drag, in 1/s, that turns the given level into Flather's condition; else 0.
  double radiation = 0;
  /// The level that a unit of the boundary's outside velocity adds, in s.
  double impedance = 0;
  /// How much longer the staircase of faces is here than the line that it follows.
  double stretch = 1;
  FaceCut cut = {};

  [[nodiscard]] bool is_along_x() const { return inner.j == outer.j; }
  /// The cell whose west or south face this is.
  [[nodiscard]] CellIndex holder() const {
    return {std::max(inner.i, outer.i), std::max(inner.j, outer.j)};
  }
};

/// The sea's level at a face, or the face's share of the river's discharge.
double boundary_value(const Boundary& boundary, const OpenFace& face, double time);

/// A connected body of water with no sea, whose volume the equations leave free.
struct ClosedPiece {
  CellIndex first;
  double area;  ///< In cells.
};

inline constexpr std::array<CellIndex, 4> four_steps{{{-1, 0}, {1, 0}, {0, -1}, {0, 1}}};

/// Where the water is. Every rank holds this for the whole grid.
class Domain {
 public:
  Domain(const Options& options, Log& log);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  /// Any indices will do: they wrap if x is periodic, and beyond the rim is land.
  [[nodiscard]] Cover cover(int i, int j) const {
    return on_rim_or_inside(i, j) ? cover_[offset(i, j)] : Cover::land;
  }
  [[nodiscard]] bool is_water(int i, int j) const { return cover(i, j) == Cover::water; }
  /// The mean of still water; the sea has that of the cells next to it, and land 0. With drying,
  /// flats above still water count as water, of negative depth.
  [[nodiscard]] double depth(int i, int j) const {
    return cover(i, j) == Cover::land ? 0 : cuts_.at(wrap(i), j).depth;
  }
  /// Of the cell's area, that water can cover.
  [[nodiscard]] double share(int i, int j) const {
    return is_water(i, j) ? cuts_.at(wrap(i), j).share : 0;
  }
  /// To the west or south of a cell. It is closed unless it joins water to water or to the sea.
  [[nodiscard]] FaceCut face(int i, int j, bool along_x) const {
    if (!on_rim_or_inside(i, j)) return {};
    return along_x ? cuts_.at(wrap(i), j).west : cuts_.at(wrap(i), j).south;
  }
  /// From a cell to the next, one `step` away.
  [[nodiscard]] FaceCut face_towards(CellIndex from, CellIndex step) const {
    return face(from.i + std::max(step.i, 0), from.j + std::max(step.j, 0), step.j == 0);
  }
  /// Without drying, how far the level of a water cell may fall.
  [[nodiscard]] double dry_depth(int i, int j) const;
  /// Whether the bed, as a plain field, makes the cell water.
  [[nodiscard]] bool is_mostly_water(int i, int j) const {
    return is_water(i, j) && mostly_water_[offset(i, j)];
  }
  /// For a water cell, its index among the closed pieces, or -1 if it is joined to the sea.
  [[nodiscard]] int closed_piece(int i, int j) const { return piece_[offset(i, j)]; }
  [[nodiscard]] int wrap(int i) const {
    return grid_.periodic_x ? (i % grid_.nx + grid_.nx) % grid_.nx : i;
  }

  [[nodiscard]] const std::vector<OpenFace>& open_faces() const { return open_faces_; }
  [[nodiscard]] const std::vector<ClosedPiece>& closed_pieces() const { return closed_pieces_; }
  [[nodiscard]] long long water_cells() const { return water_cells_; }
  [[nodiscard]] long long joined_cells() const { return cuts_.joined(); }
  [[nodiscard]] int removed_ponds() const { return removed_ponds_; }
  [[nodiscard]] long long removed_cells() const { return removed_cells_; }
  /// Patches without data that are surrounded by water, and have become islands.
  [[nodiscard]] int data_holes() const { return data_holes_; }

 private:
  Domain(const Options& options, const Grid& grid, const std::vector<double>& bed, Log& log);
  FaceCut& change_face(int i, int j, bool along_x);
  [[nodiscard]] bool on_rim_or_inside(int i, int j) const { return rim_.contains(wrap(i), j); }
  [[nodiscard]] std::int64_t offset(int i, int j) const { return rim_.offset(wrap(i), j); }
  void find_water(const PhysicsOptions& physics, const std::vector<double>& bed, Log& log);
  void remove_puddles();
  [[nodiscard]] std::vector<OpenFace> edge_faces(Side edge, bool is_raster) const;
  void open_lines(const std::vector<Boundary>& boundaries, Log& log);
  void open_edges(const std::vector<Boundary>& boundaries, bool is_raster);
  void add_sea(const std::vector<Boundary>& boundaries);
  void share_out(const std::vector<Boundary>& boundaries);
  void find_pieces(Log& log);
  void close_walls();
  void ease_beaches();
  void widen_slivers(bool drying);
  std::vector<CellIndex> flood(CellIndex start, int label);

  Grid grid_;
  Box rim_;
  std::vector<Cover> cover_;
  CutCells cuts_;
  std::vector<bool> mostly_water_;
  double least_depth_ = HUGE_VAL;  ///< Of the cells that are mostly water, as a plain field.
  std::vector<int> piece_;
  std::vector<OpenFace> open_faces_;
  std::vector<ClosedPiece> closed_pieces_;
  long long water_cells_ = 0;
  int removed_ponds_ = 0;
  long long removed_cells_ = 0;
  int data_holes_ = 0;
};

}  // namespace ampotis::detail::shallow_water
