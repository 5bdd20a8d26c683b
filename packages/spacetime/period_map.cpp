// Marches while that converges fast, and then extrapolates in rounds. A round that stalls is
// followed by a pause of plain marching from its best point, longer each time, so that
// marching's own convergence is never lost.
#include <ampotis/core/detail/monitor.hpp>
#include <ampotis/core/detail/newton.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/spacetime/detail/period_map_history.hpp>
#include <ampotis/spacetime/period_map.hpp>

namespace ampotis::detail {
namespace {

constexpr double fast_ratio = 0.25;  // Of successive changes; extrapolation gains nothing below.
constexpr double crawling_ratio = 0.9;
constexpr int round_patience = 15;  // Periods without progress that end a round.
constexpr int most_idle_rounds = 5;
constexpr double wild_growth = 10;     // Of the residual, beyond which a point is not built on.
constexpr double steady_share = 1e-3;  // Within which successive changes count as the same.
constexpr double longest_leap = 1e5;   // In periods.

/// (a - from) . (b - from)
double agreement(const Communicator& comm, const ConstValues& from, const ConstValues& a,
                 const ConstValues& b) {
  return comm.sum(local_sum(
      "agreement of steps", static_cast<Index>(from.size()),
      KOKKOS_LAMBDA(Index i, double& sum) { sum += (a(i) - from(i)) * (b(i) - from(i)); }));
}

int history_capacity(const PeriodMapOptions& options, const Communicator& comm, Index size) {
  if (options.memory > 0) return options.memory;
  const double point_bytes = 2 * sizeof(double) * comm.max(static_cast<double>(size));
  return static_cast<int>(std::clamp(512e6 / std::max(point_bytes, 1.0), 8.0, 200.0));
}

/// NOX's residual is the change over a period, and its step leads to the next start.
class PeriodIteration final : public NewtonProblem {
 public:
  PeriodIteration(PeriodMap& map, const Vector& state, const PeriodMapOptions& options)
      : map_(map),
        options_(options),
        comm_(communicator_of(*map_of(state))),
        end_(make_vector(map_of(state))),
        next_(make_vector(map_of(state))),
        best_start_(work_array("best start")),
        safe_end_(work_array("safe end")),
        last_change_(work_array("last change")),
        scratch_(work_array("candidate")),
        history_(comm_, history_capacity(options, comm_, static_cast<Index>(safe_end_.size()))) {}

  void residual(const Vector& start, Vector& f) override {
    const SolveReport period = map_.advance(start, *end_);
    ++report_.periods;
    report_.nonlinear_iterations += period.nonlinear_iterations;
    report_.linear_iterations += period.linear_iterations;
    combine(write_values(f), 1, read_values(*end_), -1, read_values(start));
    change_ = norm(comm_, read_values(f));
    size_ = std::max(
        {options_.least_size, norm(comm_, read_values(start)), norm(comm_, read_values(*end_))});
    advanced_ = period.converged && std::isfinite(change_ + size_);
    if (advanced_) {
      report_.residual = map_.residual(start, *end_).value_or(change_ > 0 ? change_ / size_ : 0);
      return;
    }
    report_.residual = HUGE_VAL;
    obstacle_ = period.converged ? "the state is not finite" : period.failure;
    Kokkos::deep_copy(write_values(f), 0.0);  // Or NOX would end before `judge` could go back.
  }

  Verdict judge(const NewtonIterate& iterate) override {
    const bool extrapolated = std::exchange(extrapolated_, false);
    if (!advanced_) return extrapolated && pause() ? Verdict::go_on : Verdict::failed;
    trace_.add(report_.residual);
    report_residual(report_.residual, options_.tolerance);
    if (options_.monitor) options_.monitor(report_.periods, report_.residual, *end_);
    if (change_ < 0.99 * least_change_) {
      least_change_ = change_;
      size_at_best_ = size_;
      Kokkos::deep_copy(best_start_, read_values(iterate.x));
    }
    Kokkos::deep_copy(write_values(*next_), read_values(*end_));
    if (phase_ == Phase::round) return extrapolate(iterate.x);
    if (repeats()) return Verdict::converged;
    if (options_.method == PeriodMapOptions::Method::marching) return Verdict::go_on;
    Kokkos::deep_copy(safe_end_, read_values(*end_));
    return phase_ == Phase::opening ? open(iterate.x) : march_on(iterate);
  }

  bool direction(const Vector& start, const Vector& /*f*/, Vector& step) override {
    combine(write_values(step), 1, read_values(*next_), -1, read_values(start));
    return true;
  }

  /// Adding the step would round a state on the edge of the admissible ones off it.
  void advance(const Vector& /*start*/, const Vector& /*step*/, double /*length*/,
               Vector& next) override {
    Kokkos::deep_copy(write_values(next), read_values(*next_));
  }

