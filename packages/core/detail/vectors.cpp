#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_Vector.hpp>
#include <ampotis/core/detail/trilinos_bridge.hpp>
#include <ampotis/core/detail/vectors.hpp>

namespace ampotis::detail {

Teuchos::RCP<const Map> make_map(const Communicator& comm, Index local_size) {
  const auto computed = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  return Teuchos::rcp(new Map(computed, static_cast<std::size_t>(local_size), 0,
                              Teuchos::rcp(new Teuchos::MpiComm<int>(comm.raw()))));
}

Teuchos::RCP<const Map> map_of(const Vector& vector) { return vector.getMap(); }

Communicator communicator_of(const Map& map) {
  const auto* const comm = dynamic_cast<const Teuchos::MpiComm<int>*>(map.getComm().get());
  return Communicator(comm == nullptr ? MPI_COMM_SELF : (*comm->getRawMpiComm())());
}

Teuchos::RCP<Vector> make_uninitialised_vector(const Teuchos::RCP<const Map>& map) {
  auto vector = Teuchos::rcp(new Vector(map, false));
  const Values values = write_values(*vector);
  if constexpr (runs_on_host) advise_large_block(values.data(), values.size() * sizeof(double));
  return vector;
}

Teuchos::RCP<Vector> make_vector(const Teuchos::RCP<const Map>& map) {
  Teuchos::RCP<Vector> vector = make_uninitialised_vector(map);
  Kokkos::deep_copy(write_values(*vector), 0.0);
  return vector;
}

ConstValues read_values(const Vector& vector) {
  return Kokkos::subview(vector.getLocalViewDevice(Tpetra::Access::ReadOnly), Kokkos::ALL, 0);
}

Values write_values(Vector& vector) {
  return Kokkos::subview(vector.getLocalViewDevice(Tpetra::Access::ReadWrite), Kokkos::ALL, 0);
}

double local_dot(Index count, const double* a, const double* b) {
  // Blocks with partial sums of their own vectorise on the host; a plain reduction does not.
  constexpr Index block = runs_on_host ? 1024 : 1;
  return local_sum(
      "dot", (count + block - 1) / block, KOKKOS_LAMBDA(Index item, double& sum) {
        const Index end = (item + 1) * block < count ? (item + 1) * block : count;
        double part = 0;
        AMPOTIS_SIMD_SUM(part)
        for (Index i = item * block; i < end; ++i) part += a[i] * b[i];
        sum += part;
      });
}

double norm(const Communicator& comm, const ConstValues& x) {
  return std::sqrt(comm.sum(local_dot(static_cast<Index>(x.size()), x.data(), x.data())));
}

void combine(const Values& result, double a, const ConstValues& x, double b, const ConstValues& y) {
  // Unless told, the compiler will not vectorise where the result is one of the terms.
  constexpr Index block = runs_on_host ? 1024 : 1;
  const auto count = static_cast<Index>(result.size());
  for_each(
      "combine", (count + block - 1) / block, KOKKOS_LAMBDA(Index item) {
        const Index end = (item + 1) * block < count ? (item + 1) * block : count;
        const double first = a, second = b;
        AMPOTIS_SIMD
        for (Index i = item * block; i < end; ++i) result(i) = first * x(i) + second * y(i);
      });
}

}  // namespace ampotis::detail
