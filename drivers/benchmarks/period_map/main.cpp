// Times the period-map solver beside plain marching with the same steps and the same tolerance.
#include <ampotis/core/detail/text.hpp>
#include <iostream>

#include "benchmarks/example_run.hpp"
#include "runtime.hpp"

namespace ampotis::detail {
namespace {

struct Case {
  std::string key, description, deck;
  std::vector<std::string> settings;
  int repeats;  ///< The fastest counts.
};

std::vector<Case> cases() {
  const std::string seasons = "aquifer/seasons.xml", squeeze = "lubrication/squeeze_film.xml";
  return {{"slow", "Seasons", seasons, {}, 1},
          {"closed", "Closed basin", "aquifer/closed_basin.xml", {}, 1},
          {"fast", "Seasons, in gravel", seasons, {"Physics/Conductivity=0.05"}, 3},
          {"fast", "Squeeze film", squeeze, {}, 5},
          {"fast", "Whirling journal", "lubrication/whirling_journal.xml", {}, 3},
          {"empty", "Squeeze film, 99% empty", squeeze, {"Physics/Initial Void Fraction=0.99"}, 3}};
}

void compare(const Log& out, const Case& one) {
  struct Timing {
    double seconds = HUGE_VAL, periods = 0, residual = 0;
  };
  const auto time = [&](const std::string& method, Timing& best) {
    std::vector<std::string> settings = one.settings;
    settings.insert(settings.end(),
                    {"Solver/Periodic Method=" + method, "Solver/Maximum Periods=10000"});
    const Summary summary = run_example(one.deck, settings);
    best = {std::min(best.seconds, summary.number("seconds/solve")),
            summary.number("results/periods"), summary.number("residual")};
  };
  Timing direct, marched;
  for (int repeat = 0; repeat < one.repeats; ++repeat) {
    time("Accelerated", direct);
    time("Marching", marched);
  }
  out.line(format("| %s | %.0f | %.1e | %.3f | %.0f | %.1e | %.3f | %.2f |",
                  one.description.c_str(), marched.periods, marched.residual, marched.seconds,
                  direct.periods, direct.residual, direct.seconds,
                  marched.seconds / direct.seconds));
}

int benchmark(const std::string& part) {
  const Log out(Communicator(MPI_COMM_WORLD).is_root() ? &std::cout : nullptr, nullptr);
  std::vector<Case> chosen;
  for (const Case& one : cases()) {
    if (part.empty() || part == one.key) chosen.push_back(one);
  }
  if (chosen.empty()) {
    out.line("usage: benchmark_period_map [slow | closed | fast | empty]");
    return 2;
  }
  out.line(
      "| Case | Marching: periods | residual | seconds | Accelerated: periods | residual | seconds "
      "| Speed-up |\n|---|---|---|---|---|---|---|---|");
  for (const Case& one : chosen) compare(out, one);
  return 0;
}

}  // namespace
}  // namespace ampotis::detail

int main(int argc, char** argv) {
  const ampotis::detail::Runtime runtime(argc, argv);
  try {
    return ampotis::detail::benchmark(argc > 1 ? argv[1] : "");
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
