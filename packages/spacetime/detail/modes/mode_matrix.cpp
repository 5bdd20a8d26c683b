#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/spacetime/detail/modes/mode_matrix.hpp>

namespace ampotis::detail {

void ModeMatrix::apply(Complex shift, const Array<Complex>& x, const Array<Complex>& y) const {
  const ModeMatrix matrix = *this;
  for_each(
      "mode matrix", static_cast<Index>(y.size()), KOKKOS_LAMBDA(Index i) {
        y(i) = matrix.mass(i) * shift * x(i) + matrix.jacobian.times(i, x.data());
      });
}

double mode_norm(const Array<Complex>& x) { return norm(Communicator(MPI_COMM_SELF), as_real(x)); }

}  // namespace ampotis::detail
