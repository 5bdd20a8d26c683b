// A film's fields and probes, as the results and the checkpoints hold them. Calls are collective.
#pragma once

#include <ampotis/models/lubrication/reynolds.hpp>
#include <ampotis/models/model.hpp>

namespace ampotis::detail::lubrication {

struct OutputField {
  Variable variable;
  Values values;  ///< At the owned nodes.
};
/// Pressure, void fraction and gap.
std::vector<OutputField> output_fields(const Mesh& mesh, const Film& film, const Pair& state);
Patch node_patch(const Mesh& mesh, const ConstValues& values);
Probes node_probes(const Mesh& mesh, const OutputOptions& options, Log& log);

void save_fields(const Mesh& mesh, const Film& film, const Pair& state, FieldWriter& fields,
                 Axis axis, int index);
void write_probes(const Mesh& mesh, const Film& film, const Pair& state,
                  const OutputOptions& options, Context& context);

void store_state(const Mesh& mesh, const Pair& state, StateWriter& writer);
Values stored_field(const Mesh& mesh, const StoredRun& start, const std::string& name);
Pair stored_state(const Mesh& mesh, const StoredRun& start);

}  // namespace ampotis::detail::lubrication
