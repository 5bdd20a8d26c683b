#pragma once

namespace ampotis::detail {

/// Whether SIGTERM, SIGUSR1 or SIGINT has come. They end the program at once until the first call,
/// that is, until the run has shown that it can write a checkpoint. So does a second SIGINT.
bool stop_signal_has_come();

}  // namespace ampotis::detail
