#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/shallow_water/all_at_once/mode_solvers.hpp>
#include <ampotis/models/shallow_water/all_at_once/periodic_flow.hpp>

namespace ampotis::detail::shallow_water {
namespace {

void set_sea_levels(const Array<Opening>& openings, const Values& values, double strength,
                    const SpaceTimeLayout& layout, const Values& x) {
  const int count = static_cast<int>(openings.size());
  const Index width = layout.width();
  for_each_2d(
      "shallow water: sea levels", count, layout.local_levels(), KOKKOS_LAMBDA(int k, int level) {
        if (openings(k).outer >= 0)
          x(level * width + openings(k).outer) = strength * values(Index{level} * count + k);
      });
}

void subtract_rivers(const Array<Opening>& openings, const Values& values, double factor,
                     const float* weight, const SpaceTimeLayout& layout, const Values& f) {
  const auto count = static_cast<Index>(openings.size());
  const Index width = layout.width();
  for_each(
      "shallow water: rivers", count * layout.local_levels(), KOKKOS_LAMBDA(Index k) {
        const Opening opening = openings(k % count);
        if (opening.outer < 0)
          Kokkos::atomic_add(&f(k / count * width + opening.inner),
                             -factor * opening.per_share * weight[opening.inner] * values(k));
      });
}

}  // namespace

PeriodicFlow::PeriodicFlow(const Basin& basin, int levels, int stand_in_for)
    : basin_(basin),
      layout_(basin.layout(levels, stand_in_for)),
      water_(basin.coefficients.water()),
      ground_(basin.sample_ground(layout_)),
      opening_values_(basin.sample_openings(layout_)),
      openings_(to_device("boundary values", opening_values_)),
      filling_(river_filling(basin, layout_.levels())),
      piece_means_(basin.domain, own_cells(basin), basin.ranks.space),
      analysis_(std::make_shared<Analysis>()),
      scaled_ground_(ground_) {}

std::vector<Load> PeriodicFlow::loads() const {
  const Index slots = basin_.block.slots(),
              count = static_cast<Index>(basin_.forcing.openings().size());
  std::vector<Load> loads;
  for (Index k = 0; k < layout_.local_levels(); ++k) {
    const auto first = opening_values_.begin() + k * count;
    loads.push_back(
        {{first, first + count}, ground_.size() == 0 ? ground_ : slice(ground_, k * slots, slots)});
  }
  return loads;
}

void PeriodicFlow::add_residual(const ConstValues& x, const Values& f) {
  basin_.block.fetch_halo(x, halo_);
  const LentHalo lent(basin_.block, x, halo_);
  add_spatial_residual(water_, layout_.local_levels(), x.data(), scaled_ground_.data(), f.data());
  subtract_rivers(basin_.forcing.openings_on_device(), openings_, strength_ / basin_.cell_area(),
                  water_.coefficients.weight, layout_, f);
}

void PeriodicFlow::linearise(const ConstValues& x) {
  state_ = x;
  basin_.block.fetch_halo(x, state_halo_);
  const LentHalo lent(basin_.block, state_, state_halo_);
  find_slopes(water_, layout_.local_levels(), state_.data(), slopes_);
}

void PeriodicFlow::add_jacobian(const ConstValues& direction, const Values& y) {
  basin_.block.fetch_halo(direction, halo_);
  const LentHalo to_state(basin_.block, state_, state_halo_);
  const LentHalo to_direction(basin_.block, direction, halo_);
  add_spatial_jacobian(water_, layout_.local_levels(), state_.data(), slopes_, direction.data(),
                       y.data());
}

std::unique_ptr<ModeSolverFactory> PeriodicFlow::average_jacobian() {
  return make_mode_solvers(average_in_time(basin_, water_, layout_, state_, slopes_), basin_,
                           analysis_);
}

std::unique_ptr<ModeSolver> PeriodicFlow::level_solver(int level, double shift) {
  return level_factors(jacobian_of_level(basin_, water_, layout_, state_, slopes_, level), shift,
                       basin_.ranks.space, *analysis_);
}

void PeriodicFlow::set_strength(double strength) {
  strength_ = strength;
  scaled_ground_ = ground_;
  if (strength == 1 || ground_.size() == 0) return;
  scaled_ground_ = uninitialised<double>("scaled ground", static_cast<Index>(ground_.size()));
  combine(scaled_ground_, strength, ground_, 0, ground_);
}

double PeriodicFlow::mean_sea_level() const {
  const std::vector<Opening>& openings = basin_.forcing.openings();
  std::vector<double> sum_and_count(2, 0.0);
  for (std::size_t k = 0; k < opening_values_.size(); ++k) {
    if (openings[k % openings.size()].outer < 0) continue;
    sum_and_count[0] += opening_values_[k];
    sum_and_count[1] += 1;
  }
  basin_.ranks.all.sum_in_place(sum_and_count);
  const double mean = sum_and_count[0] / std::max(sum_and_count[1], 1.0);
  return std::abs(mean) < 1e-14 ? 0 : mean;
}

Values PeriodicFlow::elevation(const ConstValues& x) const {
  const Index slots = basin_.block.slots();
  const double* const ground = ground_.data();
  Values surface = uninitialised<double>("elevation", slots * layout_.local_levels());
  for_each_2d(
      "shallow water: elevation", basin_.block.slots(), layout_.local_levels(),
      KOKKOS_LAMBDA(int slot, int level) {
        surface(level * slots + slot) =
            x(3 * slots * level + slot) + (ground == nullptr ? 0 : ground[level * slots + slot]);
      });
  return surface;
}

void PeriodicFlow::complete_guess(const Values& x) const {
  set_sea_levels(basin_.forcing.openings_on_device(), openings_, strength_, layout_, x);
  if (filling_.rise.empty()) return;
  std::vector<double> wanted;
  for (int k = 0; k < layout_.local_levels(); ++k) {
    for (const std::vector<double>& rise : filling_.rise)
      wanted.push_back(strength_ * rise[layout_.first_level() + k]);
  }
  piece_means_.impose(x.data(), layout_.local_levels(), layout_.width(), 1,
                      to_device("wanted means", wanted));
}

void PeriodicFlow::start(double strength, const Values& x) {
  set_strength(strength);
  Kokkos::deep_copy(x, 0.0);
  const double level = strength * mean_sea_level();
  const float* const weight = water_.coefficients.weight;
  const Index width = layout_.width();
  for_each_2d(
      "shallow water: start", basin_.block.slots(), layout_.local_levels(),
      KOKKOS_LAMBDA(int slot, int k) { x(k * width + slot) = weight[slot] > 0 ? level : 0; });
  complete_guess(x);
}

void PeriodicFlow::continue_to(double strength, double from, const Values& x) {
  set_strength(strength);
  combine(x, strength / from, x, 0, x);
}

bool PeriodicFlow::simplify(bool simple) {
  water_ =
      simple && water_.has_manning ? basin_.coefficients.simplified() : basin_.coefficients.water();
  return water_.has_manning;
}

void PeriodicFlow::constrain(const Values& step) {
  piece_means_.impose(step.data(), layout_.local_levels(), layout_.width(), 1);
}

std::string PeriodicFlow::advice() const {
  const PhysicsOptions& physics = basin_.options.physics;
  if (physics.linear_drag.is_zero() && physics.manning.is_zero() && physics.viscosity.is_zero()) {
    return "Without friction or viscosity the mean flow is not unique, and resonances are "
           "unbounded: add some Linear Drag, Manning or Viscosity.";
  }
  const Grid& grid = basin_.domain.grid();
  const double damping = *physics.eddy_damping;
  const std::string more = grid.ny > 1 && damping < 1
                               ? format("Physics/Eddy Damping = %g",
                                        damping < usual_eddy_damping ? usual_eddy_damping : 1)
                               : format("Physics/Viscosity = %.2g", grid.dx());
  return (physics.advection ? "Eddies may need more damping: try " + more +
                                  ", a larger Physics/Minimum Depth, or Physics/Advection = false. "
                            : "Try a larger Physics/Minimum Depth, or more friction. ") +
         (basin_.options.is_steady() ? "The flow may have no stable steady state: Time/End and "
                                       "Time/Steps show what it does."
                                     : "The flow may have no stable periodic state: Solver/Method "
                                       "= Marching shows what it does.");
}

}  // namespace ampotis::detail::shallow_water
