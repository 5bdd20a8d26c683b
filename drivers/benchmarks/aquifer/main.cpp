// Times the pumped paraboloid and the porous medium front, and prints Markdown tables.
#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/text.hpp>
#include <iostream>

#include "benchmarks/example_run.hpp"
#include "runtime.hpp"

namespace ampotis::detail {
namespace {

const char* const usage = R"(usage: benchmark_aquifer [scaling | baseline | porous] [N] [DAYS]
  scaling   the paraboloid at N / 4, N / 2 and N: time and memory for each unknown
  baseline  the paraboloid at N: the default beside diagonally scaled CG
  porous    the front at m = 32 on N cells, in each formulation
N is 400 for the paraboloid and 100 for the front, and DAYS is 7. With no argument all three run.
)";

struct Run {
  SolveReport report;
  double seconds;  ///< With set-up.
  double first_unknowns;
  double unknown_steps;  ///< The unknowns of all steps together.
};

Run run(const std::string& deck, const std::vector<std::string>& settings) {
  const Summary summary = run_example(deck, settings);
  SolveReport report;
  report.nonlinear_iterations = static_cast<int>(summary.number("iterations/nonlinear"));
  report.linear_iterations = static_cast<long long>(summary.number("iterations/linear"));
  Run result{report, summary.number("seconds/solve"), summary.number("steps/0/unknowns"), 0};
  for (const Summary& step : summary.at("steps").children()) {
    result.unknown_steps += step.number("unknowns");
  }
  return result;
}

Run paraboloid(int n, int days, const std::string& preconditioner = "Automatic") {
  const double edge = 1000 + 500.0 / n;
  const std::string range = format("{%.17g,%.17g}", -edge, edge);
  return run("aquifer/paraboloid.xml",
             {concat("Grid/Cells={", 2 * n + 1, ",", 2 * n + 1, "}"), "Grid/X Range=" + range,
              "Grid/Y Range=" + range, concat("Time/Steps=", days),
              concat("Time/End=", 86400 * days), "Solver/Preconditioner=" + preconditioner});
}

void scaling(const Log& out, int finest, int days) {
  out.line(
      "| N | Unknowns | Newton | CG | Seconds | Microseconds an unknown and step | Peak bytes an "
      "unknown |");
  out.line("|---|---|---|---|---|---|---|");
  for (const int n : {finest / 4, finest / 2, finest}) {
    const Run result = paraboloid(n, days);
    out.line(format("| %d | %.0f | %d | %lld | %.2f | %.1f | %.0f |", n, result.first_unknowns,
                    result.report.nonlinear_iterations, result.report.linear_iterations,
                    result.seconds, 1e6 * result.seconds / result.unknown_steps,
                    Communicator(MPI_COMM_WORLD).sum(peak_memory()) / result.first_unknowns));
  }
}

/// A row for each run, with its time relative to the first one's.
void compare(const Log& out, const std::string& heading, const std::vector<std::string>& names,
             const std::function<Run(const std::string&)>& solve) {
  out.line("| " + heading + " | Newton | Linear | Seconds | Relative |\n|---|---|---|---|---|");
  double first = 0;
  for (const std::string& name : names) {
    const Run result = solve(name);
    if (first == 0) first = result.seconds;
    out.line(format("| %s | %d | %lld | %.3f | %.1f |", name.c_str(),
                    result.report.nonlinear_iterations, result.report.linear_iterations,
                    result.seconds, result.seconds / first));
  }
}

void porous(const Log& out, int cells) {
  const auto fastest_of_three = [&](const std::string& method) {
    const auto once = [&] {
      return run("porous_medium/front.xml", {"Physics/Exponent=32", "Solver/Method=" + method,
                                             concat("Grid/Cells={", cells, "}")});
    };
    Run best = once();
    for (int repeat = 0; repeat < 2; ++repeat)
      best.seconds = std::min(best.seconds, once().seconds);
    return best;
  };
  compare(out, "Method",
          {"Right Jacobi-Newton", "Left Jacobi-Newton", "Inexact Jacobi-Newton", "Tau Formulation",
           "V Formulation", "U Formulation"},
          fastest_of_three);
}

int benchmark(const std::vector<std::string>& arguments) {
  const Log out(Communicator(MPI_COMM_WORLD).is_root() ? &std::cout : nullptr, nullptr);
  const auto number = [&](std::size_t place, int otherwise) {
    return place < arguments.size() ? std::stoi(arguments[place]) : otherwise;
  };
  bool known = false;
  const auto wanted = [&](const char* part) {
    if (!arguments.empty() && arguments[0] != part) return false;
    if (std::exchange(known, true)) out.line("");
    return true;
  };
  if (wanted("scaling")) scaling(out, number(1, 400), number(2, 7));
  if (wanted("baseline")) {
    compare(out, "Preconditioner", {"Automatic", "Diagonal"},
            [&](const std::string& preconditioner) {
              return paraboloid(number(1, 400), number(2, 7), preconditioner);
            });
  }
  if (wanted("porous")) porous(out, number(1, 100));
  if (!known) out.line(usage);
  return known ? 0 : 2;
}

}  // namespace
}  // namespace ampotis::detail

int main(int argc, char** argv) {
  const ampotis::detail::Runtime runtime(argc, argv);
  try {
    return ampotis::detail::benchmark({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
