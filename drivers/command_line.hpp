#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ampotis::detail {

struct CommandLine {
  enum class Action { solve, check, parameters, help, version };

  Action action = Action::solve;
  std::string subject;  ///< The deck, or the problem whose parameters are wanted.
  std::string output;   ///< By default results/ and the deck's name.
  std::vector<std::string> settings;
  std::string start;
  bool restart = false;
  std::optional<double> checkpoint_seconds;
};

/// Throws InputError. Kokkos' own --kokkos-... flags are passed over.
CommandLine parse_command_line(const std::vector<std::string>& arguments);

extern const char* const usage;

}  // namespace ampotis::detail
