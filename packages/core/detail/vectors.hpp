// Tpetra vectors for files that only run kernels on them, and so need not compile Tpetra's headers.
#pragma once

#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/core/types.hpp>

namespace ampotis::detail {

/// A contiguous map with `local_size` entries on this rank. `comm` must outlive it.
Teuchos::RCP<const Map> make_map(const Communicator& comm, Index local_size);
Teuchos::RCP<const Map> map_of(const Vector& vector);
Communicator communicator_of(const Map& map);

/// A vector of zeros.
Teuchos::RCP<Vector> make_vector(const Teuchos::RCP<const Map>& map);
Teuchos::RCP<Vector> make_uninitialised_vector(const Teuchos::RCP<const Map>& map);

/// This rank's entries, on the device. Tpetra refuses host access while such a view lives.
ConstValues read_values(const Vector& vector);
Values write_values(Vector& vector);

/// Of the `count` entries on this rank.
double local_dot(Index count, const double* a, const double* b);
double norm(const Communicator& comm, const ConstValues& x);
/// result = a x + b y; `result` may be `x` or `y`.
void combine(const Values& result, double a, const ConstValues& x, double b, const ConstValues& y);

}  // namespace ampotis::detail
