#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/common/newton_options.hpp>
#include <ampotis/models/common/periodic_cycle.hpp>
#include <ampotis/models/common/periodic_series.hpp>
#include <ampotis/spacetime/detail/time_levels.hpp>

namespace ampotis::detail {

PeriodMapReport PeriodicCycle::find(Vector& state, PeriodMapOptions options) {
  if (context_.resumes()) {
    work_ = context_.start->report();
    periods_ = static_cast<int>(context_.start->number("periods"));
  }
  options.monitor = [&](int /*periods*/, double residual, const Vector& /*end*/) {
    context_.log.line(format("period %d: change %.3e", periods_, residual));
  };
  const Timers::Scope scope(context_.timers, "extrapolation");
  PeriodMapReport report = solve_period_map(*this, state, options);
  report.nonlinear_iterations = work_.nonlinear_iterations;
  report.linear_iterations = work_.linear_iterations;
  context_.summary["results"]["periods"] = periods_;
  if (!report.converged && !report.drifts && complete_) {
    report.failure += " (Solver/Maximum Periods, Solver/Periodic Tolerance, Time/Levels)";
  }
  return report;
}

SolveReport PeriodicCycle::advance(const Vector& start, Vector& end) {
  const Timers::Scope scope(context_.timers, "time steps");
  SolveReport period;
  begin_period(start);
  for (int level = 0; level < time_.count(); ++level) {
    add_step(period, take_step(level));
    if (!period.converged) break;
    context_.checkpoints.offer([&](StateWriter& state) {
      state.number("periods", periods_);
      state.report(work_);
      store(start, state);
    });
  }
  complete_ = period.converged;
  if (complete_) end_period(end);
  add_step(work_, period);
  ++periods_;
  return period;
}

void check_repeats(const Field& field, const Lattice& own_points, double period, Context& context) {
  if (!field.varies_in_time()) return;
  // Times that are no simple fractions of the period stay clear of a switch's jumps.
  double mismatch = 0, swing = 0;
  context.comm.together([&] {
    const std::vector<double> first = field.sample_with_gaps(own_points, 0.0137 * period);
    for (const double share : {0.0137, 0.3821, 0.7193}) {
      const std::vector<double> now = field.sample_with_gaps(own_points, share * period);
      const std::vector<double> later = field.sample_with_gaps(own_points, (1 + share) * period);
      for (std::size_t i = 0; i < now.size(); ++i) {
        mismatch = std::fmax(mismatch, std::abs(later[i] - now[i]));
        swing = std::fmax(swing, std::fmax(std::abs(now[i] - first[i]), 1e-9 * std::abs(now[i])));
      }
    }
  });
  if (context.comm.max(mismatch) <= 0.01 * context.comm.max(swing)) return;
  context.log.warn(concat(field.entry(),
                          " does not repeat after Time/Period; its values from t = 0", " to ",
                          period, " s are taken for every period"));
}

void write_harmonic_fields(const Variable& variable, const std::vector<Values>& levels,
                           const std::function<Patch(const ConstValues&)>& patch,
                           FieldWriter& fields) {
  constexpr int most_harmonics = 4;
  const auto count = static_cast<int>(levels.size());
  const auto size = static_cast<Index>(levels.front().size());
  const auto& [name, units, long_name] = variable;
  for (int k = 0; k <= std::min(most_harmonics, count / 2); ++k) {
    const Values cosine = zeros<double>("cosine part", size),
                 sine = zeros<double>("sine part", size);
    for (int level = 0; level < count; ++level) {
      const std::complex<double> weight = FourierSeries::weight(k, level, count);
      combine(cosine, 1, cosine, weight.real(), levels[level]);
      combine(sine, 1, sine, -weight.imag(), levels[level]);
    }
    Patch amplitude = patch(cosine);
    if (k == 0) {
      fields.write({name + "_mean", units, "mean " + long_name}, amplitude);
      continue;
    }
    Patch phase = patch(sine);
    for (std::size_t i = 0; i < phase.values.size(); ++i) {
      const double a = amplitude.values[i], b = phase.values[i];
      amplitude.values[i] = std::sqrt(a * a + b * b);
      phase.values[i] = phase_in_degrees(a, b);
    }
    fields.write({name + "_amplitude", units, "amplitude of " + long_name}, amplitude,
                 Axis::harmonic, k - 1);
    fields.write({name + "_phase", "degree", "phase lag of " + long_name}, phase, Axis::harmonic,
                 k - 1);
  }
}

}  // namespace ampotis::detail
