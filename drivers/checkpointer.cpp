#include "checkpointer.hpp"

#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/checkpoint_writer.hpp>
#include <ampotis/io/summary_json.hpp>
#include <set>

namespace ampotis::detail {
namespace {

std::string squeezed(std::string text) {
  text.erase(std::remove_if(text.begin(), text.end(), [](unsigned char c) { return c <= ' '; }),
             text.end());
  return lower_case(text);
}

// A line "path=value" for each entry that a restart must leave as it was.
void list_binding_entries(const DeckNode& list, const std::string& path, std::string& lines) {
  for (const DeckNode& node : list.children) {
    const std::string inner = path + node.name;
    const bool may_change = same_name(path, "Solver/") ? !same_name(node.name, "Method")
                                                       : same_name(inner, "Output/Report");
    if (may_change) continue;
    if (!node.is_list) lines += inner + "=" + squeezed(node.value) + "\n";
    list_binding_entries(node, inner + "/", lines);
  }
}

std::string binding_entries(const Deck& deck) {
  std::string lines;
  list_binding_entries(deck.root, "", lines);
  return lines;
}

void require_entries_among(const std::string& entries, const std::string& others) {
  std::set<std::string> known;
  for (const std::string& line : split(others, '\n')) known.insert(squeezed(line));
  for (const std::string& line : split(entries, '\n')) {
    if (known.count(squeezed(line)) > 0) continue;
    throw InputError(line.substr(0, line.find('=')),
                     "is not as in the run that wrote the checkpoint. Use that run's deck and "
                     "settings with --restart, or give the checkpoint to --start");
  }
}

}  // namespace

Checkpointer::Checkpointer(std::filesystem::path file, const RunOptions& options, Contents contents,
                           NetcdfWriter& results, const Context& context)
    : file_(std::move(file)),
      options_(options),
      contents_(std::move(contents)),
      results_(results),
      context_(context) {}

void Checkpointer::offer(const Describe& describe) {
  enum Need { none, due, stop };
  const bool is_due = since_last_.seconds() >= options_.checkpoint_seconds;
  const bool must_stop = options_.told_to_stop && options_.told_to_stop();
  const auto need = static_cast<int>(context_.comm.max(must_stop ? stop : is_due ? due : none));
  if (need == none) return;
  const std::string failure = write(describe, need == stop);
  if (need == stop) {
    if (!failure.empty()) throw std::runtime_error("stopped by a signal, and " + failure);
    throw Stopped(concat("stopped by a signal. The state is in ", file_.string(),
                         "; add --restart to the same command to go on"));
  }
  const std::string warning = failure + "; the run goes on without this checkpoint";
  const std::vector<std::string>& given = context_.log.warnings();
  if (!failure.empty() && std::count(given.begin(), given.end(), warning) == 0)
    context_.log.warn(warning);
  since_last_ = Stopwatch();
}

std::string Checkpointer::write(const Describe& describe, bool ends) {
  const Timers::Scope scope(context_.timers, NetcdfWriter::timer);
  CheckpointWriter writer(file_, results_, ends, context_.comm);
  describe(writer);
  writer.note("deck", binding_entries(contents_.deck));
  writer.note("summary", context_.comm.is_root() ? to_json(contents_.summary()) : "");
  std::string failure = writer.finish(contents_.problem, program_name);
  has_written_ = has_written_ || failure.empty();
  return failure;
}

std::unique_ptr<StoredFile> open_start(const std::filesystem::path& checkpoint,
                                       const RunOptions& options, const Deck& deck,
                                       const std::string& problem, Context& context) {
  std::error_code ignored;
  const bool is_there = context.comm.any(is_regular_file(checkpoint, ignored));
  if (options.restart && !is_there) {
    context.log.warn("there is no " + checkpoint.string() + ", so the run starts anew");
  } else if (is_there && !options.restart && !equivalent(checkpoint, options.start, ignored)) {
    context.log.warn("the run starts anew, though --restart could go on from " +
                     checkpoint.string());
  }
  const bool resumes = options.restart && is_there;
  const std::filesystem::path file = resumes ? checkpoint : options.start;
  if (file.empty()) return nullptr;
  std::unique_ptr<StoredFile> start;
  context.comm.together([&] {
    start = std::make_unique<StoredFile>(file, resumes);
    if (start->problem() != problem)
      start->refuse(concat("its Problem is ", start->problem(), ", not ", problem));
    if (!resumes) return;
    require_entries_among(binding_entries(deck), start->note("deck"));
    require_entries_among(start->note("deck"), binding_entries(deck));
  });
  context.log.line((resumes ? "Going on from " : "Starting from ") + file.string());
  return start;
}

}  // namespace ampotis::detail
