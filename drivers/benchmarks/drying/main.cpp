// Times periodic states with drying against plain marching, and prints a Markdown table.
#include <ampotis/core/detail/text.hpp>
#include <iostream>

#include "benchmarks/example_run.hpp"
#include "runtime.hpp"

namespace ampotis::detail {
namespace {

void compare(const Log& out, const char* name, const std::string& deck,
             std::vector<std::string> settings) {
  const Summary solver = run_example(deck, settings);
  settings.insert(settings.end(), {"Solver/Method=Marching", "Solver/Maximum Periods=20000"});
  const Summary marching = run_example(deck, settings);
  const double seconds = solver.number("seconds/solve"), plain = marching.number("seconds/solve");
  const double periods = solver.number("results/periods");
  const double steps = periods * solver.number("levels");
  out.line(format("| %s | %.0f | %.0f in %.2f s | %.0f in %.2f s | %.2f | %.2f |", name,
                  solver.number("results/water_cells"), periods, seconds,
                  marching.number("results/periods"), plain, plain / seconds,
                  1e6 * seconds / (steps * solver.number("results/water_cells"))));
}

}  // namespace
}  // namespace ampotis::detail

int main(int argc, char** argv) {
  using namespace ampotis::detail;
  const Runtime runtime(argc, argv);
  const Log out(Communicator(MPI_COMM_WORLD).is_root() ? &std::cout : nullptr, nullptr);
  // Arguments are settings for all runs, such as Solver/Tolerance=1e-4.
  const std::vector<std::string> settings(argv + 1, argv + argc);
  try {
    out.line(
        "| Case | Cells | Periods, default | Periods, marching | Speed-up | µs a cell and step |");
    out.line("|---|---|---|---|---|---|");
    compare(out, "The weakly damped cove", "shallow_water/cove.xml", settings);
    compare(out, "The estuary with flats", "shallow_water/flats.xml", settings);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
