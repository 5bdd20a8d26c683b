#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/shallow_water/semi_implicit/tidal_cycle.hpp>
#include <numeric>

namespace ampotis::detail::shallow_water::semi_implicit {
namespace {

/// A step's tolerance, over the change in a period.
constexpr double step_accuracy = 1e-4;

/// 0 where a slot holds no unknown of this rank's.
Values state_scales(const Basin& basin, double dt) {
  const std::vector<double> weights = to_host(basin.coefficients.weights());
  const Index slots = basin.block.slots();
  const double typical = basin.typical_depth();
  std::vector<double> scales(state_row::count * slots, 0.0);
  for (Index k = 0; k < slots; ++k) {
    scales[k] = scales[state_row::depth_change * slots + k] = weights[k] > 0 ? 1 : 0;
    for (const int along : {0, 1}) {
      const double depth = std::pow(weights[(1 + along) * slots + k], 2);
      if (depth == 0) continue;
      const double length = along == 0 ? basin.domain.grid().dx() : basin.domain.grid().dy();
      scales[(state_row::velocity + along) * slots + k] =
          scales[(state_row::velocity_change + along) * slots + k] =
              std::sqrt(std::max(depth, 1e-4 * typical) / gravity);
      // The transfer all but repeats the velocity, so it counts for little.
      scales[(state_row::transfer + along) * slots + k] =
          0.1 * length / (dt * std::sqrt(gravity * std::max(depth, typical)));
    }
  }
  return to_device("state scales", scales);
}

void to_scaled(const Values& state, const Values& rest, const Values& scale, const Values& scaled) {
  for_each(
      "drying: scale state", static_cast<Index>(state.size()),
      KOKKOS_LAMBDA(Index k) { scaled(k) = scale(k) * (state(k) - rest(k)); });
}

void from_scaled(const ConstValues& scaled, const Values& rest, const Values& scale,
                 const Values& state) {
  for_each(
      "drying: unscale state", static_cast<Index>(state.size()),
      KOKKOS_LAMBDA(Index k) { state(k) = scale(k) > 0 ? rest(k) + scaled(k) / scale(k) : 0; });
}

/// The largest |a - factor b| on this rank.
double largest_gap(const ConstValues& a, double factor, const ConstValues& b) {
  return std::max(0.0, local_max(
                           "drying: largest entry", static_cast<Index>(a.size()),
                           KOKKOS_LAMBDA(Index k, double& largest) {
                             largest = fmax(largest, fabs(a(k) - factor * b(k)));
                           }));
}

/// From 0 to 1, with two derivatives that vanish at both ends.
double ramp(double s) { return s - std::sin(2 * pi * s) / (2 * pi); }

bool has_sea(const Basin& basin) {
  const std::vector<OpenFace>& faces = basin.domain.open_faces();
  return std::any_of(faces.begin(), faces.end(),
                     [](const OpenFace& face) { return !face.is_river; });
}

/// Discharges that lead into the periodic ones so that a basin's mean volume stays that at rest.
std::vector<double> lead_in(const std::vector<double>& discharges) {
  const int steps = static_cast<int>(discharges.size());
  const double mean = std::accumulate(discharges.begin(), discharges.end(), 0.0) / steps;
  std::vector<double> stored{0}, led;
  for (const double discharge : discharges) stored.push_back(stored.back() + discharge - mean);
  const double offset = std::accumulate(stored.begin(), stored.end(), 0.0) / steps;
  const auto ramped = [&](int k) { return ramp(1.0 * k / steps) * (stored[k] - offset); };
  for (int k = 0; k < steps; ++k) led.push_back(mean + ramped(k + 1) - ramped(k));
  return led;
}

}  // namespace

TidalCycle::TidalCycle(const Basin& basin, int levels)
    : basin_(basin),
      levels_(levels),
      stepper_(basin, *basin.options.time.period / levels),
      rest_(zeros<double>("state at rest", static_cast<Index>(stepper_.state().size()))),
      scale_(state_scales(basin, *basin.options.time.period / levels)),
      surprises_(zeros<double>("surprises", stepper_.cells() * levels)),
      least_size_(1e-5 * basin.typical_depth()),
      tolerance_(1e-5 * basin.typical_depth()) {
  const double dt = *basin.options.time.period / levels;
  for (int level = 0; level < levels; ++level)
    loads_.push_back(basin.load_at(dt * (level == 0 ? levels : level), dt));
  set_state(stepper_.state(), depths_under(basin, basin.initial_level()));
  Kokkos::deep_copy(rest_, stepper_.state());
  record_.flows = zeros<double>("levels", 3 * basin.block.slots() * levels);
  record_.inflows.resize(levels, std::vector<double>(basin.options.boundaries.size(), 0.0));
  if (!has_sea(basin)) balance_rivers();
}

// A period that is rounded to five digits leaves an imbalance that must not count.
void TidalCycle::balance_rivers() {
  std::vector<double> sums{0, 0};
  for (const Load& load : loads_) {
    for (const double discharge : load.openings) {
      sums[0] += discharge;
      sums[1] += std::abs(discharge);
    }
  }
  basin_.ranks.space.sum_in_place(sums);
  if (std::abs(sums[0]) > 5e-4 * sums[1]) {
    obstacle_ = format(
        "there is no periodic state: the basin has no Elevation boundary, and its rivers bring a "
        "net %.4g m3/s. Balance them, or give End and Steps for a transient run.",
        sums[0] / levels_);
    return;
  }
  for (Load& load : loads_) {
    for (double& discharge : load.openings)
      discharge -= discharge == 0 ? 0 : std::abs(discharge) * sums[0] / sums[1];
  }
}

void TidalCycle::get(Vector& state) const {
  to_scaled(stepper_.state(), rest_, scale_, write_values(state));
}

void TidalCycle::set(const Vector& state) const {
  from_scaled(read_values(state), rest_, scale_, stepper_.state());
}

SolveReport TidalCycle::march(const std::function<Load(int)>& load_of) {
  const Index width = 3 * basin_.block.slots(), cells = stepper_.cells();
  SolveReport report;
  double due = stepper_.volume(), largest = due, error = 0;
  for (int step = 0; step < levels_; ++step) {
    copy_level(basin_, stepper_.state(), slice(record_.flows, step * width, width));
    const SolveReport solve =
        stepper_.step(load_of(step + 1), tolerance_, slice(surprises_, step * cells, cells));
    report.nonlinear_iterations += solve.nonlinear_iterations;
    report.linear_iterations += solve.linear_iterations;
    if (!solve.converged) {
      Kokkos::deep_copy(surprises_, 0.0);
      report.failure = format("in step %d of a period ", step + 1) + solve.failure;
      return report;
    }
    const std::vector<double>& inflows = record_.inflows[step] = stepper_.inflows();
    due = std::accumulate(inflows.begin(), inflows.end(), due);
    const double volume = stepper_.volume();
    largest = std::max(largest, volume);
    error = std::max(error, std::abs(volume - due));
  }
  record_.volume_error = largest > 0 ? error / largest : 0;
  work_.nonlinear_iterations += report.nonlinear_iterations;
  work_.linear_iterations += report.linear_iterations;
  report.converged = true;
  return report;
}

SolveReport TidalCycle::spin_up() {
  const std::vector<Opening>& openings = basin_.forcing.openings();
  std::vector<std::vector<double>> rivers(has_sea(basin_) ? 0 : openings.size());
  for (std::size_t k = 0; k < rivers.size(); ++k) {
    for (int step = 1; step <= levels_; ++step)
      rivers[k].push_back(loads_[step % levels_].openings[k]);
    rivers[k] = lead_in(rivers[k]);
  }
  const Values ground = zeros<double>("ground", static_cast<Index>(loads_[0].ground.size()));
  const auto ramped = [&](int step) {
    const double share = ramp(1.0 * step / levels_);
    const Load& full = loads_[step % levels_];
    Load load{full.openings, ground};
    for (std::size_t k = 0; k < openings.size(); ++k) {
      const double rest = openings[k].outer < 0 ? 0 : basin_.forcing.resting_levels()[k];
      load.openings[k] = rivers.empty() ? rest + share * (load.openings[k] - rest)
                                        : rivers[k][std::max(step - 1, 0)];
    }
    combine(ground, share, full.ground, 0, full.ground);
    return load;
  };
  Kokkos::deep_copy(stepper_.state(), rest_);
  stepper_.start(ramped(0), true);
  return march(ramped);
}

SolveReport TidalCycle::run_in() {
  stepper_.start(loads_[0], false);
  return march([&](int step) { return loads_[step % levels_]; });
}

SolveReport TidalCycle::advance(const Vector& start, Vector& end) {
  set(start);
  stepper_.start(loads_[0], true);
  SolveReport report = march([&](int step) { return loads_[step % levels_]; });
  get(end);
  return report;
}

double TidalCycle::size_of(const Vector& state) const {
  const ConstValues values = read_values(state);
  return std::max(basin_.ranks.space.max(largest_gap(values, 0, values)), least_size_);
}

std::optional<double> TidalCycle::residual(const Vector& start, const Vector& end) {
  return basin_.ranks.space.max(largest_gap(read_values(end), 1, read_values(start))) /
         size_of(end);
}

// The steps need be no more exact than the state is periodic.
PeriodMapReport TidalCycle::find_periodic(Vector& state, PeriodMapOptions options,
                                          double residual) {
  double least = 1e-2;
  const auto tighten_steps = [&](double reached, const Vector& end) {
    least = std::max(std::min(least, reached), options.tolerance);
    tolerance_ = std::max(step_accuracy * least * size_of(end), 1e-14);
  };
  options.monitor = [&, monitor = options.monitor](int periods, double reached, const Vector& end) {
    tighten_steps(reached, end);
    if (monitor) monitor(periods, reached, end);
  };
  tighten_steps(residual, state);
  return solve_period_map(*this, state, options);
}

void TidalCycle::project(const Vector& /*reached*/, Vector& state) {
  set(state);
  stepper_.repay_debts();
  get(state);
}

}  // namespace ampotis::detail::shallow_water::semi_implicit
