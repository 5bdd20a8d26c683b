#pragma once

#include <ampotis/core/detail/sparse_lu/front_tree.hpp>
#include <ampotis/core/detail/sparse_lu/right_sides.hpp>
#include <complex>
#include <functional>

namespace ampotis::detail {

enum class Precision { single, full };

/// A multifrontal factorisation. It is computed on the host, and applied on the device.
class SparseLu {
 public:
  virtual ~SparseLu() = default;
  /// Replaces the right-hand side by the solution. Each rank has the entries of its rows.
  virtual void solve(const Array<Complex>& values) const = 0;
  /// The same for several, which share each pass over the factors. They may be complex in any case.
  virtual void solve_block(const AnyRightSides& sides) const = 0;
};

/// `values` follow the tree's pattern. If they are all real, so must the right-hand sides be.
/// Collective. Pivoting stays within each front, so check the result where the matrix may be nearly
/// singular.
std::unique_ptr<SparseLu> factorise(const std::shared_ptr<const FrontTree>& tree,
                                    std::vector<std::complex<double>> values, Precision precision);

/// The entries of shift M + J, where the first entry of each row of J is on the diagonal.
std::vector<std::complex<double>> shifted_values(const SparseMatrix& jacobian,
                                                 const std::vector<double>& mass,
                                                 std::complex<double> shift);

}  // namespace ampotis::detail
