#pragma once

#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/core/detail/kokkos.hpp>
#include <array>
#include <cfloat>

namespace ampotis::detail::m_matrix {

/// The residual of a system of balances, as a 1-norm: for these systems it bounds the error in the
/// stored amount. Each row is forgiven what rounding its terms explains, since with conductances of
/// 1e8 no vector of doubles balances the rows to 1e-10.
struct Imbalance {
  double excess = 0;     ///< The sum of |residual|, less rounding.
  double gross = 0;      ///< The sum of |residual|.
  double net = 0;        ///< The sum of the residuals: what the solution loses or gains.
  double amount = 0;     ///< What is stored and supplied.
  double unsettled = 0;  ///< The part of `excess` from rows that fail on their own scale.

  /// `terms` is the sum of the magnitudes that make up `residual`, and `row_tolerance` the share of
  /// them that it may be.
  KOKKOS_INLINE_FUNCTION void add(double residual, double terms, double row_amount,
                                  double row_tolerance = 1) {
    const double beyond = fabs(residual) - 2 * DBL_EPSILON * terms;
    excess += beyond < 0 ? 0 : beyond;
    unsettled += beyond > row_tolerance * terms ? beyond : 0;
    gross += fabs(residual);
    net += residual;
    amount += row_amount;
  }

  KOKKOS_INLINE_FUNCTION void operator+=(const Imbalance& other) {
    excess += other.excess, gross += other.gross, net += other.net, amount += other.amount;
    unsettled += other.unsettled;
  }
#if KOKKOS_VERSION < 30700
  KOKKOS_INLINE_FUNCTION void operator+=(const volatile Imbalance& other) volatile {
    excess += other.excess, gross += other.gross, net += other.net, amount += other.amount;
    unsettled += other.unsettled;
  }
#endif

  [[nodiscard]] Imbalance over(const Communicator& comm) const {
    std::array<double, 5> sums{excess, gross, net, amount, unsettled};
    comm.sum_in_place(sums.data(), sums.size());
    return {sums[0], sums[1], sums[2], sums[3], sums[4]};
  }

  [[nodiscard]] double relative() const { return amount > 0 ? excess / amount : excess; }

  /// Rows that fail alone are let off only if together they are lost in the rounding of the rest.
  [[nodiscard]] bool meets(double tolerance) const {
    return relative() <= tolerance &&
           unsettled <= small_rows_share * tolerance * (amount > 0 ? amount : 1);
  }

  /// How far a linear solve should reduce this residual to bring it well below `tolerance`.
  [[nodiscard]] double reduction_for(double tolerance) const {
    if (relative() <= tolerance && !meets(tolerance)) tolerance *= small_rows_share;
    return gross > 0 ? std::fmin(std::fmax(0.1 * tolerance * amount / gross, 1e-9), 0.01) : 0.01;
  }

  static constexpr double small_rows_share = 1e-6;
};

/// A penalty puts huge terms that cancel in its row, which would hide all other rows in a sum. This
/// factor brings the term that is `held` down to the size of the row's `others`.
KOKKOS_INLINE_FUNCTION double penalty_weight(double held, double others) {
  constexpr double ordinary_ratio = 10;
  return held > ordinary_ratio * others && others > 0 ? ordinary_ratio * others / held : 1;
}

}  // namespace ampotis::detail::m_matrix

template <>
struct Kokkos::reduction_identity<ampotis::detail::m_matrix::Imbalance> {
  KOKKOS_INLINE_FUNCTION static ampotis::detail::m_matrix::Imbalance sum() { return {}; }
};
