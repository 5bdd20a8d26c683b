#pragma once

#include <ampotis/core/detail/matrices.hpp>

namespace ampotis::detail::cavitation {

/// Brings the equations A p + B r = c to one size if they differ widely, and gives each r the unit
/// of the new equations. Rows of like size are left alone, since multigrid does best on balances as
/// they are. Nothing is rounded. Collective.
class Equilibration {
 public:
  /// Changes the matrices, which are in standard form.
  Equilibration(const Teuchos::RCP<Matrix>& a, const Teuchos::RCP<Matrix>& b);

  void scale(const Values& c, const Values& r) const;
  void restore(const Values& r) const;

 private:
  Values rows_, columns_of_b_;  ///< Their former sizes; empty if nothing has changed.
};

}  // namespace ampotis::detail::cavitation
