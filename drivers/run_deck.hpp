// The one way through: deck, options, model, results.
#pragma once

#include <ampotis/core/detail/deck.hpp>
#include <ampotis/models/model.hpp>
#include <filesystem>

namespace ampotis::detail {

/// A deck with the folder that its paths start from.
struct Deck {
  DeckNode root;
  std::filesystem::path folder;
};

inline constexpr const char* program_name = "Ampotis " AMPOTIS_VERSION;

/// How a run that writes files begins, shows its progress and may end.
struct RunOptions {
  std::filesystem::path start;  ///< A stored solution or checkpoint.
  bool restart = false;         ///< Goes on from the folder's checkpoint, if there is one.
  double checkpoint_seconds = 600;
  /// Asked whenever a checkpoint could be written.
  std::function<bool()> told_to_stop;
  std::ostream* progress = nullptr;
  Monitor::Style progress_style = Monitor::Style::plain_lines;
};

/// Ends a run that was told to stop, once its checkpoint is written.
struct Stopped : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Reads `file` and applies settings of the form "Grid/Cells={10,10}". Throws InputError.
Deck load_deck(const std::filesystem::path& file, const std::vector<std::string>& settings = {});

/// Binds the deck's top-level entries through `declare`, and reads them. Throws InputError.
void read_deck(const Deck& deck, const Schema::Declare& declare);

/// Validates and solves nothing. Like the next two, it is collective, and the InputError that it
/// throws names the deck's file and line.
ProblemSize check_deck(const Deck& deck, Context& context);

/// Solves, fills the context's summary and hands the fields to `fields`.
SolveReport solve_deck(const Deck& deck, Context& context, FieldWriter& fields);

/// Solves, and writes the results into `folder`.
SolveReport run_deck(const Deck& deck, Context& context, const std::filesystem::path& folder,
                     const RunOptions& options = {});

/// The options of `problem`, or of all problems if it is empty, as Markdown.
std::string parameter_reference(const std::string& problem);

}  // namespace ampotis::detail
