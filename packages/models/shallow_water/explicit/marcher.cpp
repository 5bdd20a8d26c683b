#include <ampotis/core/detail/flush_to_zero.hpp>
#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/basin/stored_flow.hpp>
#include <ampotis/models/shallow_water/explicit/kernels.hpp>
#include <ampotis/models/shallow_water/explicit/marcher.hpp>
#include <numeric>
#include <utility>

namespace ampotis::detail::shallow_water {
namespace {

constexpr int steps_in_batch = 20;
constexpr int steps_between_checks = 10 * steps_in_batch;

// Counts what has come in over a step, adds the rivers to `next_w` and sets the sea in it.
void apply_openings(const Array<Opening>& openings, const double* values, const Water& water,
                    const RowTiles::Rows& rows, const Flow& flow, double step, double* next_w,
                    double* inflows) {
  const Coefficients c = water.coefficients;
  const Index slots = water.slots;
  const Opening* const list = openings.data();
  const int first = rows.first_slot, end = rows.end_slot;
  for_each(
      "shallow water: openings", static_cast<Index>(openings.size()), KOKKOS_LAMBDA(Index k) {
        const Opening opening = list[k];
        if (opening.outer >= first && opening.outer < end) next_w[opening.outer] = values[k];
        if (opening.inner < first || opening.inner >= end || step == 0) return;
        if (opening.outer >= 0) {
          inflows[k] += step * opening.inflow(c.depth, flow.w, flow.u[opening.velocity - slots]);
        } else {
          inflows[k] += step * values[k];
          Kokkos::atomic_add(&next_w[opening.inner], step * values[k] * c.per_dx * c.per_dy);
        }
      });
}

}  // namespace

Marcher::Marcher(const Basin& basin)
    : basin_(basin),
      water_(basin.coefficients.water()),
      ground_(basin.ground),
      level_(zeros<double>("level", 3 * water_.slots)),
      storage_(zeros<double>("marching state", 6 * water_.slots)),
      // Halos and sums of shapes of the ground are renewed for all rows at once.
      tiles_(basin.block, runs_on_host && ExecutionSpace().concurrency() == 1 &&
                              !basin.block.has_halo() && !ground_.needs_sums()),
      opening_values_(zeros<double>(
          "boundary values", steps_in_batch * static_cast<Index>(basin.forcing.openings().size()))),
      inflows_(zeros<double>("inflows", static_cast<Index>(basin.forcing.openings().size()))) {
  for (const Opening& opening : basin.forcing.openings())
    has_rivers_ = has_rivers_ || opening.outer < 0;
}

void Marcher::start(const ConstValues& level, double ramp) {
  ramp_ = ramp;
  Kokkos::deep_copy(rise(0), slice(level, 0, water_.slots));
  Kokkos::deep_copy(velocity(0), slice(level, water_.slots, 2 * water_.slots));
  set_sea_levels();
  basin_.block.fill_halo(velocity(0));
  arrive();
}

void Marcher::begin(const StoredRun* other) {
  const Values ground = basin_.load_at(0).ground;
  if (other != nullptr) return start(load_level(basin_, *other, StoredRun::last, ground));
  std::vector<double> state = basin_.initial_level();
  const std::vector<double> lift = to_host(ground);
  for (std::size_t k = 0; k < lift.size(); ++k) state[k] -= lift[k];
  state.resize(3 * state.size(), 0.0);
  start(to_device("level", state));
}

// The bookmark's fourth place is not in use.
void Marcher::arrive() {
  copy_state(level_);
  bookmark_ = {time_, steps_ == 0 ? 0 : largest_step_, static_cast<double>(steps_), 0, ramp_};
}

void Marcher::store(StateWriter& writer) const {
  store_level(basin_, level_, load().ground, 0, writer);
  store_bookmark(writer);
}

void Marcher::resume(const StoredRun& stored, double time) {
  start(load_level(basin_, stored, StoredRun::last, basin_.load_at(time).ground));
  resume_bookmark(stored);
}

void Marcher::resume_bookmark(const StoredRun& stored) {
  const std::vector<double> bookmark = stored.numbers("marcher");
  time_ = bookmark.at(0);
  if (bookmark.at(1) > 0) largest_step_ = bookmark.at(1);
  steps_ = std::llround(bookmark.at(2));
  if (steps_ % 2 == 1) Kokkos::deep_copy(rise(1), rise(0));
  ramp_ = bookmark.at(4);
  set_sea_levels();
  arrive();
}

double Marcher::strength(double time) const {
  return time >= ramp_ ? 1 : std::pow(std::sin(pi / 2 * time / ramp_), 2);
}

Flow Marcher::flow(long long rise_turn, long long velocity_turn) const {
  const double* const u = storage_.data() + 2 * (1 + velocity_turn % 2) * water_.slots;
  return {storage_.data() + rise_turn % 2 * water_.slots, u, u + water_.slots};
}

Water Marcher::water_in(const RowTiles::Rows& rows) const {
  Water part = water_;
  part.chunks += rows.first_chunk;
  part.chunk_count = rows.end_chunk - rows.first_chunk;
  return part;
}

// The sea's level at the end of each step, and the rivers' discharge in the middle of it.
void Marcher::tabulate_openings(int count, double step) {
  const std::vector<Opening>& openings = basin_.forcing.openings();
  if (openings.empty()) return;
  std::vector<double> table;
  for (int k = 0; k < count; ++k) {
    const double end = time_ + (k + 1) * step, middle = end - step / 2;
    const std::vector<double> seas = basin_.forcing.values(end);
    const std::vector<double> rivers = has_rivers_ ? basin_.forcing.values(middle) : seas;
    const double at_end = strength(end), in_middle = strength(middle);
    for (std::size_t n = 0; n < openings.size(); ++n)
      table.push_back(openings[n].outer >= 0 ? at_end * seas[n] : in_middle * rivers[n]);
  }
  Kokkos::deep_copy(slice(opening_values_, 0, static_cast<Index>(table.size())),
                    HostSpan<const double>(table.data(), table.size()));
}

void Marcher::set_sea_levels() {
  tabulate_openings(1, 0);
  apply_openings(basin_.forcing.openings_on_device(), opening_values_.data(), water_,
                 {0, 0, 0, basin_.block.slots()}, {}, 0, rise(steps_).data(), nullptr);
  basin_.block.fill_halo(rise(steps_));
}

void Marcher::accelerate(const RowTiles::Rows& rows, int k, double time, double step) {
  Lift lift = ground_.lift(time);
  lift.height *= strength(time);
  const Values next = velocity(kicks_ + k + 1);
  step_velocity(water_in(rows), flow(steps_ + k, kicks_ + k), lift, step, next.data(),
                next.data() + water_.slots);
  basin_.block.fill_halo(next);
}

void Marcher::displace(const RowTiles::Rows& rows, int k, double step) {
  const Values next = rise(steps_ + k + 1);
  const Flow present = flow(steps_ + k, kicks_ + k + 1);
  step_rise(water_in(rows), present, step, next.data());
  apply_openings(basin_.forcing.openings_on_device(), opening_values_.data() + k * inflows_.size(),
                 water_, rows, present, step, next.data(), inflows_.data());
  basin_.block.fill_halo(next);
}

void Marcher::take_steps(int count, double first_kick, double step) {
  tabulate_openings(count, step);
  for (int tile = 0; tile < tiles_.count(); ++tile) {
    for (int k = 0; k < count; ++k) {
      accelerate(tiles_.rows(tile, 2 * k), k, time_ + k * step, k == 0 ? first_kick : step);
      displace(tiles_.rows(tile, 2 * k + 1), k, step);
    }
  }
  time_ += count * step;
  steps_ += count;
  kicks_ += count;
}

double Marcher::least_rate() const {
  const Grid& grid = basin_.domain.grid();
  const double wavenumber_squared =
      1 / std::pow(grid.dx(), 2) + (grid.dimension == 2 ? 1 / std::pow(grid.dy(), 2) : 0);
  return basin_.ranks.space.max(least_step_rate(water_, flow(steps_, kicks_), wavenumber_squared));
}

SolveReport Marcher::explain_blow_up() const {
  const Values level = uninitialised<double>("level", 3 * water_.slots);
  copy_state(level);
  const std::string dry = basin_.find_dry_cell(level);
  return {
      false, 0, 0, 0,
      concat("at t = ", time_, " s ", dry.empty() ? "the flow is out of bounds." : dry,
             " If the steps have become unstable, add Viscosity or lower Solver/Courant Number.")};
}

SolveReport Marcher::advance_to(double time, const Pause& pause) {
  const FlushToZero flush;  // A wave has a precursor that decays to nothing.
  const auto has_blown_up = [&] {
    return rate_ >= 1e300 || (steps_ > 0 && rate_ * largest_step_ > 1e3);
  };
  if (rate_ == 0) rate_ = least_rate();
  Kokkos::deep_copy(inflows_, 0.0);
  double last_step = 0;
  for (bool arrived = false; !arrived;) {
    if (has_blown_up()) return explain_blow_up();
    if (pause && last_step > 0) pause();
    // The step never grows again, so that it settles and the flow can repeat exactly.
    largest_step_ = std::min(largest_step_, basin_.options.solver.courant / rate_);
    const double needed = std::ceil((time - time_) / largest_step_ - 1e-9);
    const double step = (time - time_) / needed;
    arrived = needed <= steps_between_checks;
    for (int left = arrived ? static_cast<int>(needed) : steps_between_checks; left > 0;
         left -= steps_in_batch)
      take_steps(std::min(left, steps_in_batch), (std::exchange(last_step, step) + step) / 2, step);
    if (!arrived) rate_ = least_rate();
  }
  time_ = time;
  accelerate({0, water_.chunk_count, 0, 0}, 0, time, last_step / 2);
  ++kicks_;
  rate_ = least_rate();
  if (has_blown_up()) return explain_blow_up();
  arrive();
  return {true, 0, 0, 0, ""};
}

void Marcher::copy_state(const Values& level) const {
  Kokkos::deep_copy(slice(level, 0, water_.slots), rise(steps_));
  Kokkos::deep_copy(slice(level, water_.slots, 2 * water_.slots), velocity(kicks_));
}

double Marcher::inflow() const {
  const std::vector<double> inflows = to_host(inflows_);
  return basin_.ranks.space.sum(std::accumulate(inflows.begin(), inflows.end(), 0.0));
}

}  // namespace ampotis::detail::shallow_water
