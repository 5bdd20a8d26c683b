#include "command_line.hpp"

#include <ampotis/core/detail/deck_values.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <filesystem>

namespace ampotis::detail {

const char* const usage =
    R"(usage: ampotis DECK.xml [--output DIR] [--set "List/Entry=value"]... [--check]
               [--start FILE] [--restart] [--checkpoint-every SECONDS]
       ampotis --parameters [PROBLEM] | --help | --version

Solves the problem in an XML deck, or in a MODFLOW 6 model's mfsim.nam, alone or under mpiexec.

  --output DIR     where solution.nc, summary.json and report.html go (default: results/DECK)
  --set SETTING    overrides an entry, as in "Grid/Cells={340,440}"; no value removes it
  --check          validates the deck and estimates the memory, but solves nothing
  --start FILE     starts from a solution.nc or checkpoint.nc, of any grid and settings
  --restart        goes on from DIR/checkpoint.nc, on any number of ranks
  --checkpoint-every SECONDS
                   the time between checkpoints (default: 600); SIGTERM writes one and stops
  --parameters     lists the deck entries of one problem, or of all

Exit status: 0 solved, 2 bad input, 3 not converged or no solution, 1 anything else.
)";

CommandLine parse_command_line(const std::vector<std::string>& arguments) {
  using Action = CommandLine::Action;
  const auto only = [](Action action) {
    CommandLine line;
    line.action = action;
    return line;
  };
  CommandLine line;
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const std::string& argument = arguments[k];
    const std::string flag = argument.substr(0, argument.find('='));
    const auto value = [&] {
      if (flag != argument) return argument.substr(flag.size() + 1);
      if (++k == arguments.size()) throw InputError(flag, "needs a value");
      return arguments[k];
    };
    if (flag == "--output") {
      line.output = value();
    } else if (flag == "--set") {
      line.settings.push_back(value());
    } else if (flag == "--start") {
      line.start = value();
      if (line.start.empty()) throw InputError(flag, "needs a file");
    } else if (flag == "--checkpoint-every") {
      line.checkpoint_seconds = read_number(value(), false, positive, flag);
    } else if (argument == "--restart") {
      line.restart = true;
    } else if (argument == "--check") {
      line.action = Action::check;
    } else if (argument == "--parameters") {
      line.action = Action::parameters;
    } else if (argument == "--help" || argument == "-h") {
      return only(Action::help);
    } else if (argument == "--version") {
      return only(Action::version);
    } else if (flag.rfind("--kokkos-", 0) == 0) {
      continue;
    } else if (flag.rfind('-', 0) == 0) {
      throw InputError(
          argument, "unknown option; " + suggest(flag, {"--output", "--set", "--check", "--start",
                                                        "--restart", "--checkpoint-every",
                                                        "--parameters", "--help", "--version"}));
    } else if (!line.subject.empty()) {
      throw InputError(argument,
                       "unexpected after \"" + line.subject + "\"; quote what has spaces");
    } else {
      line.subject = argument;
    }
  }
  if (line.subject.empty() && line.action != Action::parameters) {
    throw InputError("", "no deck is given; see ampotis --help");
  }
  if (line.output.empty()) line.output = "results" / std::filesystem::path(line.subject).stem();
  return line;
}

}  // namespace ampotis::detail
