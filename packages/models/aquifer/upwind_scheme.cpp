// Newton's method on the implicit upwind scheme. A dry cell's faces have no derivative, so Newton
// alone would move a front by one cell an iteration. As in Jacobi-Newton, scalar solves cell by
// cell supply what the linearisation misses: they follow each step until the wet area stops
// growing.
#include <ampotis/complementarity/detail/m_matrix/imbalance.hpp>
#include <ampotis/complementarity/detail/stencil/stencil_solver.hpp>
#include <ampotis/core/detail/newton.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/aquifer/scheme.hpp>
#include <ampotis/models/aquifer/upwind_balance.hpp>

namespace ampotis::detail::aquifer {
namespace {

using m_matrix::Imbalance;

constexpr int fewest_sweeps = 3;
constexpr int most_sweeps = 40;
constexpr double allowed_growth = 10;  // Of the imbalance in one iteration; a front needs some.
constexpr int most_cuts = 5;
constexpr int patience = 20;           // Iterations without progress before giving up.
constexpr double budget_share = 1e-3;  // Of the tolerance, for the water that a step may lose.

void fill_supply(const ConstValues& porosity, const Forcing& forcing, double dt,
                 const ConstValues& old, const Values& supply) {
  const ConstValues spread = forcing.spread, wells = forcing.wells;
  for_each(
      "upwind supply", static_cast<Index>(supply.size()),
      KOKKOS_LAMBDA(Index i) { supply(i) = porosity(i) * old(i) + dt * (spread(i) + wells(i)); });
}

/// What a dry cell's sinks lack is its shortfall, and no error.
Imbalance upwind_defect(const UpwindStep& step, const ConstValues& thickness, const Values& defect,
                        const Values& shortfall) {
  return local_sum<Imbalance>(
      "upwind defect", step.faces.rows, KOKKOS_LAMBDA(Index i, Imbalance & sums) {
        const CellBalance cell = step.balance(i, thickness(i), thickness);
        shortfall(i) = thickness(i) == 0 && cell.excess > 0 ? cell.excess : 0;
        defect(i) = shortfall(i) - cell.excess;
        sums.add(defect(i), cell.terms,
                 step.porosity(i) * thickness(i) + fabs(step.supply(i)) + cell.through);
      });
}

/// Dry cells that receive nothing to keep are held dry.
void upwind_jacobian(const UpwindStep& step, const ConstValues& thickness,
                     const DeviceRows<double>& matrix, const Values& diagonal) {
  for_each(
      "upwind Jacobian", matrix.rows, KOKKOS_LAMBDA(Index i) {
        const CellBalance cell = step.balance(i, thickness(i), thickness);
        diagonal(i) = thickness(i) == 0 && cell.excess >= 0 ? HUGE_VAL : cell.slope;
        for (std::size_t k = matrix.offsets(i); k < matrix.offsets(i + 1); ++k) {
          const int j = matrix.columns(k);
          matrix.values(k) =
              step.dt * step.faces.values(k) *
              upwind_flow(thickness(i), thickness(j), step.bed(j) - step.bed(i)).by_there;
        }
      });
}

/// The same on a grid's stencil. A neighbour on another rank lies beyond the first or last row.
void upwind_stencil(const UpwindStep& step, const ConstValues& thickness, int columns,
                    const stencil::Stencil& matrix) {
  using Side = stencil::Stencil::Side;
  for_each(
      "upwind stencil", step.faces.rows, KOKKOS_LAMBDA(Index i) {
        const CellBalance cell = step.balance(i, thickness(i), thickness);
        const Index p = i + columns;
        matrix.diagonal(p) = thickness(i) == 0 && cell.excess >= 0 ? HUGE_VAL : cell.slope;
        for (std::size_t k = step.faces.offsets(i); k < step.faces.offsets(i + 1); ++k) {
          const int j = step.faces.columns(k);
          if (j == i) continue;
          const bool is_later = j < step.faces.rows ? j > i : i >= columns;
          const bool in_row = j < step.faces.rows && (j == i - 1 || j == i + 1);
          matrix.pull[(in_row ? Side::west : Side::south) + (is_later ? 1 : 0)](p) =
              -step.dt * step.faces.values(k) *
              upwind_flow(thickness(i), thickness(j), step.bed(j) - step.bed(i)).by_there;
        }
      });
}

/// Geometric multigrid needs a plain 2D grid, and does not pay on a small one.
bool suits_stencil(const Ground& ground) {
  const Grid& grid = ground.mesh.grid();
  return stencil::StencilSolver::leaves_the_choice(ground.options.solver.linear) &&
         !grid.periodic_x && std::min(grid.nx, grid.ny / ground.mesh.comm().size()) >= 2 &&
         grid.cells().size() > 2500;
}

/// A cell that turns back may go only half as far as it came, and twice as far each time after.
void adapt_reach(const ConstValues& thickness, const ConstValues& change,
                 const ConstValues& last_move, const Values& reach) {
  for_each(
      "adapt step limits", static_cast<Index>(reach.size()), KOKKOS_LAMBDA(Index i) {
        const double limit = change(i) * last_move(i) < 0 ? fabs(last_move(i)) / 2 : 2 * reach(i);
        reach(i) = fmax(limit, 0.01 * (thickness(i) + 1e-3));
      });
}

/// Moves each cell by no more than its reach and `cap`, nor below the bed. Returns the longest
/// move.
double move_within(const ConstValues& thickness, const ConstValues& change,
                   const ConstValues& reach, double cap, const Values& next) {
  return local_max(
      "limited step", static_cast<Index>(next.size()), KOKKOS_LAMBDA(Index i, double& longest) {
        const double limit = fmin(reach(i), cap);
        next(i) = fmax(0.0, thickness(i) + fmax(-limit, fmin(limit, change(i))));
        longest = fmax(longest, fabs(next(i) - thickness(i)));
      });
}

/// Balances the cells of one colour of a chessboard, and counts those that this wets. It writes to
/// another array because a periodic grid may have neighbours of one colour. A cell that is
/// thicker than `settled`, and near to its thickness `before`, stays.
double balance_colour(const UpwindStep& step, const Box& box, int colour, double settled,
                      const ConstValues& before, const ConstValues& thickness, const Values& next) {
  const int columns = box.columns();
  const int corner = box.i0 + box.j0 + colour;
  return local_sum(
      "balance cells", step.faces.rows, KOKKOS_LAMBDA(Index i, double& wetted) {
        const int cell = static_cast<int>(i);
        const bool stays =
            thickness(i) > settled && fabs(thickness(i) - before(i)) < 0.1 * before(i);
        const bool chosen = !stays && (corner + cell % columns + cell / columns) % 2 == 0;
        next(i) = chosen ? step.balancing_thickness(i, thickness) : thickness(i);
        wetted += thickness(i) <= thinnest_film && next(i) > thinnest_film ? 1 : 0;
      });
}

double count_wet(const ConstValues& thickness) {
  return local_sum(
      "count wet cells", static_cast<Index>(thickness.size()),
      KOKKOS_LAMBDA(Index i, double& wet) { wet += thickness(i) > thinnest_film ? 1 : 0; });
}

void fill_level_inflow(const UpwindStep& step, const ConstValues& thickness, const Values& inflow) {
  for_each(
      "upwind boundary inflow", step.faces.rows, KOKKOS_LAMBDA(Index i) {
        for (int f = step.level_offsets(i); f < step.level_offsets(i + 1); ++f) {
          inflow(f) = -step.dt * step.level_conductance(f) *
                      upwind_flow(thickness(i), step.level_depth(f), 0).out;
        }
      });
}

class UpwindScheme final : public Scheme, private NewtonProblem {
 public:
  explicit UpwindScheme(const Ground& ground)
      : ground_(ground),
        options_(ground.options.solver),
        import_(ground.faces),
        supply_(zeros<double>("supply", ground.mesh.size())),
        shortfall_(zeros<double>("shortfall", ground.mesh.size())),
        inflow_(zeros<double>("level inflow", static_cast<Index>(ground.level_faces.size()))),
        reach_(zeros<double>("reach", ground.mesh.size())),
        last_move_(zeros<double>("last move", ground.mesh.size())),
        scratch_(make_vector(ground.mesh.map())) {
    const Communicator& comm = ground.mesh.comm();
    const Grid& grid = ground.mesh.grid();
    if (suits_stencil(ground)) {
      on_grid_.emplace(comm, stencil::Strip::share(comm, grid.nx, 1, grid.ny), options_.linear);
    } else {
      diagonal_ = zeros<double>("diagonal", ground.mesh.size());
      jacobian_ = copy_values(*ground.faces);
      linear_.emplace(jacobian_, false, options_.linear);
    }
  }

