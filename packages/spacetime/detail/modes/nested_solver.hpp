#pragma once

#include <ampotis/core/detail/sparse_lu/sparse_matrix.hpp>
#include <ampotis/spacetime/detail/mode_solver.hpp>

namespace ampotis::detail {

/// Where an unknown lies on a staggered grid. A cell's faces are its west and its south one.
struct Site {
  enum Kind { y_face, x_face, cell };
  int i, j;
  Kind kind;
};

struct StaggeredGrid {
  int nx = 0, ny = 0;
  bool periodic_x = false;
  std::vector<Site> sites;
};

struct NestedSettings {
  double tolerance = 0.1;
  int maximum_iterations = 150;
};

/// The mode solvers of Arbenz, Hiltebrand and Obrist: GMRES, preconditioned by the matrix averaged
/// along x. A transform in x splits that into a banded system in y for each wavenumber.
/// `steady` replaces `jacobian` for the mode without a shift. Each row begins with its diagonal.
std::unique_ptr<ModeSolverFactory> nested_solvers(const SparseMatrix& jacobian,
                                                  const SparseMatrix& steady,
                                                  const std::vector<double>& mass,
                                                  const StaggeredGrid& grid,
                                                  const NestedSettings& settings);

}  // namespace ampotis::detail
