#pragma once

#include <ampotis/core/detail/checkpoint.hpp>
#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/core/detail/field_writer.hpp>
#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/monitor.hpp>
#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/detail/schema.hpp>
#include <ampotis/core/detail/summary.hpp>
#include <ampotis/core/report.hpp>

namespace ampotis::detail {

/// What a model works with. Only the root's log and summary are kept.
struct Context {
  Communicator comm;
  Log& log;
  Timers& timers;
  Summary& summary;
  Checkpoints& checkpoints = Checkpoints::never();
  const StoredRun* start = nullptr;  ///< What the run starts from, if not from the deck alone.

  [[nodiscard]] bool resumes() const { return start != nullptr && start->resumes(); }
};

struct ProblemSize {
  long long unknowns = 0;
  double bytes = 0;  ///< An estimate of the memory that the solve needs, over all ranks.
  /// What it cannot do without, where that is much less. The run is refused if this does not fit.
  std::optional<double> least_bytes = std::nullopt;
};

/// A kind of problem. The three steps are called in order, on all ranks.
class Model {
 public:
  virtual ~Model() = default;

  /// Binds the model's options to the top list of the deck.
  virtual void declare(Schema& deck) = 0;
  /// Puts the fields on the grid and checks all that can be checked without solving.
  virtual ProblemSize prepare(Context& context) = 0;
  /// Solves, and writes the fields and its part of the summary, converged or not.
  virtual SolveReport solve(Context& context, FieldWriter& fields) = 0;

  /// Whether the model uses Context::start; the driver refuses a start otherwise. It is asked after
  /// the deck is read.
  [[nodiscard]] virtual bool takes_start() const { return false; }
};

/// A line in the table of models. Each folder under models/ defines, in its model.cpp and in a
/// namespace named after the folder, `ModelEntry entry()`; the build lists the folders.
struct ModelEntry {
  std::string problem;  ///< The deck's `Problem`.
  std::string kind;     ///< The deck's `Kind`, where several models share a `Problem`.
  std::unique_ptr<Model> (*make)();
};

std::vector<ModelEntry> model_table();

}  // namespace ampotis::detail
