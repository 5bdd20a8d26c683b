#include "prepared_model.hpp"

#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/deck_reader.hpp>
#include <ampotis/io/local_files.hpp>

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

void declare_report(Schema& deck, bool& wanted) {
  deck.list("Output", "",
            [&](Schema& output) { output.add("Report", wanted, "Writes report.html."); });
}

DeckReading read_entries(const Deck& deck, const Schema::Declare& declare, Log* log) {
  DeckReading reading;
  std::string read_earlier;
  Schema schema;
  schema.add("Problem", read_earlier, "");
  if (!choose_model(deck).kind.empty()) schema.add("Kind", read_earlier, "");
  declare(schema);
  declare_report(schema, reading.writes_report);
  const LocalFiles files(deck.folder, log);
  schema.read(deck.root, files);
  reading.settings = schema.settings(deck.root);
  reading.probes = schema.points();
  reading.coordinate_system = files.coordinate_system();
  return reading;
}

}  // namespace

Deck load_deck(const std::filesystem::path& file, const std::vector<std::string>& settings) {
  Deck deck{read_deck_file(file), file.parent_path()};
  for (const std::string& setting : settings) apply_setting(deck.root, setting);
  return deck;
}

void read_deck(const Deck& deck, const Schema::Declare& declare) {
  read_entries(deck, declare, nullptr);
}

PreparedModel::PreparedModel(const Deck& deck, Context& context) {
  context.comm.together([&] {
    const Timers::Scope scope(context.timers, "read input");
    const ModelEntry entry = choose_model(deck);
    problem = entry.problem;
    model = entry.make();
    reading = read_entries(
        deck, [&](Schema& schema) { model->declare(schema); }, &context.log);
  });
  context.summary["format"] = 1;
  context.summary["version"] = AMPOTIS_VERSION;
  context.summary["problem"] = problem;
  context.summary["converged"] = false;
}

void PreparedModel::prepare(Context& context) {
  const Stopwatch stopwatch;
  const Timers::Scope scope(context.timers, "set up");
  size = model->prepare(context);
  seconds = stopwatch.seconds();
  context.summary["unknowns"] = size.unknowns;
  require_memory(size.least_bytes.value_or(size.bytes), "");
  if (size.bytes <= memory_limit()) return;
  context.log.warn(format("the run may come to need %.1f GB of memory, but may use only %.1f GB",
                          size.bytes / 1e9, memory_limit() / 1e9));
}

std::string parameter_reference(const std::string& problem) {
  std::vector<ModelEntry> models = model_table();
  if (!problem.empty()) narrow(models, &ModelEntry::problem, "--parameters", problem);
  std::string text =
      "# Parameters\n\nThe output of `ampotis --parameters`. A field is a number, a formula in "
      "`x`, `y` and `t`, or a sublist with\n`File` and optionally `Variable`, `Scale`, `Offset` "
      "and `Largest Gap`. "
      "`NAME` stands for a name of your choice.\n";
  for (const ModelEntry& entry : models) {
    const std::unique_ptr<Model> model = entry.make();
    Schema schema;
    model->declare(schema);
    bool writes_report = true;
    declare_report(schema, writes_report);
    text += concat("\n## ", entry.problem, entry.kind.empty() ? "" : ", with `Kind` ", entry.kind,
                   "\n\n", schema.reference());
  }
  return text;
}

}  // namespace ampotis::detail
