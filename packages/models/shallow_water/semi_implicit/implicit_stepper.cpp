#include <ampotis/core/detail/flush_to_zero.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/semi_implicit/face_kernels.hpp>
#include <ampotis/models/shallow_water/semi_implicit/implicit_stepper.hpp>
#include <numeric>

namespace ampotis::detail::shallow_water::semi_implicit {
namespace {

constexpr Index work_rows = 36;
/// In m/s. The numbers of sweeps must not depend on the flow, or the step would jump with them.
constexpr double brisk_current = 1.5;

double shortest_side(const Grid& grid) {
  return grid.ny == 1 ? grid.dx() : std::min(grid.dx(), grid.dy());
}

int count_spills(const Basin& basin, double dt) {
  const double courant = brisk_current * dt / shortest_side(basin.domain.grid());
  return static_cast<int>(std::min(2 + courant, 16.0));
}

// Too few sweeps delay a sudden change a little, but leave a steady flow exact.
int count_sweeps(const Basin& basin, double dt) {
  const PhysicsOptions& physics = basin.options.physics;

  double viscosity = 0;
  for (const double value : basin.coefficients.viscosity()) viscosity = std::max(viscosity, value);
  const double side = shortest_side(basin.domain.grid());
  const double advective = physics.advection ? std::min(brisk_current * dt / side, 5.0) : 0;
  const double viscous = 4 * basin.ranks.space.max(viscosity) * dt / (side * side);
  return static_cast<int>(std::min(5 + 2 * (advective + viscous), 200.0));
}

Values resting_bed(const Basin& basin) {
  std::vector<double> bed(basin.block.slots());
  for (int k = 0; k < basin.block.slots(); ++k) {
    const auto [i, j] = basin.block.cell(k);
    bed[k] = basin.domain.cover(i, j) == Cover::land ? land_height : -basin.domain.depth(i, j);
  }
  return to_device("resting bed", bed);
}

void lift_bed(const Values& resting, const Values& ground, const Values& bed) {
  for_each(
      "drying: lift bed", static_cast<Index>(bed.size()),
      KOKKOS_LAMBDA(Index k) { bed(k) = resting(k) + ground(k); });
}

// A sea that falls below the bed lets the water drop over the edge.
void set_sea_depths(const Array<Opening>& openings, const Values& values, const double* bed,
                    double* depth) {
  for_each(
      "drying: sea depths", static_cast<Index>(openings.size()), KOKKOS_LAMBDA(Index k) {
        const int sea = openings(k).outer;
        if (sea >= 0) depth[sea] = fmax(values(k) - bed[sea], 0.0);
      });
}

void set_sources(const Array<Opening>& openings, const Values& values, double depth_per_discharge,
                 double* source) {
  const auto count = static_cast<Index>(openings.size());
  for_each(
      "drying: clear sources", count, KOKKOS_LAMBDA(Index k) {
        if (openings(k).outer < 0) source[openings(k).inner] = 0;
      });
  for_each(
      "drying: sources", count, KOKKOS_LAMBDA(Index k) {
        if (openings(k).outer < 0)
          Kokkos::atomic_add(source + openings(k).inner, depth_per_discharge * values(k));
      });
}

void finish_openings(const Array<Opening>& openings, const Values& values, const StepRows& r,
                     double area, const Values& inflows) {
  for_each(
      "drying: openings", static_cast<Index>(openings.size()), KOKKOS_LAMBDA(Index k) {
        const Opening at = openings(k);
        if (at.outer < 0) {
          inflows(k) = r.dt * values(k);
          return;
        }
        const double inwards = at.inward_width > 0 ? 1 : (at.inward_width < 0 ? -1 : 0);
        inflows(k) = inwards * area * r.transfer[at.velocity - r.slots];
        r.depth[at.outer] = r.expected_depth[at.outer];
        r.surface[at.outer] = r.bed[at.outer] + r.expected_depth[at.outer];
      });
}

void level_surface(const StepRows& r) {
  for_each(
      "drying: surface", r.slots, KOKKOS_LAMBDA(Index k) { r.surface[k] = r.bed[k] + r.depth[k]; });
}

void expect_rise(const StepRows& r) {
  for_each(
      "drying: expect rise", r.slots,
      KOKKOS_LAMBDA(Index k) { r.rise[k] = (r.bed[k] + r.expected_depth[k]) - r.surface[k]; });
}

}  // namespace

ImplicitStepper::ImplicitStepper(const Basin& basin, double dt, const Onset& onset)
    : basin_(basin),
      surface_(basin),
      state_(zeros<double>("state", (state_row::count + 1) * Index{basin.block.slots()})),
      work_(zeros<double>("step rows", work_rows * basin.block.slots())),
      resting_bed_(resting_bed(basin)),
      bed_(resting_bed(basin)),
      openings_(zeros<double>("openings", static_cast<Index>(basin.forcing.openings().size()))),
      inflows_(zeros<double>("inflows", static_cast<Index>(openings_.size()))),
      spills_(count_spills(basin, dt)),
      sweeps_(count_sweeps(basin, dt)),
      tolerance_(basin.options.solver.tolerance.value_or(1e-8) * basin.typical_depth()),
      onset_(onset) {
  StepRows& r = rows_;
  r.slots = basin.block.slots();
  r.flats = basin.coefficients.flats();
  r.area = basin.coefficients.shares().data();
  r.dt = dt;
  r.smoothing = basin.options.time.period ? 1 : 0;
  r.bed = bed_.data();
  // Rows that go to the neighbours together lie next to one another.
  double* next = state_.data();
  const auto take = [&](Index count) { return std::exchange(next, next + count * r.slots); };
  r.depth = take(1);
  r.velocity = take(2);
  r.depth_change = take(1);
  r.velocity_change = take(2);
  r.transfer = take(2);
  r.surface = take(1);
  state_ = slice(state_, 0, state_row::count * r.slots);
  next = work_.data();
  for (double** row : {&r.source, &r.expected_depth, &spare_depth_, &r.rise}) *row = take(1);
  for (double** row : {&r.face_depth, &r.expected_velocity, &r.discharge, &r.trust, &r.old_fall,
                       &r.momentum, &r.mobility, &r.conductance, &r.carry, &r.known_transfer})
    *row = take(2);
  r.coupling = take(2 * coupled_rows);
  r.share = take(1);
  // These two are free by the time that the sweeps need them.
  r.trial_velocity = r.expected_velocity;
  spare_velocity_ = r.discharge;
  Kokkos::deep_copy(Values(r.face_depth, 2 * r.slots), land_height);
}

void ImplicitStepper::fill_halo(double* rows, Index count) const {
  if (basin_.block.has_halo()) basin_.block.fill_halo(Values(rows, count * rows_.slots));
}

void ImplicitStepper::apply(const Load& load) {
  Kokkos::deep_copy(openings_, HostSpan<const double>(load.openings.data(), load.openings.size()));
  if (load.ground.size() > 0) lift_bed(resting_bed_, load.ground, bed_);
}

void ImplicitStepper::start(const Load& load, bool has_past) {
  apply(load);
  set_sea_depths(basin_.forcing.openings_on_device(), openings_, rows_.bed, rows_.depth);
  fill_halo(rows_.depth, state_row::count);
  level_surface(rows_);
  rows_.second_order = has_past && basin_.options.time.scheme != TimeScheme::backward_euler ? 1 : 0;
}

void ImplicitStepper::expect_the_water() {
  const Water& water = basin_.coefficients.water();
  const Array<Opening>& openings = basin_.forcing.openings_on_device();
  expect_depths(water, rows_);
  for (int spill = 0;; ++spill) {
    set_sea_depths(openings, openings_, rows_.bed, rows_.expected_depth);
    fill_halo(rows_.expected_depth, 1);
    if (spill == spills_) break;
    spill_depths(water, rows_, spare_depth_);
    std::swap(rows_.expected_depth, spare_depth_);
  }
  expect_rise(rows_);
  expect_faces(water, rows_);
  fill_halo(rows_.face_depth, 6);
}

void ImplicitStepper::predict_velocities() {
  const Water& water = basin_.coefficients.water();
  linearise_momentum(water, rows_);
  const double* from = rows_.velocity;
  for (int left = sweeps_ - 1; left >= 0; --left) {
    double* const to = left % 2 == 0 ? rows_.trial_velocity : spare_velocity_;
    relax_momentum(water, rows_, from, to);
    if (left > 0) fill_halo(to, 2);
    from = to;
  }
}

SolveReport ImplicitStepper::step(const Load& load, double tolerance, const Values& surprise) {
  const FlushToZero flush;  // Films thin out without end.
  const Water& water = basin_.coefficients.water();
  const Array<Opening>& openings = basin_.forcing.openings_on_device();
  apply(load);
  set_sources(openings, openings_, rows_.dt / basin_.cell_area(), rows_.source);
  expect_the_water();
  predict_velocities();
  linearise_transfers(water, rows_);
  fill_halo(rows_.conductance, 6);
  SolveReport report =
      surface_.solve(rows_, tolerance, surprise.size() == 0 ? nullptr : surprise.data());
  if (!report.converged) {
    report.failure = "the free surface was not found: " + report.failure + ". Try shorter steps.";
    return report;
  }
  find_transfers(water, rows_);
  fill_halo(rows_.transfer, 2);
  if (!surface_.share_out(rows_)) {
    report.converged = false;
    report.failure = "a negative Discharge takes more water than reaches its cells.";
    return report;
  }
  finish_faces(water, rows_);
  fill_halo(rows_.transfer, 2);
  surface_.move_water(rows_);
  finish_openings(openings, openings_, rows_, basin_.cell_area(), inflows_);
  fill_halo(rows_.depth, state_row::count + 1);
  rows_.second_order = basin_.options.time.scheme != TimeScheme::backward_euler ? 1 : 0;
  return report;
}

void ImplicitStepper::begin(const StoredRun* other) {
  load_ = onset_.load_at(basin_, 0);
  set_state(state_, other != nullptr ? adopt_flow(basin_, *other, StoredRun::last, load_)
                                     : depths_under(basin_, basin_.initial_level(), load_.ground));
  start(load_, false);
}

void ImplicitStepper::resume(const StoredRun& stored, double time) {
  load_ = onset_.load_at(basin_, time_ = time, rows_.dt);
  set_state(state_, restore_state(basin_, stored, load_));
  start(load_, time > 0 && has_cut_cells(stored));
}

SolveReport ImplicitStepper::advance_to(double time, const Pause& /*pause*/) {
  Load next = onset_.load_at(basin_, time, rows_.dt);
  SolveReport report = step(next, tolerance_);
  iterations_ += report.nonlinear_iterations;
  if (!report.converged) report.failure = format("after %.6g s ", time_) + report.failure;
  if (!report.converged) return report;
  load_ = std::move(next);
  time_ = time;
  return report;
}

ConstValues ImplicitStepper::level() const {
  const Values level = uninitialised<double>("level", 3 * rows_.slots);
  copy_level(basin_, state_, level);
  return level;
}

double ImplicitStepper::inflow() const {
  const std::vector<double> parts = inflows();
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

std::vector<double> ImplicitStepper::inflows() const {
  std::vector<double> sums(basin_.options.boundaries.size(), 0.0);
  if (sums.empty()) return sums;
  const std::vector<double> by_face = to_host(inflows_);
  for (std::size_t k = 0; k < by_face.size(); ++k)
    sums[basin_.forcing.openings()[k].boundary] += by_face[k];
  basin_.ranks.space.sum_in_place(sums);
  return sums;
}

}  // namespace ampotis::detail::shallow_water::semi_implicit
