#include <ampotis/core/detail/flush_to_zero.hpp>
#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/basin/stored_flow.hpp>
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
                    double* head, double* inflows) {
  const Coefficients c = water.coefficients;
  const Index slots = water.slots;
  const Opening* const list = openings.data();
  const int first = rows.first_slot, end = rows.end_slot;
  for_each(
      "shallow water: openings", static_cast<Index>(openings.size()), KOKKOS_LAMBDA(Index k) {
        const Opening opening = list[k];
        if (opening.outer >= first && opening.outer < end)
          head[opening.outer] = next_w[opening.outer] = values[k];
        if (opening.inner < first || opening.inner >= end || step == 0) return;
        if (opening.outer >= 0) {
          inflows[k] += step * opening.inflow(flow.w, flow.u[opening.velocity - slots]);
        } else {
          inflows[k] += step * values[k];
          const double rise = step * values[k] * c.per_dx * c.per_dy * opening.per_share;
          Kokkos::atomic_add(&next_w[opening.inner], rise);
          Kokkos::atomic_add(&head[opening.inner], rise);
        }
      });
}

std::string remedy(const Basin& basin) {
  return format("Add Physics/Viscosity, or set Solver/Courant Number = %.2g.",
                basin.options.solver.courant / 2);
}

// Gershgorin's bound for the symmetric wave operator, which is sharp in open water.
Values tabulate_wave_rates(const Basin& basin) {
  const Domain& domain = basin.domain;
  const std::size_t slots = basin.block.slots();
  std::vector<double> rates(3 * slots, 0.0);
  for (std::size_t k = 0; k < slots; ++k) {
    const CellIndex at = basin.block.cell(static_cast<int>(k));
    const double share = domain.share(at.i, at.j);
    if (share == 0 || !basin.block.owns(at.i, at.j)) continue;
    for (const CellIndex step : four_steps) {
      const FaceCut face = domain.face_towards(at, step);
      const double beyond = domain.share(at.i + step.i, at.j + step.j);
      const double factor = gravity / 4 *
                            (1 / share + 1 / std::sqrt(share * (beyond > 0 ? beyond : share))) /
                            std::pow(step.j == 0 ? domain.grid().dx() : domain.grid().dy(), 2);
      rates[k] += factor * face.section();
      rates[slots + k] += factor * 2 * face.widening();
    }
    rates[2 * slots + k] = 1;
  }
  // The outflow from a river's cell lowers no level.
  for (const Opening& opening : basin.forcing.openings()) {
    if (opening.outer < 0) rates[2 * slots + opening.inner] = 0;
  }
  return to_device("wave rates", rates);
}

}  // namespace

Marcher::Marcher(const Basin& basin, const Onset& onset, Log& log)
    : basin_(basin),
      water_(basin.coefficients.water()),
      ground_(basin.ground),
      onset_(onset),
      log_(log),
      wave_rates_(tabulate_wave_rates(basin)),
      coriolis_(basin.ranks.space.max(basin.coefficients.largest_coriolis())),
      level_(zeros<double>("level", 3 * water_.slots)),
      storage_(zeros<double>("marching state", 7 * water_.slots)),
      // Halos and sums of shapes of the ground are renewed for all rows at once.
      tiles_(basin.block, runs_on_host && ExecutionSpace().concurrency() == 1 &&
                              !basin.block.has_halo() && !ground_.needs_sums()),
      opening_values_(zeros<double>(
          "boundary values", steps_in_batch * static_cast<Index>(basin.forcing.openings().size()))),
      inflows_(zeros<double>("inflows", static_cast<Index>(basin.forcing.openings().size()))) {}

void Marcher::start(const ConstValues& level) {
  Kokkos::deep_copy(rise(0), slice(level, 0, water_.slots));
  Kokkos::deep_copy(velocity(0), slice(level, water_.slots, 2 * water_.slots));
  basin_.block.fill_halo(velocity(0));
  prepare(0);
  first_zigzag_ = std::sqrt(basin_.ranks.space.sum(sum_zigzag(water_, rise(0).data())[1]));
  arrive();
}

void Marcher::begin(const StoredRun* other) {
  const Values ground = onset_.load_at(basin_, 0).ground;
  if (other != nullptr) return start(load_level(basin_, *other, StoredRun::last, ground));
  std::vector<double> state = onset_.initial_level(basin_);
  const std::vector<double> lift = to_host(ground);
  for (std::size_t k = 0; k < lift.size(); ++k) state[k] -= lift[k];
  state.resize(3 * state.size(), 0.0);
  start(to_device("level", state));
}

// The bookmark's fourth place is not in use.
void Marcher::arrive() {
  copy_state(level_);
  bookmark_ = {time_, steps_ == 0 ? 0 : largest_step_, static_cast<double>(steps_), 0, onset_.ramp};
}

void Marcher::store(StateWriter& writer) const {
  store_level(basin_, level_, load().ground, 0, writer);
  store_bookmark(writer);
}

void Marcher::resume(const StoredRun& stored, double time) {
  start(load_level(basin_, stored, StoredRun::last, onset_.load_at(basin_, time).ground));
  resume_bookmark(stored);
}

void Marcher::resume_bookmark(const StoredRun& stored) {
  const std::vector<double> bookmark = stored.numbers("marcher");
  time_ = bookmark.at(0);
  if (bookmark.at(1) > 0) largest_step_ = bookmark.at(1);
  steps_ = std::llround(bookmark.at(2));
  if (steps_ % 2 == 1) Kokkos::deep_copy(rise(1), rise(0));
  onset_.ramp = bookmark.at(4);
  prepare(0);
  arrive();
}