  /// Goes back to the best start if NOX ended at a much worse one, and says how it ended.
  PeriodMapReport finish(Vector& state, NewtonStop stop) {
    report_.converged = stop == NewtonStop::converged;
    if (report_.converged) return report_;
    const bool blocked = !advanced_ && stop == NewtonStop::rejected && !stalled();
    if (!blocked && (report_.drifts || !advanced_ || change_ > 2 * least_change_)) {
      Kokkos::deep_copy(write_values(state), best_start_);
      residual(state, *next_);
    }
    report_.failure = blocked ? concat("in period ", report_.periods, ", ", obstacle_) : excuse();
    return report_;
  }

 private:
  enum class Phase { opening, round, pause };

  struct Round {
    double least = HUGE_VAL;  ///< Of the residuals in the history, corrected or not.
    double mark = HUGE_VAL;   ///< The last of them that counted as progress.
    int periods = 0, deadline = round_patience;
    double expected = HUGE_VAL;  ///< Of the next residual.
    double surprise = 1;         ///< A running mean of the residual over that expected.
    double curvature = 0.1;      ///< Relative to the size of the state.
  };

  [[nodiscard]] Values work_array(const char* label) const {
    return zeros<double>(label, static_cast<Index>(read_values(*end_).size()));
  }
  [[nodiscard]] bool stalled() const { return idle_rounds_ >= most_idle_rounds; }
  /// Until extrapolation has brought the change well down, marching may be the better way.
  [[nodiscard]] bool proven() const { return least_change_ < 0.01 * first_change_; }

  /// A drifting state that has been carried far must not pass by its size alone.
  [[nodiscard]] bool repeats() const {
    return report_.residual <= options_.tolerance && size_ <= 2 * size_at_best_;
  }

  [[nodiscard]] std::string excuse() const {
    const std::string change = format("%.2g of itself in a period", report_.residual);
    if (report_.drifts) {
      return "there is no periodic state: the state drifts by " + change +
             ", however long it goes on; something that is conserved is not in balance";
    }
    return concat("after ", report_.periods, " periods the state still changes by ", change,
                  stalled() ? ", and that has stopped falling. It may repeat only over several "
                              "periods, or never; try more damping, shorter steps or a looser "
                              "tolerance"
                            : "; allow more periods");
  }

  /// Marches until that has twice been slow, or once very slow, and has some way to go.
  Verdict open(const Vector& start) {
    const double ratio = change_ / std::exchange(previous_change_, change_);
    slow_periods_ += ratio > crawling_ratio ? 2 : ratio > fast_ratio ? 1 : 0;
    if (slow_periods_ < 2 || ratio <= fast_ratio ||
        report_.residual * ratio * ratio <= options_.tolerance) {
      history_.add(read_values(start), read_values(*end_));
      return Verdict::go_on;
    }
    first_change_ = change_before_round_ = change_;
    return begin_round(start);
  }

  Verdict begin_round(const Vector& start) {
    phase_ = Phase::round;
    round_ = {};
    return extrapolate(start);
  }

  Verdict extrapolate(const Vector& start) {
    const bool corrected = may_correct_ && map_.correct(start, *next_);
    if (corrected != std::exchange(corrected_, corrected)) {
      history_.clear();  // Its points are those of another map.
      round_ = {};
    }
    const double found = history_.add(read_values(start), read_values(*next_));
    // A corrected residual estimates the distance to the periodic state, which a slow mode hides.
    const bool still_far = found > 100 * options_.tolerance * size_ && found < 0.5 * round_.least;
    if (repeats() && !still_far) return Verdict::converged;

    if (found < round_.least) {
      round_.least = found;
      Kokkos::deep_copy(safe_end_, read_values(*end_));
    }
    ++round_.periods;
    adapt_curvature(found);
    // At first, slow gains lead somewhere only if the map is as good as linear.
    if (found < (proven() || round_.surprise < 1.4 ? 0.98 : 0.5) * round_.mark) {
      round_.mark = found;
      // The more a round has learnt, the longer the plateau that it is allowed.
      round_.deadline = round_.periods + std::max(round_patience, round_.periods / 2);
    } else if (round_.periods >= round_.deadline) {
      return pause() ? Verdict::go_on : Verdict::failed;
    }
    const int base = found > wild_growth * round_.least ? history_.best() : history_.size() - 1;
    const double noise = 1e-6 * history_.residual_norm(base) + 1e-14 * size_;
    round_.expected = history_.extrapolate(base, {noise, round_.curvature / size_}, scratch_);
    if (corrected && !refines(read_values(start), found)) {
      round_.expected = HUGE_VAL;
    } else {
      Kokkos::deep_copy(write_values(*next_), scratch_);
    }
    return admit_next();
  }

  /// A corrected step, of this length, aims at the answer. An extrapolation that turns it round or
  /// cuts it short rests on points beyond some kink of the map.
  [[nodiscard]] bool refines(const ConstValues& start, double length) const {
    const double along = agreement(comm_, start, read_values(*next_), scratch_);
    return along > 0.4 * length * length;
  }

