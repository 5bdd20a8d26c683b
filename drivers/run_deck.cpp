#include "run_deck.hpp"

#include <algorithm>
#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/deck_reader.hpp>
#include <ampotis/io/local_files.hpp>
#include <ampotis/io/netcdf_writer.hpp>
#include <ampotis/io/summary_json.hpp>
#include <ampotis/io/text_file.hpp>

namespace ampotis::detail {
namespace {

// Keeps the models whose `key` is `wanted`, or explains what there is to choose from.
void narrow(std::vector<ModelEntry>& models, std::string ModelEntry::*key, const std::string& entry,
            const std::string& wanted) {
  std::vector<std::string> known;
  std::vector<ModelEntry> kept;
  for (const ModelEntry& model : models) {
    if (same_name(model.*key, wanted)) kept.push_back(model);
    if (std::count(known.begin(), known.end(), model.*key) == 0) known.push_back(model.*key);
  }
  if (kept.empty()) {
    const std::string fault = wanted.empty() ? "is missing; " : "\"" + wanted + "\" is unknown; ";
    throw InputError(entry, fault + suggest(wanted, known));
  }
  models = kept;
}

std::string top_value(const Deck& deck, const std::string& name) {
  const DeckNode* const node = deck.root.child(name);
  return node == nullptr ? "" : node->value;
}

ModelEntry choose_model(const Deck& deck) {
  std::vector<ModelEntry> models = model_table();
  narrow(models, &ModelEntry::problem, "Problem", top_value(deck, "Problem"));
  if (!models.front().kind.empty())
    narrow(models, &ModelEntry::kind, "Kind", top_value(deck, "Kind"));
  return models.front();
}

template <class Work>
auto naming_the_line(const Deck& deck, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError("", deck.root.origin_of(error.entry()) + ": " + error.what());
  }
}

struct PreparedModel {
  std::unique_ptr<Model> model;
  ProblemSize size;
  double seconds = 0;
};

PreparedModel prepare(const Deck& deck, Context& context) {
  PreparedModel prepared;
  context.comm.together([&] {
    const Timers::Scope scope(context.timers, "read input");
    const ModelEntry entry = choose_model(deck);
    prepared.model = entry.make();
    read_deck(deck, [&](Schema& schema) { prepared.model->declare(schema); });
    context.summary["format"] = 1;
    context.summary["version"] = AMPOTIS_VERSION;
    context.summary["problem"] = entry.problem;
    context.summary["converged"] = false;
  });
  const Stopwatch stopwatch;
  const Timers::Scope scope(context.timers, "set up");
  prepared.size = prepared.model->prepare(context);
  prepared.seconds = stopwatch.seconds();
  context.summary["unknowns"] = prepared.size.unknowns;
  return prepared;
}

SolveReport solve(const PreparedModel& prepared, Context& context, FieldWriter& fields) {
  const Stopwatch stopwatch;
  const double written_before = context.timers.seconds(NetcdfWriter::timer);
  SolveReport report = [&] {
    const Timers::Scope scope(context.timers, "other");
    return prepared.model->solve(context, fields);
  }();
  const double writing = context.timers.seconds(NetcdfWriter::timer) - written_before;
  Summary& summary = context.summary;
  summary["converged"] = report.converged;
  if (!report.converged) summary["failure"] = report.failure;
  summary["residual"] = report.residual;
  summary["iterations"]["nonlinear"] = report.nonlinear_iterations;
  summary["iterations"]["linear"] = report.linear_iterations;
  summary["seconds"]["solve"] = prepared.seconds + stopwatch.seconds() - writing;
  summary["ranks"] = context.comm.size();
  summary["peak_memory"]["total"] = context.comm.sum(peak_memory());
  summary["peak_memory"]["largest_rank"] = context.comm.max(peak_memory());
  for (const Timers::Entry& entry : context.timers.entries()) {
    summary["timers"][entry.name] = entry.seconds;
  }
  summary["warnings"] = context.log.warnings();
  return report;
}

}  // namespace

Deck load_deck(const std::filesystem::path& file, const std::vector<std::string>& settings) {
  Deck deck{parse_deck(read_text_file(file), file), file.parent_path()};
  for (const std::string& setting : settings) apply_setting(deck.root, setting);
  return deck;
}

void read_deck(const Deck& deck, const Schema::Declare& declare) {
  std::string read_earlier;
  Schema schema;
  schema.add("Problem", read_earlier, "");
  if (!choose_model(deck).kind.empty()) schema.add("Kind", read_earlier, "");
  declare(schema);
  schema.read(deck.root, LocalFiles(deck.folder));
}

ProblemSize check_deck(const Deck& deck, Context& context) {
  return naming_the_line(deck, [&] { return prepare(deck, context).size; });
}

SolveReport solve_deck(const Deck& deck, Context& context, FieldWriter& fields) {
  return naming_the_line(deck, [&] { return solve(prepare(deck, context), context, fields); });
}

SolveReport run_deck(const Deck& deck, Context& context, const std::filesystem::path& folder,
                     const RunOptions& /*options*/) {
  return naming_the_line(deck, [&] {
    const Stopwatch stopwatch;
    const PreparedModel prepared = prepare(deck, context);
    NetcdfWriter fields(folder / "solution.nc", context.comm, context.timers);
    SolveReport report = solve(prepared, context, fields);
    fields.finish(choose_model(deck).problem, "Ampotis " AMPOTIS_VERSION, report);
    context.summary["seconds"]["total"] = stopwatch.seconds();
    context.comm.together([&] {
      if (context.comm.is_root())
        write_text_file(folder / "summary.json", to_json(context.summary));
    });
    return report;
  });
}

std::string parameter_reference(const std::string& problem) {
  std::vector<ModelEntry> models = model_table();
  if (!problem.empty()) narrow(models, &ModelEntry::problem, "--parameters", problem);
  std::string text =
      "# Parameters\n\nThe output of `ampotis --parameters`. A field is a number, a formula in "
      "`x`, "
      "`y` and `t`, or a sublist with\n`File` and optionally `Variable`, `Scale` and `Offset`. "
      "`NAME` stands for a name of your choice.\n";
  for (const ModelEntry& entry : models) {
    const std::unique_ptr<Model> model = entry.make();
    Schema schema;
    model->declare(schema);
    text += concat("\n## ", entry.problem, entry.kind.empty() ? "" : ", with `Kind` ", entry.kind,
                   "\n\n", schema.reference());
  }
  return text;
}

}  // namespace ampotis::detail
