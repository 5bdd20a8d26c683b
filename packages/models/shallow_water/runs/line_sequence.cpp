#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/runs/line_sequence.hpp>
#include <ampotis/models/shallow_water/runs/spectrum_size.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// Newton's method goes on until what it leaves, as a level, is this part of the accuracy.
constexpr double iteration_share = 0.35;
/// Single precision allows little less than the first. The second serves for a first guess.
constexpr double finest_tolerance = 1e-5, rough_tolerance = 0.02;
/// With fewer times the lines, two solutions would share too much of their error.
constexpr double least_line_ratio = 2.2;

/// The error is taken to fall as the lines to the minus this. Among the first hundred it can fall
/// slowly, while friction's highest overtides are missing.
double order_in_lines(int lines) {
  return std::clamp(0.65 + 0.25 * std::log(lines / 150.0), 0.65, 1.0);
}

std::string advice_at(double residual) {
  if (residual < 3 * finest_tolerance)
    return "That is the limit of rounding: raise Solver/Accuracy or Solver/Tolerance.";
  return "Allow more iterations if the residual was still falling. Else raise Physics/Minimum "
         "Depth "
         "well above the lowest spring tide, raise Physics/Eddy Damping or the friction, or set "
         "Physics/Advection = false.";
}

}  // namespace

LineSequence::LineSequence(const Basin& basin, const TideLines& tide, Goal goal,
                           const CoarseCorrection& correction, Context& context,
                           Checkpoints::Describe describe_rest)
    : basin_(basin),
      tide_(tide),
      accuracy_(goal.accuracy),
      correction_(correction),
      context_(context),
      flow_(basin, context.timers),
      solver_(flow_,
              {basin.options.solver.newton.maximum_iterations, basin.options.solver.newton.restart},
              context.log, context.timers),
      sampler_(basin, tide.reported_lines(), goal.most_cells),
      norm_of_a_metre_(
          norm(context.comm, slice(basin.coefficients.weights(), 0, basin.block.slots()))) {
  const Lattice cells = basin.domain.grid().cells();
  for (const auto [i, j] : sampler_.cells()) sampled_points_.push_back({cells.x(i), cells.y(j)});
  solver_.on_pause([this, rest = std::move(describe_rest)] {
    context_.checkpoints.offer([&](StateWriter& writer) {
      rest(writer);
      describe(writer);
    });
  });
}

void LineSequence::use_lines(int wanted) {
  const Timers::Scope scope(context_.timers, "choose lines");
  wanted_ = wanted;
  solver_.set_lines(wanted == 0 ? tide_.forced_lines() : tide_.lines(wanted));
  context_.log.line(
      concat("On ", solver_.lines().count(), " lines and ", solver_.lines().samples, " samples:"));
}

void LineSequence::begin() {
  use_lines(0);
  flow_.simplify(true);
  solver_.take_linear_step();
  flow_.simplify(false);
}

SolveReport LineSequence::run() {
  for (;;) {
    SolveReport report = solve_stage();
    if (!report.converged || estimated_error() <= accuracy_) return report;
    if (const int next = next_lines(); next > 0) {
      use_lines(next);
      continue;
    }
    report.converged = false;
    report.failure = format("the constants are good to only about %.2g m. ", estimated_error()) +
                     explain_too_many(basin_, tide_, lines_lacking_.value(), estimated_error()) +
                     ".";
    return report;
  }
}

SolveReport LineSequence::solve_to(double tolerance) {
  SolveReport report = solver_.solve(tolerance);
  iteration_error_ = report.residual * size_in_metres();
  if (std::string dry = flow_.find_dry_cell(solver_.state().data()); !dry.empty()) {
    report.converged = false;
    report.failure = std::move(dry);
  } else if (!report.converged) {
    report.failure += advice_at(report.residual);
  }
  return report;
}

SolveReport LineSequence::solve_stage() {
  line_error_ = HUGE_VAL;
  if (wanted_ == 0) return solve_to(rough_tolerance);
  SolveReport report = solve_to(std::clamp(iteration_share * accuracy_ / size_in_metres(),
                                           finest_tolerance, 0.1 * rough_tolerance));
  if (!report.converged) return report;
  stages_.push_back(sample_constants());
  estimate_error();
  if (std::isfinite(line_error_))
    context_.log.line(format("The level's constants are good to about %.2g m", estimated_error()));
  return report;
}

SolveReport LineSequence::refine(double tolerance) {
  SolveReport report = solve_to(tolerance);
  stages_.back() = sample_constants();
  return report;
}

