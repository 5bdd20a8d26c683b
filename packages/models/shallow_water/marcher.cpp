#include <ampotis/core/detail/flush_to_zero.hpp>
#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/shallow_water/marcher.hpp>
#include <ampotis/spacetime/detail/harmonics.hpp>
#include <numeric>
#include <utility>

namespace ampotis::detail::shallow_water {
namespace {

constexpr double steps_between_checks = 200;

KOKKOS_INLINE_FUNCTION double face_damping(const FaceTerms& face, Index lane, double friction) {
  return face.drag[lane] + face.manning[lane] * friction +
         2 * (face.viscous_ahead[lane] + face.viscous_behind[lane] + face.viscous_high[lane] +
              face.viscous_low[lane]);
}

// A mode of frequency W and damping r is stable while (dt W)^2 + 2 dt r <= 4. Returns the largest
// 1 / dt of any cell, which is 1e300 if the flow is dry or not finite.
double least_step_rate(const Water& water, const Flow& flow, double wavenumber_squared) {
  return local_max(
      "shallow water: stable step", Index{water.chunk_count} * chunk_cells,
      KOKKOS_LAMBDA(Index item, double& largest) {
        const Chunk chunk = water.chunks[item / chunk_cells];
        const ChunkTerms& terms = water.terms[chunk.terms];
        const Index lane = item % chunk_cells, k = chunk.here + lane;
        // The sea's slot holds the open faces to the east and north, which may radiate.
        if (terms.is_water[lane] + terms.x.drag[lane] + terms.y.drag[lane] == 0) return;
        const double depth = water.coefficients.depth[k] + flow.w[k];
        const double speed = sqrt(flow.u[k] * flow.u[k] + flow.v[k] * flow.v[k]);
        const double celerity = sqrt(gravity * depth) + speed;
        // The depth to the 4/3 is at least the smaller of its first and second power.
        const double friction = 2 * (speed + least_speed) / (depth < 1 ? depth * depth : depth);
        const double damping =
            fmax(face_damping(terms.x, lane, friction), face_damping(terms.y, lane, friction)) / 4;
        const double rate =
            damping + sqrt(damping * damping + celerity * celerity * wavenumber_squared);
        if (!(rate <= largest)) largest = rate < 1e300 ? rate : 1e300;
      });
}

void copy_sea_levels(const Array<Opening>& openings, const Values& values, const Values& w) {
  for_each(
      "shallow water: sea levels", static_cast<Index>(openings.size()), KOKKOS_LAMBDA(Index k) {
        if (openings(k).outer >= 0) w(openings(k).outer) = values(k);
      });
}

// Adds the rivers to `next_w`, and what has come in to `inflows`.
void take_inflow(const Array<Opening>& openings, const Values& discharges, const Water& water,
                 const Flow& flow, double step, const Values& next_w, const Values& inflows) {
  const Coefficients c = water.coefficients;
  const Index slots = water.slots;
  for_each(
      "shallow water: inflow", static_cast<Index>(openings.size()), KOKKOS_LAMBDA(Index k) {
        const Opening opening = openings(k);
        if (opening.outer >= 0) {
          inflows(k) += step * opening.inflow(c.depth, flow.w, flow.u[opening.velocity - slots]);
        } else {
          inflows(k) += step * discharges(k);
          Kokkos::atomic_add(&next_w(opening.inner), step * discharges(k) * c.per_dx * c.per_dy);
        }
      });
}

void add_harmonic(const Values& sum, double kept, double a, const Values& cosine, double b,
                  const Values& sine) {
  for_each(
      "shallow water: ground", static_cast<Index>(sum.size()),
      KOKKOS_LAMBDA(Index k) { sum(k) = kept * sum(k) + a * cosine(k) + b * sine(k); });
}

}  // namespace

Marcher::Marcher(const Basin& basin, const ConstValues& start, double ramp)
    : basin_(basin),
      water_(basin.coefficients.water()),
      ramp_(ramp),
      storage_(zeros<double>("marching state", 6 * water_.slots)),
      w_(slice(storage_, 0, water_.slots)),
      next_w_(slice(storage_, water_.slots, water_.slots)),
      velocity_(slice(storage_, 2 * water_.slots, 2 * water_.slots)),
      next_velocity_(slice(storage_, 4 * water_.slots, 2 * water_.slots)),
      opening_values_(
          zeros<double>("boundary values", static_cast<Index>(basin.forcing.openings().size()))),
      inflows_(zeros<double>("inflows", static_cast<Index>(opening_values_.size()))) {
  for (const Opening& opening : basin.forcing.openings())
    has_rivers_ = has_rivers_ || opening.outer < 0;
  if (!basin.options.physics.ground_motion.is_zero())
    ground_ = zeros<double>("ground", water_.slots);
  Kokkos::deep_copy(w_, slice(start, 0, water_.slots));
  Kokkos::deep_copy(velocity_, slice(start, water_.slots, 2 * water_.slots));
  set_sea_levels();
  basin.block.fill_halo(velocity_);
}

void Marcher::use_periodic_ground(const SpaceTimeLayout& layout, const Values& samples) {
  if (basin_.options.physics.ground_motion.is_zero()) return;
  const Communicator& comm = basin_.ranks.space;
  const double size =
      std::sqrt(basin_.ranks.time.sum(std::pow(norm(comm, samples), 2)) / layout.levels().count);
  ground_harmonics_.emplace();
  for (int k = 0; k < layout.levels().modes(); ++k) {
    const Harmonic harmonic = harmonic_of(layout, {samples.data(), water_.slots, water_.slots}, k);
    if (std::hypot(norm(comm, harmonic.cosine), norm(comm, harmonic.sine)) <= 1e-10 * size)
      continue;
    ground_harmonics_->push_back({k * layout.levels().frequency(), harmonic.cosine, harmonic.sine});
  }
}

double Marcher::strength(double time) const {
  return time >= ramp_ ? 1 : std::pow(std::sin(pi / 2 * time / ramp_), 2);
}

void Marcher::upload(const std::vector<double>& values, double factor, const Values& target) const {
  Kokkos::deep_copy(target, HostSpan<const double>(values.data(), values.size()));
  if (factor != 1) combine(target, factor, target, 0, target);
}

void Marcher::set_sea_levels() {
  if (opening_values_.size() > 0) {
    upload(basin_.forcing.values(time_), strength(time_), opening_values_);
    copy_sea_levels(basin_.forcing.openings_on_device(), opening_values_, w_);
  }
  basin_.block.fill_halo(w_);
}

void Marcher::move_ground() {
  if (ground_.size() == 0) return;
  const Field& motion = basin_.options.physics.ground_motion;
  if (!ground_harmonics_) {
    if (steps_ == 0 || motion.varies_in_time())
      upload(basin_.block.sample(motion, time_), strength(time_), ground_);
    return;
  }
  for (const GroundHarmonic& harmonic : *ground_harmonics_) {
    const double phase = harmonic.frequency * time_;
    add_harmonic(ground_, &harmonic == ground_harmonics_->data() ? 0 : 1,
                 strength(time_) * std::cos(phase), harmonic.cosine,
                 strength(time_) * std::sin(phase), harmonic.sine);
  }
}

void Marcher::accelerate(double step) {
  move_ground();
  step_velocity(water_, flow(), ground_.data(), step, next_velocity_.data(),
                next_velocity_.data() + water_.slots);
  std::swap(velocity_, next_velocity_);
  basin_.block.fill_halo(velocity_);
}

void Marcher::displace(double step) {
  step_rise(water_, flow(), step, next_w_.data());
  if (has_rivers_)
    upload(basin_.forcing.values(time_ + step / 2), strength(time_ + step / 2), opening_values_);
  take_inflow(basin_.forcing.openings_on_device(), opening_values_, water_, flow(), step, next_w_,
              inflows_);
  std::swap(w_, next_w_);
  time_ += step;
  ++steps_;
  set_sea_levels();
}

std::string Marcher::advance_to(double time) {
  const Grid& grid = basin_.domain.grid();
  const double wavenumber_squared =
      1 / std::pow(grid.dx(), 2) + (grid.dimension == 2 ? 1 / std::pow(grid.dy(), 2) : 0);
  const FlushToZero flush;  // A wave has a precursor that decays to nothing.
  double last_step = 0;
  for (bool arrived = false;;) {
    const double rate = basin_.ranks.space.max(least_step_rate(water_, flow(), wavenumber_squared));
    if (rate >= 1e300 || (steps_ > 0 && rate * largest_step_ > 1e3)) {
      const Values level = uninitialised<double>("level", 3 * water_.slots);
      copy_state(level);
      const std::string dry = basin_.find_dry_cell(level);
      return concat(
          "at t = ", time_, " s ", dry.empty() ? "the flow is out of bounds." : dry,
          " If the steps have become unstable, add Viscosity or lower Solver/Courant Number.");
    }
    if (arrived) break;
    // The step never grows again, so that it settles and the flow can repeat exactly.
    largest_step_ = std::min(largest_step_, basin_.options.solver.courant / rate);
    const double count = std::ceil((time - time_) / largest_step_ - 1e-9);
    const double step = (time - time_) / count;
    for (int k = 0; k < std::min(count, steps_between_checks); ++k) {
      accelerate((std::exchange(last_step, step) + step) / 2);
      displace(step);
    }
    arrived = count <= steps_between_checks;
  }
  time_ = time;
  accelerate(last_step / 2);
  return "";
}

void Marcher::copy_state(const Values& level) const {
  Kokkos::deep_copy(slice(level, 0, water_.slots), w_);
  Kokkos::deep_copy(slice(level, water_.slots, 2 * water_.slots), velocity_);
}

double Marcher::net_inflow() const {
  const std::vector<double> inflows = to_host(inflows_);
  return basin_.ranks.space.sum(std::accumulate(inflows.begin(), inflows.end(), 0.0));
}

}  // namespace ampotis::detail::shallow_water
