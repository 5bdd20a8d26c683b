#pragma once

#include <ampotis/complementarity/cavitation.hpp>
#include <ampotis/complementarity/detail/cavitation/line_multigrid.hpp>
#include <ampotis/complementarity/detail/cavitation/system.hpp>
#include <ampotis/core/detail/conjugate_residuals.hpp>

namespace ampotis::detail::cavitation {

/// A row of A, which has five points, and of B, which acts along the line.
struct StencilRow {
  Triple a;
  double a_south = 0, a_north = 0;
  Triple b;
};

/// A and B on Lines, both conservative: each column's diagonal entry outweighs the rest of it.
/// The `automatic` linear solver is line multigrid, and the direct solver should that ever stall.
class StencilSystem final : public System {
 public:
  StencilSystem(const Lines& layout, CavitationOptions options);

  /// To be called after filling or changing `rows`.
  void rows_changed();

  void multiply(const Pair& x, const Values& y) override;
  LinearResult solve(const Pair& weights, const ConstValues& right, double reduction,
                     const Values& z) override;
  /// A closed line with p = 0 throughout could carry any flow, so its narrowest point stays full.
  void keep_regular(const Array<bool>& full) const override;

  const Lines lines;
  const Array<StencilRow> rows;
  /// Whether the diagonal of B holds a time step's storage, with which no line is singular.
  bool stores = false;

 private:
  void pad(const Pair& x);
  LinearResult solve_by_multigrid(const Pair& weights, const ConstValues& right, double reduction,
                                  const Values& z);
  System& as_matrices();

  CavitationOptions options_;
  Pair padded_;
  std::optional<LineMultigrid> multigrid_;
  ConjugateResiduals krylov_;
  std::unique_ptr<System> matrices_;
};

}  // namespace ampotis::detail::cavitation
