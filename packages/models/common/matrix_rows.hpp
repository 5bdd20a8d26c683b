// What the Matrix problems share: vectors that are divided among the ranks by rows.
#pragma once

#include <ampotis/core/detail/matrices.hpp>
#include <ampotis/models/model.hpp>

namespace ampotis::detail {

/// An even division of the rows of `matrix`, unless a run that needs `bytes` cannot fit in memory.
Teuchos::RCP<const Map> map_for(const SparseInput& matrix, double bytes, const Communicator& comm);

/// This rank's rows, for a FieldWriter.
Patch patch_of_rows(const Map& map, std::vector<double> values);

/// Replaces `vector` by the variable `name` of the stored solution, if the run starts from one.
void take_stored_rows(const Context& context, const std::string& name, Vector& vector);

}  // namespace ampotis::detail