  SchemeResult solve(const Forcing& forcing, double dt, const Vector& old, Vector& next) override {
    const ConstValues porosity =
        forcing.storage.size() > 0 ? forcing.storage : ConstValues(ground_.porosity);
    fill_supply(porosity, forcing, dt, read_values(old), supply_);
    step_ = {read_rows(*ground_.faces), ground_.bed,         porosity, ground_.level_offsets,
             ground_.level_conductance, forcing.level_depth, supply_,  dt * forcing.flow_share};
    progress_ = {};
    reached_.reset();
    Kokkos::deep_copy(reach_, HUGE_VAL);
    Kokkos::deep_copy(last_move_, 0.0);
    const NewtonResult newton =
        solve_newton(*this, next, {options_.maximum_iterations, LineSearch::full_step});
    fill_level_inflow(step_, read_values(next), inflow_);

    SchemeResult result{
        {}, newton.stop != NewtonStop::iteration_limit, wet_cells(next), shortfall_, inflow_};
    result.report.converged = newton.stop == NewtonStop::converged;
    result.report.residual = imbalance_.relative();
    result.report.nonlinear_iterations = newton.iterations;
    result.report.linear_iterations =
        on_grid_ ? on_grid_->take_iterations() : linear_->take_iterations();
    if (!result.report.converged) {
      result.report.failure =
          concat(describe(newton.stop), "; try shorter steps or more Solver/Maximum Iterations");
    }
    return result;
  }

