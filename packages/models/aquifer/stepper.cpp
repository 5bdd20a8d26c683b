#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/aquifer/ponds.hpp>
#include <ampotis/models/aquifer/stepper.hpp>
#include <ampotis/models/common/newton_options.hpp>
#include <cfloat>

namespace ampotis::detail::aquifer {
namespace {

constexpr int most_halvings = 12;

void assign(Vector& to, const Vector& from) {
  Kokkos::deep_copy(write_values(to), read_values(from));
}

/// The water that would have to move to turn one thickness into the other [m3].
double distance(const Ground& ground, const Vector& from, const Vector& to) {
  const ConstValues a = read_values(from), b = read_values(to), porosity = ground.porosity;
  const double own = local_sum(
      "distance between states", ground.mesh.size(),
      KOKKOS_LAMBDA(Index i, double& sum) { sum += porosity(i) * fabs(a(i) - b(i)); });
  return ground.mesh.cell_area() * ground.mesh.comm().sum(own);
}

/// A place in a part of the aquifer that gains water and has no Level boundary to lose it by.
std::optional<Point> find_filling_part(const Ground& ground, const Forcing& forcing) {
  const Index count = ground.mesh.size();
  const Parts parts(ground);
  const ConstValues spread = forcing.spread, wells = forcing.wells, closed = parts.closed();
  const Values gain = zeros<double>("gain", count);
  for_each(
      "gains", count, KOKKOS_LAMBDA(Index i) {
        gain(i) = spread(i) + wells(i) - 1e-11 * (fabs(spread(i)) + fabs(wells(i)));
      });
  parts.sum(gain);
  for_each(
      "mark filling parts", count,
      KOKKOS_LAMBDA(Index i) { gain(i) = gain(i) > 0 ? closed(i) : 0; });
  return parts.first_marked(gain);
}

std::string during(TimeSpan span) {
  return concat("between t = ", span.begin, " s and t = ", span.end, " s");
}

}  // namespace

Stepper::Stepper(const Ground& ground, TimeSpan first)
    : ground_(ground),
      forcing_(ground),
      scheme_(ground.options.face_thickness == FaceThickness::mean ? make_mean_scheme(ground)
                                                                   : make_upwind_scheme(ground)),
      current_(make_vector(ground.mesh.map())),
      next_(make_vector(ground.mesh.map())) {
  forcing_.set_time(first);
}

SchemeResult Stepper::solve(double dt, Step& step) {
  SchemeResult result = scheme_->solve(forcing_, dt, *current_, *next_);
  const double residual_so_far = step.report.residual;
  add_step(step.report, result.report);
  if (!result.report.converged) {
    if (result.shorter_step_may_help) step.report.residual = residual_so_far;
    return result;
  }
  const double volume = ground_.volume(*next_);
  step.budget += Budget(ground_, forcing_, dt, result, volume - step.volume);
  step.volume = volume;
  step.length += dt;
  step.unknowns = result.unknowns;
  step.hamming_distances = result.report.hamming_distances;
  ++step.parts;
  if (step.asked.size() > 0) {
    combine(step.asked, 1, step.asked, dt, forcing_.spread);
    combine(step.asked, 1, step.asked, dt, forcing_.wells);
    combine(step.shortfall, 1, step.shortfall, 1, result.shortfall);
  }
  return result;
}

bool Stepper::advance_in_parts(TimeSpan span, int halvings, Step& step) {
  forcing_.set_time(span);
  assign(*next_, *current_);
  const SchemeResult result = solve(span.length(), step);
  if (result.report.converged) {
    std::swap(current_, next_);
    return true;
  }
  if (!result.shorter_step_may_help || halvings == most_halvings) {
    step.report.residual = result.report.residual;
    return false;
  }
  const double middle = (span.begin + span.end) / 2;
  return advance_in_parts({span.begin, middle}, halvings + 1, step) &&
         advance_in_parts({middle, span.end}, halvings + 1, step);
}

std::string Stepper::dry_wells(const Budget& budget, const std::string& when) const {
  std::vector<std::string> complaints;
  for (std::size_t w = 0; w < budget.wells.size(); ++w) {
    const Well& well = ground_.options.wells[w];
    const double wanted = budget.shortfalls[w] - budget.wells[w];
    if (well.when_dry == WhenDry::throttle || budget.shortfalls[w] <= 1e-9 * std::abs(wanted))
      continue;
    complaints.push_back(concat("well \"", well.name, "\" runs dry ", when, ": it gets ",
                                format("%.4g", 100 * (1 - budget.shortfalls[w] / wanted)),
                                "% of its water; lower its Rate, or set Wells/", well.name,
                                "/When Dry to Throttle"));
  }
  return join(complaints, "\n");
}

void Stepper::take(const Vector& thickness, TimeSpan span, Step& step) {
  step.volume = ground_.volume(thickness);
  assign(*current_, thickness);
  if (!advance_in_parts(span, 0, step)) step.report.failure.insert(0, during(span) + ", ");
}

Step Stepper::advance(Vector& thickness, TimeSpan span) {
  Step step(ground_.options);
  take(thickness, span, step);
  if (step.report.converged) step.report.failure = dry_wells(step.budget, during(span));
  step.report.converged = step.report.failure.empty();
  if (step.report.converged) assign(thickness, *current_);
  return step;
}

Step Stepper::advance_throttled(Vector& thickness, TimeSpan span, double flow_share) {
  Step step(ground_.options);
  step.asked = zeros<double>("asked of the sources", ground_.mesh.size());
  step.shortfall = zeros<double>("shortfall", ground_.mesh.size());
  forcing_.flow_share = flow_share;
  take(thickness, span, step);
  forcing_.flow_share = 1;
  if (step.report.converged) assign(thickness, *current_);
  return step;
}

Step Stepper::settle(Vector& thickness, const std::function<void(double)>& monitor) {
  Step state(ground_.options);
  const double initial = state.volume = ground_.volume(thickness);
  if (const std::optional<Point> where = find_filling_part(ground_, forcing_)) {
    state.report.residual = 1;
    state.report.failure = concat("there is no steady state: the part of the aquifer at ",
                                  place(*where), " gains water and touches no Level boundary");
    return state;
  }
  const double crossing = ground_.crossing_length(read_values(thickness), forcing_.level_depth);
  const double slowest = crossing / ground_.least_conductivity;
  const double tolerance = ground_.options.solver.tolerance;
  // Lagged faces oscillate about the steady state unless they follow the thickness only halfway.
  const bool lagged = ground_.options.face_thickness == FaceThickness::mean;
  const Teuchos::RCP<Vector> estimate = make_vector(ground_.mesh.map());
  assign(*estimate, thickness);

  double dt = 0.01 * crossing / ground_.greatest_conductivity;
  const int most_steps = 200 + (lagged ? 2 * (ground_.mesh.grid().nx + ground_.mesh.grid().ny) : 0);
  std::string suspects;
  for (int taken = 0; taken < most_steps; ++taken) {
    Step step(ground_.options);
    step.volume = state.volume;
    assign(*current_, thickness);
    assign(*next_, *estimate);
    const SchemeResult result = solve(dt, step);
    add_step(state.report, step.report);
    if (!result.report.converged) {
      if (!result.shorter_step_may_help && !lagged) return state;
      if (lagged) break;
      dt /= 8;
      continue;
    }
    const double stored = std::max({initial, step.volume, DBL_MIN});
    const double scale = stored + step.budget.turnover;
    const double moved = distance(ground_, thickness, *next_) / scale;
    step.report = state.report;
    step.report.residual = std::max({result.report.residual, moved,
                                     lagged ? distance(ground_, *estimate, *next_) / stored : 0});
    state = step;
    assign(thickness, *next_);
    combine(write_values(*estimate), lagged ? 0.5 : 0, read_values(*estimate), lagged ? 0.5 : 1,
            read_values(thickness));
    monitor(state.report.residual);
    const std::string complaint = dry_wells(state.budget, "on the way");
    if (!complaint.empty()) suspects = "\n" + complaint;
    const bool long_enough = scale > 2 * stored || dt >= slowest;
    if (long_enough && moved <= 0.1 * tolerance && state.report.residual <= tolerance) {
      state.report.failure = dry_wells(state.budget, "in the steady state");
      state.report.converged = state.report.failure.empty();
      return state;
    }
    if (scale < 1e6 * stored && dt < 1e12 * slowest) {
      const int iterations = result.report.nonlinear_iterations;
      dt *= lagged || iterations > 10 ? 3 : (iterations > 4 ? 10 : 100);
    }
  }
  state.report.converged = false;
  state.report.failure = concat("no steady state was reached; try ",
                                lagged ? "the Upwind Face Thickness" : "a transient run", suspects);
  return state;
}

}  // namespace ampotis::detail::aquifer
