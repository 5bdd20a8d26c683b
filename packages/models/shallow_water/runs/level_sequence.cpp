#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/shallow_water/basin/stored_flow.hpp>
#include <ampotis/models/shallow_water/runs/periodic.hpp>
#include <ampotis/spacetime/detail/harmonics.hpp>
#include <ampotis/spacetime/detail/periodic_solver.hpp>
#include <utility>

namespace ampotis::detail::shallow_water {
namespace {

constexpr int fewest_levels = 5;
constexpr int most_levels = 257;

// How many levels the solution asks for, from the decay of its harmonics. The last two are judged,
// since a symmetric tide has only the odd ones.
int levels_needed(const std::vector<double>& amplitudes, double tolerance) {
  const int last = static_cast<int>(amplitudes.size()) - 1;
  const double largest = *std::max_element(amplitudes.begin(), amplitudes.end());
  const double tail = std::max(amplitudes[last], last > 2 ? 0.3 * amplitudes[last - 1] : 0);
  if (tail <= tolerance * largest) return 2 * last + 1;
  const double decay = std::log(std::min(tail / largest, 0.9)) / (last - 1);
  // Quadratic friction makes the decay slower than this guess, so each round adds at least half.
  const int wanted = 1 + static_cast<int>(std::ceil(std::log(tolerance) / decay));
  return 2 * std::clamp(wanted, last + std::max(2, last / 2), 3 * last) + 1;
}

// The fewest levels whose series also gives the boundary values between them, so that no harmonic
// of the forcing is mistaken for a lower one.
int levels_for_forcing(const Basin& basin) {
  const std::vector<double> table = basin.sample_openings(basin.layout(most_levels));
  const std::size_t count = table.size() / most_levels;
  int highest = 0;
  for (std::size_t opening = 0; opening < count; opening += 1 + count / 16) {
    std::vector<double> series(most_levels);
    for (std::size_t k = 0; k < series.size(); ++k) series[k] = table[k * count + opening];
    const std::vector<std::complex<double>> c = FourierSeries::through(series).c;
    double largest = 0;
    for (int k = 0; k < static_cast<int>(c.size()); ++k) {
      largest = std::max(largest, std::abs(c[k]));
      if (std::abs(c[k]) > basin.options.time.harmonic_tolerance * largest + 1e-12)
        highest = std::max(highest, k);
    }
  }
  return std::clamp(2 * static_cast<int>(basin.ranks.all.max(highest)) + 3, fewest_levels,
                    most_levels);
}

// The same for the ground, by its series' error at one odd moment.
bool resolves_ground(const Basin& basin, int levels) {
  if (!basin.options.physics.ground_motion.varies_in_time()) return true;
  const SpaceTimeLayout layout = basin.layout(levels);
  const Values samples = basin.sample_ground(layout);
  constexpr double moment = 0.3819;
  const Values error = basin.load_at(moment * layout.levels().period).ground;
  const Index slots = basin.block.slots();
  for (int k = 0; k < layout.levels().modes(); ++k) {
    const Harmonic term = harmonic_of(layout, {samples.data(), slots, slots}, k);
    combine(error, 1, error, -std::cos(2 * pi * k * moment), term.cosine);
    combine(error, 1, error, -std::sin(2 * pi * k * moment), term.sine);
  }
  return norm(basin.ranks.all, error) <=
         basin.options.time.harmonic_tolerance * norm(basin.ranks.all, samples) / std::sqrt(levels);
}

/// Newton's method on ever more levels, each solve starting from the one before.
class LevelSequence {
 public:
  LevelSequence(const Basin& basin, Context& context, const Observer& observer)
      : basin_(basin), context_(context), observer_(observer) {}

  PeriodicResult run() {
    const TimeOptions& time = basin_.options.time;
    time.period && !time.levels ? add_harmonics() : work_up_to(time.levels.value_or(1));
    result_.modes = solver_->mode_records();
    add_earlier_iterations(result_.report);
    return std::move(result_);
  }

 private:
  [[nodiscard]] double tolerance() const {
    return basin_.options.solver.tolerance.value_or(PeriodicSettings().tolerance);
  }
  [[nodiscard]] bool is_nested() const {
    return basin_.options.solver.preconditioner == Preconditioner::nested;
  }

  [[nodiscard]] Sweeping sweeping() const {
    const Sweeping asked = basin_.options.solver.sweeping;
    const bool is_left_out =
        basin_.options.is_steady() || (is_nested() && asked == Sweeping::if_slow);
    return is_left_out ? Sweeping::never : asked;
  }

  void add_earlier_iterations(SolveReport& report) const {
    if (!context_.resumes()) return;
    report.nonlinear_iterations += context_.start->report().nonlinear_iterations;
    report.linear_iterations += context_.start->report().linear_iterations;
  }