 private:
  struct Progress {
    double least_imbalance = HUGE_VAL;
    long long most_wet = 0;
    int idle = 0;
    int within_tolerance = 0;
  };

  [[nodiscard]] long long wet_cells(const Vector& thickness) const {
    return static_cast<long long>(ground_.mesh.comm().sum(count_wet(read_values(thickness))));
  }

  void residual(const Vector& x, Vector& f) override {
    if (reached_) {
      imbalance_ = *std::exchange(reached_, std::nullopt);
      return Kokkos::deep_copy(write_values(f), read_values(*scratch_));
    }
    imbalance_ =
        upwind_defect(step_, import_(x), write_values(f), shortfall_).over(ground_.mesh.comm());
  }

  bool direction(const Vector& x, const Vector& f, Vector& step) override {
    if (on_grid_) {
      upwind_stencil(step_, import_(x), ground_.mesh.grid().nx, on_grid_->matrix());
      const double needed = imbalance_.reduction_for(0.01 * options_.tolerance);
      return on_grid_->solve(f, step, std::max(needed, std::min(imbalance_.relative(), 1e-2)));
    }
    upwind_jacobian(step_, import_(x), write_rows(*jacobian_), diagonal_);
    linear_->update(diagonal_);
    const double quadratic = std::min(imbalance_.relative(), 1e-3);
    return linear_->solve(f, step,
                          std::max(imbalance_.reduction_for(0.01 * options_.tolerance), quadratic));
  }

  void sweep(const ConstValues& before, Vector& thickness) {
    const Box& box = ground_.mesh.box();
    const double settled = on_grid_ ? 0.5 : HUGE_VAL;
    for (int sweeps = 1; sweeps <= most_sweeps; ++sweeps) {
      double wetted = balance_colour(step_, box, 0, settled, before, import_(thickness),
                                     write_values(*scratch_));
      wetted += balance_colour(step_, box, 1, settled, before, import_(*scratch_),
                               write_values(thickness));
      if (sweeps >= fewest_sweeps && !ground_.mesh.comm().any(wetted > 0)) break;
    }
  }

  // The linearisation knows nothing of a pond's rim until the pond spills, and so overfills it and
  // drains it in turn. Capping the moves stops that without slowing the cells that move little.
  void advance(const Vector& x, const Vector& step, double /*length*/, Vector& next) override {
    const Communicator& comm = ground_.mesh.comm();
    adapt_reach(read_values(x), read_values(step), last_move_, reach_);
    double cap = HUGE_VAL;
    for (int cuts = 0;; ++cuts) {
      cap = comm.max(
                move_within(read_values(x), read_values(step), reach_, cap, write_values(next))) /
            4;
      sweep(read_values(x), next);
      reached_ =
          upwind_defect(step_, import_(next), write_values(*scratch_), shortfall_).over(comm);
      if (cuts == most_cuts || reached_->excess <= allowed_growth * imbalance_.gross) break;
    }
    combine(last_move_, 1, read_values(next), -1, read_values(x));
  }

  Verdict judge(const NewtonIterate& iterate) override {
    if (imbalance_.relative() <= options_.tolerance) {
      // A budget that more iterations do not close is at the rounding of the boundary flows.
      const bool closes =
          std::abs(imbalance_.net) <= budget_share * options_.tolerance * imbalance_.amount;
      return closes || ++progress_.within_tolerance > 3 ? Verdict::converged : Verdict::go_on;
    }
    const long long wet = wet_cells(iterate.x);
    ++progress_.idle;
    if (wet > progress_.most_wet || imbalance_.excess < 0.9 * progress_.least_imbalance) {
      progress_ = {imbalance_.excess, std::max(wet, progress_.most_wet), 0, 0};
    }
    return progress_.idle > patience ? Verdict::failed : Verdict::go_on;
  }

  const Ground& ground_;
  const PiecewiseLinearOptions& options_;
  Teuchos::RCP<Matrix> jacobian_;
  ColumnImport import_;
  std::optional<m_matrix::JacobianSolver> linear_;
  std::optional<stencil::StencilSolver> on_grid_;
  Values supply_, diagonal_, shortfall_, inflow_, reach_, last_move_;
  Teuchos::RCP<Vector> scratch_;

  // The solve under way.
  UpwindStep step_{};
  Imbalance imbalance_;
  /// Of the point that `advance` has just reached, whose defect is in `scratch_`.
  std::optional<Imbalance> reached_;
  Progress progress_;
};

}  // namespace

std::unique_ptr<Scheme> make_upwind_scheme(const Ground& ground) {
  return std::make_unique<UpwindScheme>(ground);
}

}  // namespace ampotis::detail::aquifer
