// The grid's nodes among the ranks, and the deck's fields on them. Arrays are padded as in Lines.
#pragma once

#include <ampotis/complementarity/detail/cavitation/lines.hpp>
#include <ampotis/models/lubrication/sources.hpp>
#include <ampotis/models/lubrication/surfaces.hpp>

namespace ampotis::detail::lubrication {

/// What kernels need of the grid. `j` counts from this rank's first line, and may be -1.
struct Geometry {
  int nx, ny;  ///< Of nodes.
  int first;
  double dx, dy;
  bool periodic;
  double first_angle;  ///< Of node 0 round a journal.
  ConstValues widths;  ///< Of all lines' control volumes.

  [[nodiscard]] KOKKOS_INLINE_FUNCTION Index padded(int i, int j) const {
    return Index{j + 1} * nx + i;
  }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION bool has_east(int i) const { return periodic || i < nx - 1; }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION bool has_north(int j) const {
    return first + j >= 0 && first + j < ny - 1;
  }
  /// The sides of a node's control volume.
  [[nodiscard]] KOKKOS_INLINE_FUNCTION double length(int i) const {
    return !periodic && (i == 0 || i == nx - 1) ? dx / 2 : dx;
  }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION double width(int j) const { return widths(first + j); }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION double angle(double i) const {
    return first_angle + 2 * pi * i / nx;
  }
};

/// Each rank owns whole lines along x.
struct Mesh {
  Mesh(const Grid& cells, std::vector<Source> all_sources, std::vector<Arc> tilting_pads,
       const Communicator& comm);

  /// The owned and ghost nodes that lie on the grid.
  [[nodiscard]] Box reach() const;
  [[nodiscard]] const Communicator& comm() const { return lines.comm(); }
  /// Of the journal, if the grid is one unrolled.
  [[nodiscard]] double radius() const { return (grid.east - grid.west) / (2 * pi); }

  Grid grid;
  Lattice nodes;
  cavitation::Lines lines;
  Geometry geometry;
  std::vector<Source> sources;
  Array<int> source;  ///< Each node's index in `sources`; -1 where the pressure is unknown.
  std::vector<Arc> pads;
  Surfaces surfaces;  ///< Without columns, unless the grid is periodic.
};

/// Values at each node, and midway to its neighbours on the east and north.
struct Staggered {
  Values node, east, north;
};

/// What `land_between` gives for each node's faces. Empty if no groove is machined.
struct Lands {
  Values east, north;
};

/// The film at one instant.
struct Film {
  Staggered thickness, viscosity;
  Values given_pressure;  ///< Zero where there is no source.
  double speed;
  Lands lands;
};

/// At t = 0. Collective. Throws InputError, with the place, for a value of the wrong sign.
Film sample_film(const Mesh& mesh, const Options& options);
/// The same at `time`, sharing with `first` what does not change.
Film film_later(const Mesh& mesh, const Options& options, const Film& first, double time);

/// Throws InputError for a pixel of a height map that averaging would hide. Collective.
void check_height_map(const Field& film, const Grid& grid, const Communicator& comm);

/// The film after the journal and the pads have moved. It may be negative.
Film displaced(const Mesh& mesh, const Film& film, const Pose& pose);

/// On each pad, of a pressure at the owned nodes. Collective.
std::vector<Thrust> thrusts_of(const Mesh& mesh, const ConstValues& pressure);
/// The force of that pressure on the journal.
Point journal_force(const Mesh& mesh, const ConstValues& pressure);

struct Thinnest {
  double thickness;
  Point position;
};
/// Collective.
Thinnest find_thinnest(const Mesh& mesh, const Film& film);

}  // namespace ampotis::detail::lubrication
