// When checkpoints are written, and what a run takes back from one.
#pragma once

#include <ampotis/io/netcdf_writer.hpp>
#include <ampotis/io/stored_file.hpp>

#include "run_deck.hpp"

namespace ampotis::detail {

/// Writes a checkpoint when its time has come, and a last one when the run is told to stop.
class Checkpointer final : public Checkpoints {
 public:
  /// What a checkpoint holds besides the model's state and the snapshots.
  struct Contents {
    std::string problem;
    const Deck& deck;
    std::function<Summary()> summary;
  };

  Checkpointer(std::filesystem::path file, const RunOptions& options, Contents contents,
               NetcdfWriter& results, const Context& context);

  void offer(const Describe& describe) override;
  [[nodiscard]] bool has_written() const { return has_written_; }

 private:
  std::string write(const Describe& describe, bool ends);

  std::filesystem::path file_;
  const RunOptions& options_;
  Contents contents_;
  NetcdfWriter& results_;
  const Context& context_;
  Stopwatch since_last_;
  bool has_written_ = false;
};

/// The checkpoint or the file to start from, as the options say; null if there is neither.
/// Collective. Throws InputError if it does not go with the deck.
std::unique_ptr<StoredFile> open_start(const std::filesystem::path& checkpoint,
                                       const RunOptions& options, const Deck& deck,
                                       const std::string& problem, Context& context);

}  // namespace ampotis::detail