  void offer_checkpoint(const ConstValues& state, SolveReport so_far) const {
    context_.checkpoints.offer([&](StateWriter& writer) {
      store_levels(basin_, result_.flow->layout(), state, result_.flow->ground(), writer);
      add_earlier_iterations(so_far);
      writer.report(so_far);
    });
  }

  [[nodiscard]] int first_levels() const {
    if (context_.resumes()) return static_cast<int>(context_.start->times().size());
    int levels = levels_for_forcing(basin_);
    while (levels < most_levels && !resolves_ground(basin_, levels)) levels = 2 * levels - 1;
    return levels;
  }

  void add_harmonics() {
    int levels = std::min(first_levels(), most_levels);
    const double harmonic_tolerance = basin_.options.time.harmonic_tolerance;
    const double rough = std::max(tolerance(), 0.01 * harmonic_tolerance);
    for (int done = 0; levels > done;) {
      solve_on(done = levels, 0, rough);
      if (!result_.report.converged) return;
      levels = std::min(most_levels, levels_needed(largest_amplitudes(*result_.flow, result_.state),
                                                   harmonic_tolerance));
    }
    if (result_.report.residual > tolerance()) solve_on(levels, 0, tolerance());
  }

  // The early steps, which only the lowest harmonics take part in, run on a third of the levels, or
  // a ninth. The nested preconditioner keeps to its paper, which has no such thing.
  void work_up_to(int levels) {
    std::vector<int> stages;
    const bool staged = !is_nested() && context_.start == nullptr;
    for (int count = levels / 3; staged && count >= std::max(9, basin_.parts.t); count /= 3)
      stages.insert(stages.begin(), count | 1);
    double accuracy = 1e-3;
    for (const int count : stages) {
      solve_on(count, levels, std::max(accuracy, tolerance()));
      if (!result_.report.converged) break;
      const std::vector<double> amplitudes = largest_amplitudes(*result_.flow, result_.state);
      // With three times the harmonics, what is left out is about the cube of what it is now.
      accuracy = std::min(
          accuracy, std::pow(amplitudes.back() /
                                 (*std::max_element(amplitudes.begin(), amplitudes.end()) + 1e-300),
                             3));
    }
    solve_on(levels, 0, tolerance());
  }

  void solve_on(int levels, int stand_in_for, double accuracy) {
    const Timers::Scope scope(context_.timers, "set up");
    if (solver_ || stand_in_for > 0) context_.log.line(concat("On ", levels, " levels:"));
    auto flow = std::make_unique<PeriodicFlow>(basin_, levels, stand_in_for);
    PeriodicSettings settings = basin_.options.solver.newton;
    settings.tolerance = accuracy;
    settings.continuation = stand_in_for == 0;
    settings.eager_modes = is_nested();
    settings.sweeping = sweeping();
    if (observer_)
      settings.observer = [this](const ConstValues& state) { observer_(*result_.flow, state); };
    const std::string imbalance = flow->filling().imbalance;
    if (!imbalance.empty()) settings.maximum_iterations = 0;
    auto solver = std::make_unique<PeriodicSolver>(*flow, settings, context_.log, context_.timers);
    solver->on_pause([this](const ConstValues& state, const SolveReport& so_far) {
      offer_checkpoint(state, so_far);
    });
    if (solver_) solver->take_over(*solver_);
    solver_ = std::move(solver);
    std::optional<ConstValues> guess;
    // A last iterate that was merely cut short is still the best there is.
    if (result_.flow && (result_.report.converged ||
                         result_.report.nonlinear_iterations >= settings.maximum_iterations)) {
      const Values resampled =
          resample_levels(result_.flow->layout(), result_.state, flow->layout());
      flow->complete_guess(resampled);
      guess = resampled;
    } else if (!result_.flow && context_.start != nullptr) {
      const Values stored = load_levels(basin_, *context_.start, flow->layout());
      flow->complete_guess(stored);
      guess = stored;
    }
    result_.flow = std::move(flow);
    result_.state = solver_->state();
    result_.report = solver_->solve(std::exchange(guess, std::nullopt));
    if (!result_.report.converged && !imbalance.empty()) result_.report.failure = imbalance;
  }

  const Basin& basin_;
  Context& context_;
  const Observer& observer_;
  PeriodicResult result_;
  std::unique_ptr<PeriodicSolver> solver_;
};

}  // namespace

PeriodicResult solve_by_newton(const Basin& basin, Context& context, const Observer& observer) {
  return LevelSequence(basin, context, observer).run();
}

}  // namespace ampotis::detail::shallow_water