LevelConstants LineSequence::sample_constants() {
  const Timers::Scope scope(context_.timers, "estimate error");
  LevelConstants constants = sampler_.sample(flow_.rows(), solver_.lines(), solver_.state().data());
  constants.wanted_lines = wanted_;
  return constants;
}

// At worst the errors point the same way, and the change is their difference.
void LineSequence::estimate_error() {
  const Timers::Scope scope(context_.timers, "estimate error");
  const auto earlier = std::find_if(
      stages_.rbegin(), stages_.rend(),
      [&](const LevelConstants& each) { return wanted_ >= least_line_ratio * each.wanted_lines; });
  if (earlier == stages_.rend()) return;
  const bool is_corrected = correction_.improves(wanted_);
  const double change = is_corrected
                            ? difference(correction_.applied(*earlier, sampled_points_),
                                         correction_.applied(stages_.back(), sampled_points_))
                            : difference(*earlier, stages_.back());
  line_error_ = std::hypot(
      change / (std::pow(1.0 * wanted_ / earlier->wanted_lines, order_in_lines(wanted_)) - 1),
      is_corrected ? correction_.error() : 0);
}

double LineSequence::estimated_error() const { return std::hypot(line_error_, iteration_error_); }

int LineSequence::next_lines() {
  if (wanted_ == 0) return first_line_count(tide_);
  const double error = estimated_error();
  const double needed = std::isfinite(error) ? 1.05 * wanted_ * error / accuracy_ : HUGE_VAL;
  const int most = most_fitting_lines(basin_, tide_);
  // The error may well fall faster than is assumed, so it is looked at again on the way. The
  // third leap is short, since a grid with a correction seldom needs much more than the second.
  const double leap = stages_.size() == 2 ? 1.7 : longest_line_leap;
  int next = tide_.rounded(static_cast<int>(std::clamp(needed, wanted_ + 1.0, leap * wanted_)));
  for (const LevelConstants& coarse : correction_.stages()) {
    if (coarse.wanted_lines <= wanted_) continue;
    next = coarse.wanted_lines;
    break;
  }
  if (next <= most && next > wanted_) return next;
  const double lacking = std::isfinite(needed) ? std::max<double>(needed, next) : next;
  if (!correction_.improves(wanted_) && wanted_ < most && lacking < 1.5 * most) return most;
  lines_lacking_ = lacking;
  return 0;
}

void LineSequence::describe(StateWriter& writer) {
  std::vector<double> indices;
  for (const Line& line : solver_.lines().lines)
    indices.insert(indices.end(), line.begin(), line.end());
  writer.number("wanted lines", wanted_);
  writer.numbers("lines", indices);
  for (int column = 0; column < 2 * solver_.lines().count(); ++column)
    store_level(basin_, flow_.rows().level(solver_.state().data(), column), {}, column, writer);
  store_constants("earlier constants", stages_, writer);
  writer.report(solver_.report());
}

void LineSequence::resume(const StoredRun& stored) {
  use_lines(static_cast<int>(stored.number("wanted lines")));
  const std::vector<double> indices = stored.numbers("lines");
  for (int k = 0; k < static_cast<int>(indices.size()) / most_angles; ++k) {
    Line line{};
    std::copy_n(&indices[Index{k} * most_angles], most_angles, line.begin());
    const int now = solver_.lines().find(line);
    for (int part = 0; part < 2 && now >= 0; ++part)
      flow_.rows().set_level(solver_.state().data(), 2 * now + part,
                             load_level(basin_, stored, 2 * k + part, {}));
  }
  stages_ = load_constants("earlier constants", stored);
  // A checkpoint from `refine` has the constants of its own lines too.
  if (!stages_.empty() && stages_.back().wanted_lines == wanted_) stages_.pop_back();
  solver_.report() = stored.report();
}

void LineSequence::write(FieldWriter& fields) {
  const LineSet& lines = solver_.lines();
  context_.summary["unknowns"] = basin_.unknowns * (2 * lines.count() - 1);
  Summary& results = context_.summary["results"];
  const bool is_corrected = correction_.improves(wanted_);
  results["method"] = is_corrected ? "harmonic balance on two grids" : "harmonic balance";
  if (std::isfinite(estimated_error())) results["estimated_error"] = estimated_error();
  results["lines"] = lines.count();
  results["samples"] = lines.samples;
  const bool is_sampled = !stages_.empty() && stages_.back().wanted_lines == wanted_;
  const LevelConstants levels =
      correction_.applied(is_sampled ? stages_.back() : sample_constants(), sampled_points_);
  write_spectrum(flow_, tide_, {lines, solver_.state().data(), levels, correction_}, context_,
                 fields);
}

}  // namespace ampotis::detail::shallow_water
