#include <algorithm>
#include <ampotis/complementarity/detail/cavitation/system.hpp>
#include <cfloat>

namespace ampotis::detail::cavitation {

Pair zero_pair(const std::string& label, Index size) {
  return {zeros<double>(label + " of p", size), zeros<double>(label + " of r", size)};
}

System::System(Communicator communicator, Index size)
    : comm(std::move(communicator)),
      c(zeros<double>("right-hand side", size)),
      size_a(zeros<double>("column sizes of A", size)),
      size_b(zeros<double>("column sizes of B", size)) {}

double System::residual(const Pair& x, const Values& f) {
  multiply(x, f);
  combine(f, 1, f, -1, c);
  return norm(comm, f);
}

double System::goal(const Pair& x, double tolerance, double cap) const {
  const Values a = size_a, b = size_b;
  const double terms = std::sqrt(comm.sum(local_sum(
      "size of the terms", size(), KOKKOS_LAMBDA(Index i, double& sum) {
        const double term = a(i) * fabs(x.p(i)) + b(i) * fabs(x.r(i));
        sum += term * term;
      })));
  const double reference = norm(comm, c);
  return std::max(tolerance * reference, std::min(2 * DBL_EPSILON * terms, cap * reference));
}

}  // namespace ampotis::detail::cavitation
