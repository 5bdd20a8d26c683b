#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/common/time_steps.hpp>

namespace ampotis::detail {

void TimeSteps::declare(Schema& deck, Runs runs) {
  deck.list("Time", "Without it the run is steady.", [&](Schema& time) {
    time.add("End", end, positive, "s", "The run starts at 0.");
    time.add("Steps", steps, at_least(1), "", "Of equal length, and by default Backward Euler.");
    if (runs == Runs::transient) return;
    time.add("Period", period, positive, "s",
             "In place of End: asks for the state that repeats with this period.");
    time.add("Levels", levels, between(2, 20000), "", "Steps in a period.");
    time.choose<TimeScheme>("Scheme", scheme,
                            {{"Spectral", TimeScheme::spectral},
                             {"FD4", TimeScheme::fd4},
                             {"BDF2", TimeScheme::bdf2},
                             {"Backward Euler", TimeScheme::backward_euler}},
                            "With Period; a Lubrication transient takes BDF2 too. Spectral and FD4 "
                            "cannot be marched, and give BDF2 with a warning.");
  });
}

void TimeSteps::declare_saving(Schema& output) {
  output.add("Save Every", save_every, at_least(1), "",
             "Steps between saved fields. The first and last states are always saved.");
}

void TimeSteps::check(Log& log) const {
  const auto require = [](bool holds, const char* entry, const char* cause) {
    if (!holds) throw InputError(entry, cause);
  };
  require(!period || !end, "Time/End",
          "give Period for a periodic state, or End for a transient run, but not both");
  require(!period || !steps, "Time/Steps", "goes with End; a Period is divided into Levels");
  require(period || !levels, "Time/Levels", "needs a Period");
  require(!period || levels, "Time/Levels", "is missing; give the number of steps in a period");
  require(end || !steps, "Time/End", "is missing; a transient run needs it");
  require(!end || steps, "Time/Steps", "is missing; a transient run needs it");
  require(period || !second_order(), "Time/Scheme",
          "needs a Period; a transient run takes Backward Euler steps");
  constexpr double bytes_in_summary = 700;
  if (steps) require_memory(bytes_in_summary * *steps, "Time/Steps");
  if (scheme == TimeScheme::spectral || scheme == TimeScheme::fd4) {
    log.warn(
        "Time/Scheme: Spectral and FD4 need later levels, and a free boundary can only be marched "
        "forwards; BDF2 is used instead");
  }
}

}  // namespace ampotis::detail
