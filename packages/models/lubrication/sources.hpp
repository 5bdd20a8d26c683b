// The places where the pressure is given: edges, grooves and holes.
#pragma once

#include <ampotis/models/lubrication/options.hpp>

namespace ampotis::detail::lubrication {

struct Source {
  struct Rectangle {
    double west, east, south, north;
  };

  std::string name, entry;
  Field pressure;
  bool on_edge = false;
  std::vector<Rectangle> rectangles;
  bool round = false;  ///< Whether it is only the circle inside its one rectangle.
  /// Whether it is a deep groove whose edges count where they are, and not at the nearest nodes.
  bool machined = false;
};

/// The boundaries, then the supplies. Throws InputError for any that cannot lie on `grid`.
std::vector<Source> list_sources(const Options& options, const Grid& grid);

/// For each node of `box`, the last source that covers it, or -1. A source that falls between
/// nodes takes the nearest.
std::vector<int> mark_sources(const std::vector<Source>& sources, const Grid& grid, const Box& box);

/// The share of the way between two neighbouring nodes that lies outside machined grooves. `marks`
/// are theirs, and the second is east or north of the first, which is at `first`. A groove that
/// falls between nodes makes it more than 1.
double land_between(const std::vector<Source>& sources, const Grid& grid, std::array<int, 2> marks,
                    Point first, bool northwards);

/// The width of each line's control volumes. They meet midway between the lines, or else where a
/// machined groove ends, so that it fills just its own width of the film.
std::vector<double> line_widths(const std::vector<Source>& sources, const Grid& grid);

/// Where the gap is taken for the face east of each column, in cells from the west edge: midway, or
/// else at the edge of a machined groove, whose gap sets how much oil the film carries off.
std::vector<double> face_places(const std::vector<Source>& sources, const Grid& grid);

/// Whether a supply is too narrow for the grid to show its size.
bool is_unresolved(const Source& source, const Grid& grid);

}  // namespace ampotis::detail::lubrication
