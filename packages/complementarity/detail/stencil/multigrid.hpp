// Cell-centred multigrid. Four columns of cells join into one, and the layers stay.
#pragma once

#include <ampotis/complementarity/detail/stencil/stencil.hpp>

namespace ampotis::detail::stencil {

struct GridLevel {
  Strip strip;
  Stencil matrix;
  Values x, b;                      ///< Padded.
  Kokkos::Array<Values, 3> pivots;  ///< Inverted, of the lines along each axis that is relaxed.
};

/// Every call is collective.
class Multigrid {
 public:
  Multigrid(Communicator comm, const Strip& strip, const Stencil& matrix);

  /// Takes the matrix's present values, and clears the rows and columns of held unknowns in it.
  /// Relaxing `lines` along rows and columns costs more, but copes with anisotropy.
  void update(bool lines);
  /// direction = M^-1 residual, and image = A direction. None is padded.
  void search(const ConstValues& residual, const Values& direction, const Values& image) const;

 private:
  void cycle(std::size_t depth, bool from_zero) const;
  void relax(const GridLevel& level, bool from_zero) const;
  void factor_coarsest();
  void solve_coarsest() const;

  Communicator comm_;
  std::vector<GridLevel> levels_;
  bool lines_ = false;
  std::vector<double> factors_;  ///< Of the coarsest matrix: dense, and on every rank.
};

}  // namespace ampotis::detail::stencil
