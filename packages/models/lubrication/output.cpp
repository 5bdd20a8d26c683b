#include <ampotis/models/common/transient_run.hpp>
#include <ampotis/models/lubrication/output.hpp>
#include <ampotis/models/lubrication/results.hpp>

namespace ampotis::detail::lubrication {

std::vector<OutputField> output_fields(const Mesh& mesh, const Film& film, const Pair& state) {
  return {
      {{"pressure", "Pa", "pressure above the cavitation pressure"}, state.p},
      {{"void_fraction", "1", "share of the gap without liquid"}, void_fraction(mesh, film, state)},
      {{"film", "m", "gap between the surfaces"}, mesh.lines.owned(film.thickness.node)}};
}

Patch node_patch(const Mesh& mesh, const ConstValues& values) {
  return {mesh.lines.box(), to_host(values)};
}

Probes node_probes(const Mesh& mesh, const OutputOptions& options, Log& log) {
  const Patch everywhere{mesh.lines.box(), std::vector<double>(mesh.lines.size(), 0.0)};
  return {options.probes, mesh.grid, mesh.nodes, everywhere, mesh.comm(), log};
}

void save_fields(const Mesh& mesh, const Film& film, const Pair& state, FieldWriter& fields,
                 Axis axis, int index) {
  for (const auto& [variable, values] : output_fields(mesh, film, state)) {
    fields.write(variable, node_patch(mesh, values), axis, index);
  }
}

void write_probes(const Mesh& mesh, const Film& film, const Pair& state,
                  const OutputOptions& options, Context& context) {
  if (options.probes.empty()) return;
  const Probes probes = node_probes(mesh, options, context.log);
  for (const auto& [variable, values] : output_fields(mesh, film, state)) {
    const std::vector<double> samples = probes.sample(node_patch(mesh, values));
    for (std::size_t k = 0; k < samples.size(); ++k) {
      context.summary["probes"][options.probes[k].name][variable.name] = samples[k];
    }
  }
}

void store_state(const Mesh& mesh, const Pair& state, StateWriter& writer) {
  writer.field("pressure", mesh.nodes, node_patch(mesh, state.p));
  writer.field("void_fraction", mesh.nodes, node_patch(mesh, state.r));
}

Values stored_field(const Mesh& mesh, const StoredRun& start, const std::string& name) {
  std::vector<double> values;
  mesh.comm().together([&] {
    values =
        start.sample(name, mesh.nodes.part(mesh.lines.box()), starting_level(start, "pressure"));
  });
  return to_device(name, values);
}

Pair stored_state(const Mesh& mesh, const StoredRun& start) {
  return {stored_field(mesh, start, "pressure"), stored_field(mesh, start, "void_fraction")};
}

}  // namespace ampotis::detail::lubrication
