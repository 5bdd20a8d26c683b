// What does not change in time: the aquifer's properties on the grid, its wells and boundaries.
#pragma once

#include <ampotis/models/aquifer/options.hpp>
#include <ampotis/models/common/cell_mesh.hpp>

namespace ampotis::detail::aquifer {

/// Films thinner than this [m] count as dry. Ahead of a front they would thin until they underflow.
inline constexpr double thinnest_film = 1e-10;

/// All balances are in metres of water over a cell. An inactive cell is dry and has no open face.
struct Ground {
  /// Collective. Throws InputError. `options` must outlive the object.
  Ground(const Options& options, const Grid& grid, const Communicator& comm);

  /// The thickness at the start.
  [[nodiscard]] Teuchos::RCP<Vector> initial_thickness() const;
  /// The water stored [m3].
  [[nodiscard]] double volume(const Vector& thickness) const;
  /// The cell that holds a point of the grid; -1 if it is another rank's.
  [[nodiscard]] int cell_at(Point point) const;
  /// The time in which a disturbance crosses the grid, times the conductivity [m].
  [[nodiscard]] double crossing_length(const ConstValues& thickness,
                                       const ConstValues& level_depth) const;
  /// A field at this rank's cells, with `inactive` for the inactive ones. Not collective.
  [[nodiscard]] std::vector<double> sample(const Field& field, double time, double inactive) const;

  const Options& options;
  CellMesh mesh;
  std::vector<double> host_bed;  ///< NaN in inactive cells.
  ConstValues bed;               ///< Laid out by the columns of `faces`.
  Values porosity;
  /// Off the diagonal, K / spacing^2 with the harmonic mean of K. The diagonal is zero.
  Teuchos::RCP<const Matrix> faces;
  double least_conductivity = 0, greatest_conductivity = 0;  ///< Of those above zero.

  std::vector<BoundaryFace> flux_faces, level_faces;
  /// Cell i has the level faces level_offsets(i) <= f < level_offsets(i + 1).
  Array<int> level_offsets;
  Values level_conductance;     ///< 2 K / spacing^2.
  std::vector<int> well_cells;  ///< For each well; -1 if it is another rank's.
};

}  // namespace ampotis::detail::aquifer
