#include <dlfcn.h>
#include <unistd.h>

#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/output_folder.hpp>
#include <csignal>
#include <iostream>

#include "command_line.hpp"
#include "failure.hpp"
#include "run_deck.hpp"
#include "runtime.hpp"
#include "signals.hpp"

namespace ampotis::detail {
namespace {

enum ExitStatus { solved = 0, other_failure = 1, bad_input = 2, not_converged = 3 };

constexpr const char* out_of_memory = "out of memory; --check estimates the need";

void survive_failed_writes() {
  std::signal(SIGPIPE, SIG_IGN);  // The results matter more than the log.
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on the size of files then acts like a full disk.
  // HDF5, under NetCDF, crashes at exit on a file that it failed to close.
  if (void* const skip_clean_up = dlsym(RTLD_DEFAULT, "H5dont_atexit"))
    reinterpret_cast<int (*)()>(skip_clean_up)();
}

RunOptions options_of(const CommandLine& line, const Communicator& comm) {
  RunOptions options;
  options.start = line.start;
  options.restart = line.restart;
  options.checkpoint_seconds = line.checkpoint_seconds.value_or(options.checkpoint_seconds);
  options.told_to_stop = stop_signal_has_come;
  if (comm.is_root()) options.progress = &std::cout;
  // Open MPI makes a terminal of the standard output even when the job's log is a file.
  if (isatty(STDOUT_FILENO) != 0 && isatty(STDERR_FILENO) != 0)
    options.progress_style = Monitor::Style::status_line;
  return options;
}

ExitStatus act(const CommandLine& line, const Communicator& comm) {
  using Action = CommandLine::Action;
  Log log = comm.is_root() ? Log(&std::cout, &std::cerr) : Log();
  if (line.action != Action::solve && line.action != Action::check) {
    log.line(trim(line.action == Action::help      ? usage
                  : line.action == Action::version ? "ampotis " AMPOTIS_VERSION
                                                   : parameter_reference(line.subject)));
    return solved;
  }
  Timers timers;
  Summary summary;
  Context context{comm, log, timers, summary};
  find_memory_limit(comm);
  Deck deck;
  comm.together([&] { deck = load_deck(line.subject, line.settings); });
  if (line.action == Action::check) {
    const ProblemSize size = check_deck(deck, context);
    log.line(format("%s is valid: %lld unknowns, about %.2f GB of memory", line.subject.c_str(),
                    size.unknowns, size.bytes / 1e9));
    return solved;
  }
  const SolveReport report = run_deck(deck, context, line.output, options_of(line, comm));
  log.line("\n" + timers.table() + "\n");
  const std::filesystem::path page = std::filesystem::path(line.output) / OutputFolder::report;
  if (comm.is_root() && exists(page)) log.line("Report: " + page.string());
  if (report.converged) {
    log.line(format("Converged, with residual %.2e. Results are in %s", report.residual,
                    line.output.c_str()));
    return solved;
  }
  if (comm.is_root()) {
    std::cerr << concat("ampotis: ", line.subject, ": not converged: ", report.failure,
                        "\nThe last state is in ", line.output, ", marked as not converged.\n");
  }
  return not_converged;
}

ExitStatus run(const std::vector<std::string>& arguments) {
  const Communicator world(MPI_COMM_WORLD);
  const Communicator meeting = world.split(0);
  const auto fail = [&](ExitStatus status, const std::string& message) {
    announce_failure(message, status, meeting);
    return status;
  };
  try {
    return act(parse_command_line(arguments), world);
  } catch (const InputError& error) {
    return fail(bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return fail(other_failure, out_of_memory);
  } catch (const std::exception& error) {
    const std::string cause = error.what();
    const bool lacks_memory = cause.rfind("Kokkos failed to allocate", 0) == 0;
    return fail(other_failure, lacks_memory ? out_of_memory : cause);
  } catch (...) {
    return fail(other_failure, "a library failed without saying why");
  }
}

}  // namespace
}  // namespace ampotis::detail

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): run catches them.
  ampotis::detail::survive_failed_writes();
  const ampotis::detail::Runtime runtime(argc, argv);
  return ampotis::detail::run({argv + 1, argv + argc});
}
