// Runs decks inside the tests, the way the program does, and keeps the fields in memory.
#pragma once

#include <map>

#include "run_deck.hpp"

namespace ampotis::detail::support {

using Settings = std::vector<std::string>;

/// A deck made of settings alone, such as {"Problem=Obstacle", "Grid/Cells={8,8}"}.
Deck deck_of(const Settings& settings);
/// A deck under inputs/.
Deck example(const std::string& name, const Settings& settings = {});
Settings operator+(Settings first, const Settings& second);

/// What a run gave. Every rank has the whole fields.
struct Solution {
  SolveReport report;
  Summary summary;
  std::vector<std::string> warnings;
  Lattice points;
  std::vector<double> times;
  std::map<std::string, std::vector<std::vector<double>>> slices;

  /// Slice `index` of a variable along time or harmonics; the last by default.
  [[nodiscard]] const std::vector<double>& field(const std::string& name, int index = -1) const;
};

Solution solve(const Deck& deck, MPI_Comm comm = MPI_COMM_WORLD);
/// Solves `first` into files, and then `deck` with `--start` and that solution.nc.
Solution solve_from(const Deck& first, const Deck& deck);
/// Solves on one rank until the model's `offers`-th offer of a checkpoint, stops as on SIGTERM, and
/// goes on with `--restart` on all ranks. Throws if the first run ends before that.
Solution solve_interrupted(const Deck& deck, int offers);
/// The message of the InputError that solving throws, or "accepted".
std::string refusal(const Deck& deck);

/// Passes over points where both are NaN; infinite where only one is.
double largest_difference(const std::vector<double>& a, const std::vector<double>& b);

/// A folder of this rank's own, removed with the object.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Returns the file's path.
  [[nodiscard]] std::string write(const std::string& name, const std::string& text) const;

 private:
  std::filesystem::path path_;
};

}  // namespace ampotis::detail::support
