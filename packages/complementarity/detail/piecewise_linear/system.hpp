// The piecewise-linear system, and the kernels of its Newton method.
#pragma once

#include <ampotis/complementarity/detail/m_matrix/imbalance.hpp>
#include <ampotis/complementarity/detail/piecewise_linear/pools.hpp>

namespace ampotis::detail::piecewise_linear {

/// c_i max(0, x_i) + leak_i x_i + sum over j != i of T_ij (x_j - x_i + z_j - z_i) = b_i.
/// With c = 1, z = 0 and T's row sums for the leak, this is max(0, x) + T x = b. Written in
/// differences, what leaves one row enters another exactly, however large T and z are.
struct System {
  Teuchos::RCP<const Matrix> matrix;  ///< Symmetric; its diagonal is not read.
  ConstValues leak;
  ConstValues capacity;  ///< c > 0.
  ConstValues datum;     ///< z, laid out by the matrix's columns.
  /// The share of its own terms that each row's residual may be. A model, whose rows are all in one
  /// unit, needs only their sum.
  double row_tolerance = 1;
};

/// The pools of a system, and for each the vector v that turns its rows into one balance.
struct Balances {
  /// For a leak that is nowhere negative: v = 1, and pools without a leak are closed.
  explicit Balances(const System& system);

  Pools pools;
  Values weight;       ///< v, or 0 in open pools with a negative leak.
  Array<bool> closed;  ///< Whether T v = 0 in the row's pool.
};

/// Which unknowns count as positive: the diagonal of the paper's P.
using Pattern = Array<bool>;

/// Sets `f` to b less the left-hand side, which takes `pattern` for the signs of x unless it is
/// empty. `x` is laid out by columns. The sums are this rank's.
m_matrix::Imbalance find_defect(const System& system, const Pattern& pattern, const ConstValues& x,
                                const ConstValues& b, const Values& f);

/// The diagonal of c P + T.
void fill_diagonal(const System& system, const Pattern& pattern, const Values& diagonal);

/// Adds to `x` the multiple of v that makes each pool's defect sum to zero, so that an inexact
/// linear solve loses no water. Overwrites `defect` and `scratch`.
void restore_balances(const System& system, const Balances& balances, const Pattern& pattern,
                      const Values& defect, const Values& scratch, const Values& x);

/// P(x), but all ones in a closed pool that would have none, where c P + T would be singular.
void start_pattern(const Balances& balances, const ConstValues& x, const Values& scratch,
                   const Pattern& pattern);

/// Sets `next` to P(x), and returns this rank's Hamming distance from `pattern`. A dry unknown
/// becomes wet only by storing more than `noise`, or rounding at an exact zero would cycle. A
/// closed pool that would lose all its wet unknowns keeps them.
double next_pattern(const System& system, const Balances& balances, const Pattern& pattern,
                    const ConstValues& x, double noise, const Values& scratch, const Pattern& next);

/// v . b for each row's pool if it is closed, with values within rounding of zero set to zero; 1 if
/// it is open. `reference` is the size of the terms that b was formed from.
Values closed_balances(const Balances& balances, const ConstValues& b, double reference);

}  // namespace ampotis::detail::piecewise_linear