  /// As in Levenberg and Marquardt's method, a point that belies the linear model raises the doubt.
  void adapt_curvature(double found) {
    if (round_.expected == HUGE_VAL) return;
    const double surprise = found / round_.expected;
    round_.surprise += 0.25 * (std::min(surprise, 4.0) - round_.surprise);
    if (surprise > 2) round_.curvature *= std::min(2 * surprise, 30.0);
    if (surprise < 1.3) round_.curvature /= 3;
    round_.curvature = std::max(1e-10, std::min(round_.curvature, size_ / round_.least));
  }

  Verdict admit_next() {
    map_.project(*end_, *next_);
    extrapolated_ = true;
    return Verdict::go_on;
  }

  /// Ends a round, and goes back to its best point. False if rounds no longer get anywhere.
  bool pause() {
    const bool gained = least_change_ < 0.9 * change_before_round_;
    change_before_round_ = least_change_;
    idle_rounds_ = gained ? 0 : idle_rounds_ + 1;
    if (!gained) may_correct_ = !may_correct_;  // The correction may be what misleads.
    phase_ = Phase::pause;
    pause_left_ = pause_length_ = std::clamp((proven() ? 2 : 4) * pause_length_, 4, 256);
    leap_ = 1;
    history_.clear();
    Kokkos::deep_copy(write_values(*next_), safe_end_);
    Kokkos::deep_copy(last_change_, 0.0);
    return !stalled();
  }

  /// A change that stays the same gives Anderson's method nothing to go by. Ever longer leaps along
  /// it either find where it ends, as when a pond spills, or show that it does not.
  Verdict march_on(const NewtonIterate& iterate) {
    combine(last_change_, 1, read_values(iterate.f), -1, last_change_);
    const bool steady = norm(comm_, last_change_) <= steady_share * change_;
    Kokkos::deep_copy(last_change_, read_values(iterate.f));
    if (leap_ == 1) change_before_leaps_ = change_;
    if (steady && std::abs(change_ / change_before_leaps_ - 1) < 0.5) {
      report_.drifts = leap_ >= longest_leap;
      if (report_.drifts) return Verdict::failed;
      leap_ *= 10;
      pause_left_ = std::max(pause_left_, round_patience);
      combine(write_values(*next_), 1, read_values(*end_), leap_, last_change_);
      Kokkos::deep_copy(last_change_, 0.0);
      return admit_next();
    }
    return --pause_left_ > 0 ? Verdict::go_on : begin_round(iterate.x);
  }

  PeriodMap& map_;
  const PeriodMapOptions& options_;
  Communicator comm_;
  Teuchos::RCP<Vector> end_, next_;
  Values best_start_;
  Values safe_end_;  ///< Where marching goes on if extrapolation fails.
  Values last_change_, scratch_;
  PeriodMapHistory history_;
  Trace trace_{"Period map"};
  PeriodMapReport report_;

  // The last period.
  bool advanced_ = false;
  std::string obstacle_;  ///< Why it failed.
  double change_ = 0, size_ = 0;

  Phase phase_ = Phase::opening;
  bool extrapolated_ = false;  ///< Whether the next start is no period's end.
  double least_change_ = HUGE_VAL, previous_change_ = HUGE_VAL, size_at_best_ = 0;
  int slow_periods_ = 0;
  double first_change_ = 0;  ///< When the first round began.

  Round round_;
  bool may_correct_ = true, corrected_ = false;
  double change_before_round_ = HUGE_VAL;
  int idle_rounds_ = 0;

  int pause_length_ = 1, pause_left_ = 0;
  double leap_ = 1, change_before_leaps_ = 0;
};

void check_period_map(const Vector& state, const PeriodMapOptions& options) {
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    throw InputError("tolerance", concat("must lie between 0 and 1, but is ", options.tolerance));
  }
  if (!(options.least_size >= 0 && std::isfinite(options.least_size))) {
    throw InputError("least_size", "must be finite and not negative");
  }
  if (options.maximum_periods < 1) throw InputError("maximum_periods", "must be at least 1");
  if (options.memory < 0) throw InputError("memory", "must not be negative");
  if (!std::isfinite(norm(communicator_of(*map_of(state)), read_values(state)))) {
    throw InputError("state", "must be finite");
  }
}

}  // namespace
}  // namespace ampotis::detail

namespace ampotis {

PeriodMapReport solve_period_map(PeriodMap& map, Vector& state, const PeriodMapOptions& options) {
  detail::check_period_map(state, options);
  detail::PeriodIteration iteration(map, state, options);
  const detail::NewtonResult result = detail::solve_newton(
      iteration, state, {options.maximum_periods - 1, detail::LineSearch::full_step});
  return iteration.finish(state, result.stop);
}

}  // namespace ampotis
