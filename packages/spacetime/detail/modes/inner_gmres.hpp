#pragma once

#include <ampotis/core/detail/kokkos.hpp>
#include <functional>

namespace ampotis::detail {

/// Complex GMRES, preconditioned on the right and without restarts, on vectors that one rank holds
/// whole. Belos has complex arithmetic only in builds of Trilinos that ask for it.
/// Conjugate residuals stagnate on these indefinite matrices: the example harbour, which takes 25 s
/// with this, had not finished with them after 650 s.
class InnerGmres {
 public:
  using Product = std::function<void(const Array<Complex>& x, const Array<Complex>& y)>;

  InnerGmres(double tolerance, int maximum_iterations)
      : tolerance_(tolerance), maximum_iterations_(maximum_iterations) {}

  /// Replaces the right-hand side by the solution, and returns the number of iterations.
  int solve(const Product& matrix, const Product& preconditioner, const Array<Complex>& values);

 private:
  const Array<Complex>& vector(std::size_t k, Index size);

  double tolerance_;
  int maximum_iterations_;
  std::vector<Array<Complex>> vectors_;  ///< Kept from solve to solve.
};

}  // namespace ampotis::detail
