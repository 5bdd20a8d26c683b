#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/common/matrix_rows.hpp>

namespace ampotis::detail {
namespace {

Box own_rows(const Map& map) {
  const auto count = static_cast<int>(local_count(map));
  const int first = count > 0 ? static_cast<int>(global_index(map, 0)) : 0;
  return {first, first + count, 0, 1};
}

}  // namespace

Teuchos::RCP<const Map> map_for(const SparseInput& matrix, double bytes, const Communicator& comm) {
  require_memory(bytes, matrix.entry);
  return make_even_map(comm, matrix.rows);
}

Patch patch_of_rows(const Map& map, std::vector<double> values) {
  return {own_rows(map), std::move(values)};
}

void take_stored_rows(const Context& context, const std::string& name, Vector& vector) {
  if (context.start == nullptr) return;
  const Teuchos::RCP<const Map> map = map_of(vector);
  std::vector<double> values;
  context.comm.together([&] {
    const Lattice rows = context.start->points(name);
    if (rows.nx != global_count(*map)) {
      throw InputError("--start", concat("the stored solution has ", rows.nx,
                                         " rows, and the system ", global_count(*map)));
    }
    values = context.start->sample(name, rows.part(own_rows(*map)));
  });
  Kokkos::deep_copy(write_values(vector), HostSpan<const double>(values.data(), values.size()));
}

}  // namespace ampotis::detail
