// Runs an example deck without output. The benchmark's target defines AMPOTIS_INPUTS.
#pragma once

#include "benchmarks/discarded_fields.hpp"
#include "run_deck.hpp"

namespace ampotis::detail {

/// `deck` lies under inputs/. Throws if the run does not converge.
inline Summary run_example(const std::string& deck, const std::vector<std::string>& settings) {
  Log log;
  Timers timers;
  Summary summary;
  Context context{Communicator(MPI_COMM_WORLD), log, timers, summary};
  DiscardedFields fields;
  const SolveReport report = solve_deck(
      load_deck(std::filesystem::path(AMPOTIS_INPUTS) / deck, settings), context, fields);
  if (!report.converged) throw std::runtime_error(deck + ": " + report.failure);
  return summary;
}

}  // namespace ampotis::detail