WaveRates Marcher::wave_rates() const {
  return {wave_rates_.data(), wave_rates_.data() + water_.slots,
          wave_rates_.data() + 2 * water_.slots};
}

Flow Marcher::flow(long long rise_turn, long long velocity_turn) const {
  const double* const u = storage_.data() + (3 + velocity_turn % 2 * 2) * water_.slots;
  return {storage_.data() + rise_turn % 2 * 2 * water_.slots, u, u + water_.slots};
}

Water Marcher::water_in(const RowTiles::Rows& rows) const {
  Water part = water_;
  part.chunks += rows.first_chunk;
  part.chunk_count = rows.end_chunk - rows.first_chunk;
  return part;
}

// The sea's level at the end of each step, and the rivers' discharge in the middle of it.
void Marcher::tabulate_openings(int count, double step) {
  if (inflows_.size() == 0) return;
  std::vector<double> table;
  for (int k = 0; k < count; ++k) {
    const double end = time_ + (k + 1) * step;
    std::vector<double> values = basin_.forcing.values(end, step);
    onset_.soften(basin_, values, end, step);
    table.insert(table.end(), values.begin(), values.end());
  }
  Kokkos::deep_copy(slice(opening_values_, 0, static_cast<Index>(table.size())),
                    HostSpan<const double>(table.data(), table.size()));
}

void Marcher::prepare(double step) {
  tabulate_openings(1, 0);
  const auto set_sea = [&] {
    apply_openings(basin_.forcing.openings_on_device(), opening_values_.data(), water_,
                   {0, 0, 0, basin_.block.slots()}, {}, 0, rise(steps_).data(), head().data(),
                   nullptr);
    basin_.block.fill_halo(rows(steps_ % 2, 2));
  };
  set_sea();
  if (step == 0) return;
  step_rise(water_, wave_rates(), flow(steps_, kicks_), 0, step, rise(steps_ + 1).data(),
            head().data());
  set_sea();
}

void Marcher::accelerate(const RowTiles::Rows& band, int k, double time, double step) {
  Lift lift = ground_.lift(time);
  lift.height *= onset_.other_strength(time);
  const Values next = velocity(kicks_ + k + 1);
  Flow present = flow(0, kicks_ + k);
  present.w = storage_.data() + water_.slots;
  // A straight step along the circle of the Earth's turning would gain this much.
  const double kept = 1 - std::pow(coriolis_ * step, 2) / 2;
  step_velocity(water_in(band), present, lift, step, kept, next.data(), next.data() + water_.slots);
  basin_.block.fill_halo(next);
}

void Marcher::displace(const RowTiles::Rows& band, int k, double step) {
  const Values next = rise(steps_ + k + 1), pulling = head();
  const Flow present = flow(steps_ + k, kicks_ + k + 1);
  step_rise(water_in(band), wave_rates(), present, step, step, next.data(), pulling.data());
  apply_openings(basin_.forcing.openings_on_device(), opening_values_.data() + k * inflows_.size(),
                 water_, band, present, step, next.data(), pulling.data(), inflows_.data());
  if (basin_.block.has_halo()) basin_.block.fill_halo(rows((steps_ + k + 1) % 2, 2));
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
  // Water without a face to move through still takes a step now and then.
  return basin_.ranks.space.max(
      std::max(1e-30, least_step_rate(water_, wave_rates(), basin_.coefficients.dry_depth().data(),
                                      flow(steps_, kicks_))));
}

std::string Marcher::check_zigzag() {
  // Of the largest rise so far, both as root mean squares.
  constexpr double noticeable = 0.1, ruinous = 0.3;
  constexpr double growth_from_start = 3;
  std::array<double, 2> sums = sum_zigzag(water_, rise(steps_).data());
  basin_.ranks.space.sum_in_place(sums.data(), 2);
  largest_rise_ = std::max(largest_rise_, std::sqrt(sums[0]));
  const double zigzag = std::sqrt(sums[1]),
               cells = std::sqrt(static_cast<double>(basin_.domain.water_cells()));
  const double rounding = 1e-9 * cells;
  if (zigzag <= std::max({growth_from_start * first_zigzag_, noticeable * largest_rise_, rounding}))
    return "";
  const std::string fact =
      format("at t = %.6g s the level zigzags from cell to cell by %.2g m", time_, zigzag / cells);
  if (zigzag > ruinous * largest_rise_)
    return fact + ", so the steps are unstable or the cells too coarse. " + remedy(basin_);
  if (!std::exchange(has_warned_, true))
    log_.warn(fact + ". The cells may be too coarse for this flow");
  return "";
}

SolveReport Marcher::explain_blow_up() const {
  const Values level = uninitialised<double>("level", 3 * water_.slots);
  copy_state(level);
  const std::string dry = basin_.find_dry_cell(level);
  return {
      false, 0, 0, 0,
      concat("at t = ", time_, " s ",
             dry.empty()
                 ? "the steps have become unstable. "
                 : dry + " If the level cannot truly fall so far, the steps have become unstable. ",
             remedy(basin_))};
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
    const double needed = std::max(std::ceil((time - time_) / largest_step_ - 1e-9), 1.0);
    const double step = (time - time_) / needed;
    if (last_step == 0) prepare(step);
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
  std::string failure = check_zigzag();
  if (failure.empty()) arrive();
  return {failure.empty(), 0, 0, 0, failure};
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
