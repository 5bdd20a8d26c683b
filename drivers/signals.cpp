#include "signals.hpp"

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace ampotis::detail {
namespace {

std::atomic<bool> signalled = false;

bool catch_stop_signals() {
  for (const int number : {SIGTERM, SIGUSR1, SIGHUP, SIGINT}) {
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;  // As shells arrange for jobs in the background.
    action.sa_handler = [](int /*number*/) { signalled = true; };
    // SIGTERM often comes twice: from the batch system, and from mpiexec.
    action.sa_flags = number == SIGINT ? SA_RESTART | SA_RESETHAND : SA_RESTART;
    sigaction(number, &action, nullptr);
  }
  return true;
}

}  // namespace

bool stop_signal_has_come() {
  [[maybe_unused]] static const bool catching = catch_stop_signals();
  return signalled;
}

}  // namespace ampotis::detail
