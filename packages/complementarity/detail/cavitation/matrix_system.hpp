#pragma once

#include <ampotis/complementarity/cavitation.hpp>
#include <ampotis/complementarity/detail/cavitation/system.hpp>
#include <ampotis/core/detail/matrices.hpp>

namespace ampotis::detail::cavitation {

HostRows host_rows(const Matrix& matrix);

/// Any sparse A and B, with Trilinos' linear solvers. The caller fills `c`.
class MatrixSystem final : public System {
 public:
  MatrixSystem(const Teuchos::RCP<const Map>& map, const HostRows& a, const HostRows& b,
               const CavitationOptions& options);

  void multiply(const Pair& x, const Values& y) override;
  LinearResult solve(const Pair& weights, const ConstValues& right, double reduction,
                     const Values& z) override;
  std::optional<double> worst_row(const Pair& x, const ConstValues& f) override;

 private:
  /// Valid until the next call.
  std::pair<ConstValues, ConstValues> by_columns(const Pair& x);
  /// Into `second_`.
  LinearResult solve_reduced(const ConstValues& right, double reduction);

  Teuchos::RCP<Matrix> a_, b_, reduced_;  ///< All with one pattern.
  Teuchos::RCP<Vector> first_, second_;
  ColumnImport import_p_, import_r_;
  CavitationOptions options_;
  LinearSolver solver_;
};

}  // namespace ampotis::detail::cavitation
