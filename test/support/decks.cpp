#include "support/decks.hpp"

#include <ampotis/core/error.hpp>
#include <ampotis/io/deck_reader.hpp>
#include <ampotis/io/staged_file.hpp>
#include <ampotis/io/stored_file.hpp>
#include <cmath>

namespace ampotis::detail::support {
namespace {

class MemoryWriter final : public FieldWriter {
 public:
  MemoryWriter(Solution& solution, Communicator comm)
      : solution_(solution), comm_(std::move(comm)) {}

  void set_grid(const Lattice& points, int /*dimension*/) override { solution_.points = points; }
  void set_length(int entries) override { solution_.points = {0, 0, 1, 1, entries, 1}; }

  int add_time(double time) override {
    solution_.times.push_back(time);
    return static_cast<int>(solution_.times.size()) - 1;
  }

  void write(const Variable& variable, const Patch& patch, Axis /*axis*/, int index) override {
    std::vector<std::vector<double>>& slices = solution_.slices[variable.name];
    slices.resize(std::max<std::size_t>(slices.size(), index + 1));
    slices[index] = assemble(solution_.points.box(), comm_.all_gather(std::vector<Box>{patch.box}),
                             comm_.all_gather(patch.values));
  }

 private:
  Solution& solution_;
  Communicator comm_;
};

/// A folder that all ranks know, removed once they are all done with it.
class SharedFolder {
 public:
  SharedFolder() { world.broadcast(name_); }
  SharedFolder(const SharedFolder&) = delete;
  SharedFolder& operator=(const SharedFolder&) = delete;
  ~SharedFolder() { world.barrier(); }

  [[nodiscard]] std::filesystem::path path() const { return name_; }

  const Communicator world{MPI_COMM_WORLD};

 private:
  ScratchFolder own_;
  std::string name_ = own_.path();
};

Solution solve_into(const std::filesystem::path& folder, const Deck& deck,
                    const RunOptions& options, MPI_Comm comm) {
  Solution solution;
  Log log;
  Timers timers;
  Context context{Communicator(comm), log, timers, solution.summary};
  solution.report = run_deck(deck, context, folder, options);
  solution.warnings = log.warnings();
  const StoredFile file(folder / "solution.nc", false);
  solution.points = file.grid();
  solution.times = file.times();
  file.for_each_slice([&](const Variable& variable, const std::vector<double>& slice, Axis /*axis*/,
                          int /*index*/) { solution.slices[variable.name].push_back(slice); });
  return solution;
}

}  // namespace

Deck deck_of(const Settings& settings) {
  Deck deck;
  deck.root.origin = "deck";
  for (const std::string& setting : settings) apply_setting(deck.root, setting);
  return deck;
}

Deck example(const std::string& name, const Settings& settings) {
  return load_deck(std::filesystem::path(AMPOTIS_INPUTS) / name, settings);
}

Settings operator+(Settings first, const Settings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

const std::vector<double>& Solution::field(const std::string& name, int index) const {
  return index < 0 ? slices.at(name).back() : slices.at(name).at(index);
}

Solution solve(const Deck& deck, MPI_Comm comm) {
  Solution solution;
  Log log;
  Timers timers;
  Context context{Communicator(comm), log, timers, solution.summary};
  MemoryWriter fields(solution, context.comm);
  solution.report = solve_deck(deck, context, fields);
  solution.warnings = log.warnings();
  return solution;
}

Solution solve_from(const Deck& first, const Deck& deck) {
  const SharedFolder folder;
  solve_into(folder.path() / "first", first, {}, MPI_COMM_WORLD);
  RunOptions options;
  options.start = folder.path() / "first/solution.nc";
  return solve_into(folder.path(), deck, options, MPI_COMM_WORLD);
}

Solution solve_interrupted(const Deck& deck, int offers) {
  const SharedFolder folder;
  folder.world.together([&] {
    if (!folder.world.is_root()) return;
    RunOptions options;
    options.told_to_stop = [&] { return --offers == 0; };
    try {
      solve_into(folder.path(), deck, options, MPI_COMM_SELF);
    } catch (const Stopped&) {
      return;
    }
    throw std::runtime_error("the run ended before it could be stopped");
  });
  RunOptions options;
  options.restart = true;
  return solve_into(folder.path(), deck, options, MPI_COMM_WORLD);
}

std::string refusal(const Deck& deck) {
  try {
    solve(deck);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  if (a.size() != b.size() || a.empty()) return HUGE_VAL;
  double largest = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    if (std::isnan(a[k]) != std::isnan(b[k])) return HUGE_VAL;
    if (!std::isnan(a[k])) largest = std::max(largest, std::abs(a[k] - b[k]));
  }
  return largest;
}

ScratchFolder::ScratchFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "ampotis-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::write(const std::string& name, const std::string& text) const {
  const StagedFile file(path_ / name);
  file.write(text);
  file.commit();
  return path_ / name;
}

}  // namespace ampotis::detail::support
