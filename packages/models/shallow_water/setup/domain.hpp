#pragma once

#include <ampotis/models/shallow_water/setup/gravity.hpp>
#include <ampotis/models/shallow_water/setup/options.hpp>

namespace ampotis::detail::shallow_water {

/// `sea` is the cell beyond a face with a given elevation.
enum class Cover : unsigned char { land, water, sea };

struct CellIndex {
  int i, j;
};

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
};

/// The sea's level at a face, or the face's share of the river's discharge.
double boundary_value(const Boundary& boundary, const OpenFace& face, double time);

/// A connected body of water with no sea, whose volume the equations leave free.
struct ClosedPiece {
  CellIndex first;
  long long cells;
};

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
  /// Of still water; the sea has that of the cells next to it, and land 0. With drying, flats above
  /// still water count as water, of negative depth.
  [[nodiscard]] double depth(int i, int j) const {
    return cover(i, j) == Cover::land ? 0 : depth_[offset(i, j)];
  }
  /// For a water cell, its index among the closed pieces, or -1 if it is joined to the sea.
  [[nodiscard]] int closed_piece(int i, int j) const { return piece_[offset(i, j)]; }
  [[nodiscard]] int wrap(int i) const {
    return grid_.periodic_x ? (i % grid_.nx + grid_.nx) % grid_.nx : i;
  }

  [[nodiscard]] const std::vector<OpenFace>& open_faces() const { return open_faces_; }
  [[nodiscard]] const std::vector<ClosedPiece>& closed_pieces() const { return closed_pieces_; }
  [[nodiscard]] long long water_cells() const { return water_cells_; }
  [[nodiscard]] int removed_ponds() const { return removed_ponds_; }
  [[nodiscard]] long long removed_cells() const { return removed_cells_; }
  /// Patches without data that are surrounded by water, and have become islands.
  [[nodiscard]] int data_holes() const { return data_holes_; }

 private:
  [[nodiscard]] bool on_rim_or_inside(int i, int j) const { return rim_.contains(wrap(i), j); }
  [[nodiscard]] std::int64_t offset(int i, int j) const { return rim_.offset(wrap(i), j); }
  void find_water(const PhysicsOptions& physics, const std::vector<double>& bed, Log& log);
  [[nodiscard]] std::vector<OpenFace> edge_faces(Side edge) const;
  void open_lines(const std::vector<Boundary>& boundaries, Log& log);
  void open_edges(const std::vector<Boundary>& boundaries);
  void add_sea(const std::vector<Boundary>& boundaries);
  void share_out(const std::vector<Boundary>& boundaries);
  void find_pieces(Log& log);
  std::vector<CellIndex> flood(CellIndex start, int label);

  Grid grid_;
  Box rim_;
  std::vector<Cover> cover_;
  std::vector<double> depth_;
  std::vector<int> piece_;
  std::vector<OpenFace> open_faces_;
  std::vector<ClosedPiece> closed_pieces_;
  long long water_cells_ = 0;
  int removed_ponds_ = 0;
  long long removed_cells_ = 0;
  int data_holes_ = 0;
};

}  // namespace ampotis::detail::shallow_water
