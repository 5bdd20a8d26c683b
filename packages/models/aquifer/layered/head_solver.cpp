#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/aquifer/layered/head_solver.hpp>

namespace ampotis::detail::aquifer {
namespace {

/// The height [m] against which the water in a cell counts as thin.
KOKKOS_INLINE_FUNCTION double cell_height(const LayeredCells& cells, Index p) {
  return fmin(cells.thickness(p), 20.0);
}

KOKKOS_INLINE_FUNCTION double rounded_terms(const LayeredCells& cells, Index p, double head,
                                            const LayeredBalance& cell) {
  double links = cell.slope;
  for (int side = 0; side < 6; ++side) links += cell.pull[side];
  return links * (fabs(head) + cell_height(cells, p)) + cell.amount;
}

/// A dry cell with no way out would dam all the films above it, although it spills once it is wet.
KOKKOS_INLINE_FUNCTION double open_slope(const LayeredCells& cells, Index p, double head,
                                         const LayeredBalance& cell) {
  const bool is_dam = cells.is(p, CellKind::thins) && head < cells.bottom(p) &&
                      cell.pull[stencil::Stencil::below] == 0 && cell.amount == 0;
  return is_dam ? fmax(cell.slope, cell.pull[0] + cell.pull[1] + cell.pull[2] + cell.pull[3])
                : cell.slope;
}

/// Fills the Jacobian too. A cell leaks in it in proportion to its defect, which bounds the step
/// by `reach` where the Jacobian is singular, and vanishes towards the solution.
m_matrix::Imbalance linearise(const LayeredStep& step, const Values& heads, double reach,
                              const Values& defect, const stencil::Stencil& matrix) {
  const Index slab = step.cells.strip.slab();
  return local_sum<m_matrix::Imbalance>(
      "layered balances", step.cells.strip.size(),
      KOKKOS_LAMBDA(Index i, m_matrix::Imbalance & sums) {
        const Index p = i + slab;
        const LayeredBalance cell =
            step.cells.is_free(p) ? step.balance(p, heads(p), heads) : LayeredBalance{};
        const double diagonal =
            (1 + 1e-13) * open_slope(step.cells, p, heads(p), cell) + fabs(cell.excess) / reach;
        matrix.diagonal(p) = diagonal > 1e-200 ? diagonal : HUGE_VAL;
        for (int side = 0; side < matrix.sides; ++side) matrix.pull[side](p) = cell.pull[side];
        defect(i) = diagonal > 1e-200 ? -cell.excess : 0;
        sums.add(cell.excess, rounded_terms(step.cells, p, heads(p), cell), cell.amount);
      });
}

KOKKOS_INLINE_FUNCTION double stop_at_kinks(const LayeredStep& step, Index p, double from,
                                            double to) {
  const LayeredCells& cells = step.cells;
  const double bottom = cells.bottom(p), top = bottom + cells.thickness(p);
  const double height = cell_height(cells, p);
  const bool drains = step.per_second > 0 && cells.is(p, CellKind::drains);
  if (drains && from >= top) to = fmax(to, top - 1e-3 * height);
  if (drains && from < bottom) to = fmin(to, bottom + 1e-3 * height);
  if (cells.is(p, CellKind::thins) && from > bottom + 2e-3 * height)
    to = fmax(to, bottom + 0.1 * fmin(from - bottom, cells.thickness(p)));
  const Index cell = p - cells.strip.slab();
  for (int k = step.exchanges.offsets(cell); k < step.exchanges.offsets(cell + 1); ++k) {
    const Exchange& ramp = step.exchanges.all(step.exchanges.order(k));
    if (fmin(from, to) <= ramp.low && fmax(from, to) >= ramp.high) to = (ramp.low + ramp.high) / 2;
  }
  return to;
}

/// A cell that turns back may go only half as far as it came, and twice as far each time after.
void move_heads(const LayeredStep& step, const ConstValues& change, const ConstValues& last_move,
                const Values& reach, const Values& heads) {
  const Index slab = step.cells.strip.slab();
  for_each(
      "move heads", step.cells.strip.size(), KOKKOS_LAMBDA(Index i) {
        const Index p = i + slab;
        if (!step.cells.is_free(p)) return;
        const double limit = change(i) * last_move(i) < 0 ? fabs(last_move(i)) / 2 : 2 * reach(i);
        reach(i) = fmax(limit, 1e-3 * cell_height(step.cells, p));
        heads(p) = stop_at_kinks(step, p, heads(p),
                                 heads(p) + held_between(change(i), -reach(i), reach(i)));
      });
}

/// The head that balances one cell, by Newton's method within a bracket.
KOKKOS_INLINE_FUNCTION double balancing_head(const LayeredStep& step, Index p,
                                             const Values& heads) {
  const double bottom = step.cells.bottom(p), height = cell_height(step.cells, p);
  double head = heads(p), low = head - height, high = fmax(head, bottom) + height;
  for (int iteration = 0; iteration < 12; ++iteration) {
    const LayeredBalance cell = step.balance(p, head, heads);
    if (fabs(cell.excess) <= DBL_EPSILON * rounded_terms(step.cells, p, head, cell)) break;
    (cell.excess < 0 ? low : high) = head;
    double next =
        cell.slope > 0 ? head - cell.excess / cell.slope : copysign(HUGE_VAL, -cell.excess);
    if (head < bottom && next > bottom && high > bottom) next = bottom;
    if (!(next >= low && next <= high)) next = (low + high) / 2;
    const bool settled = fabs(next - head) <= 1e-3 * fabs(next - bottom);
    head = next;
    if (settled) break;
  }
  return head;
}

/// Balances the thin cells of one colour of a chessboard, and counts those that this wets.
double balance_thin_colour(const LayeredStep& step, int colour, const Values& heads) {
  const stencil::Strip strip = step.cells.strip;
  return local_sum(
      "balance thin cells", strip.size(), KOKKOS_LAMBDA(Index i, double& wetted) {
        const Index p = i + strip.slab();
        const double bottom = step.cells.bottom(p), height = cell_height(step.cells, p);
        if (!step.cells.is(p, CellKind::thins | CellKind::drains) || !step.cells.is_free(p)) return;
        const Index line = i / strip.columns;
        const Index sum = i % strip.columns + line % strip.layers + line / strip.layers;
        if ((sum + strip.first_row) % 2 != colour || heads(p) > bottom + 0.05 * height) return;
        const double head = balancing_head(step, p, heads), film = bottom + 1e-9 * height;
        wetted += heads(p) <= film && head > film ? 1 : 0;
        heads(p) = head;
      });
}

double count_dry(const LayeredCells& cells, const Values& heads) {
  return local_sum(
      "count dry cells", cells.strip.size(), KOKKOS_LAMBDA(Index i, double& dry) {
        const Index p = i + cells.strip.slab();
        dry += cells.is_free(p) && cells.saturation(p, heads(p)).value <= 0 ? 1 : 0;
      });
}

double total_of(const Communicator& comm, const ConstValues& values) {
  return comm.sum(local_sum(
      "total", static_cast<Index>(values.size()),
      KOKKOS_LAMBDA(Index i, double& sum) { sum += values(i); }));
}

double longest_of(const ConstValues& moves) {
  return local_max(
      "longest move", static_cast<Index>(moves.size()),
      KOKKOS_LAMBDA(Index i, double& longest) { longest = fmax(longest, fabs(moves(i))); });
}

double relief_of(const LayeredAquifer& aquifer) {
  double low = HUGE_VAL, high = -HUGE_VAL;
  for (int cell = 0; cell < aquifer.grid.size(); ++cell) {
    if ((aquifer.kind[cell] & CellKind::active) == 0) continue;
    low = std::min({low, aquifer.bottom[cell], aquifer.start[cell]});
    high = std::max(
        {high, std::min(aquifer.top[cell], aquifer.bottom[cell] + 100), aquifer.start[cell]});
  }
  return std::max(high - low, 10.0);
}

}  // namespace

HeadSolver::HeadSolver(Strata& strata, const PiecewiseLinearOptions& options)
    : strata_(strata),
      options_(options),
      linear_(strata.comm(), strata.strip(), options.linear),
      x_(make_vector(make_map(strata.comm(), strata.strip().size()))),
      defect_(make_vector(map_of(*x_))),
      heads_(zeros<double>("heads", strata.strip().padded_size())),
      reach_(zeros<double>("reach", strata.strip().size())),
      last_move_(zeros<double>("last move", strata.strip().size())),
      relief_(relief_of(strata.aquifer())) {
  step_.old = zeros<double>("old heads", strata.strip().padded_size());
}

void HeadSolver::load(const Vector& x) {
  Kokkos::deep_copy(strata_.strip().own(heads_), read_values(x));
  strata_.strip().fill_halo(strata_.comm(), heads_);
}

void HeadSolver::set_step(const FlowStep& step) {
  strata_.set_step(step, heads_);
  if (strata_.remove_dry_cells(heads_)) strata_.set_step(step, heads_);
  step_.cells = strata_.cells();
  step_.exchanges = strata_.exchanges();
  step_.per_second = step.steady ? 0 : 1 / (step.end - step.begin);
  Kokkos::deep_copy(write_values(*x_), strata_.strip().own(heads_));
}

SolveReport HeadSolver::advance(const FlowStep& step, Vector& heads) {
  SolveReport report;
  load(heads);
  Kokkos::deep_copy(step_.old, heads_);
  do {
    set_step(step);
    report.converged = iterate(options_.tolerance, report);
    if (!report.converged && !has_dried_) {
      load(heads);
      set_step(step);
      report.converged = continue_in_pseudo_time(report);
    }
  } while (has_dried_);
  report.linear_iterations = linear_.take_iterations();
  residual(*x_, *defect_);
  report.residual = imbalance_.relative();
  if (report.converged) {
    Kokkos::deep_copy(write_values(heads), read_values(*x_));
    return report;
  }
  report.failure = concat("in step ", step.number + 1, " of period ", step.period + 1,
                          ", no heads balance the flows; the worst cell is ", worst_cell(),
                          ". Look there for a well that asks for more than can reach it",
                          step.steady ? ", or for a part that gains water and has no outlet" : "");
  return report;
}

bool HeadSolver::iterate(double tolerance, SolveReport& report) {
  tolerance_ = tolerance;
  least_excess_ = HUGE_VAL;
  trusted_ = relief_;
  has_dried_ = false;
  Kokkos::deep_copy(reach_, relief_);
  Kokkos::deep_copy(last_move_, 0.0);
  const NewtonResult result =
      solve_newton(*this, *x_, {options_.maximum_iterations, LineSearch::full_step});
  report.nonlinear_iterations += result.iterations;
  return result.stop == NewtonStop::converged;
}

// Each stage is held back by a storage that fades, so the last one solves the step itself.
bool HeadSolver::continue_in_pseudo_time(SolveReport& report) {
  constexpr int most_failures = 8;
  const stencil::Strip& strip = strata_.strip();
  residual(*x_, *defect_);
  const double first = imbalance_.gross / total_of(strata_.comm(), strip.own(step_.cells.area));
  if (!(first > 0)) return false;
  step_.anchor = zeros<double>("anchor", strip.padded_size());
  Kokkos::deep_copy(step_.anchor, heads_);
  bool solved = false;
  double inertia = first;
  for (int failures = 0; failures < most_failures && !solved && !has_dried_;) {
    const bool last = inertia < 1e-6 * first;
    step_.inertia = last ? 0 : inertia;
    const bool converged = iterate(last ? options_.tolerance : 1e-5, report);
    solved = converged && last;
    failures += converged ? 0 : 1;
    inertia *= converged ? 0.2 : 4;
    if (converged) Kokkos::deep_copy(step_.anchor, heads_);
    if (!converged && !has_dried_) Kokkos::deep_copy(write_values(*x_), strip.own(step_.anchor));
  }
  step_.inertia = 0;
  return solved;
}

std::string HeadSolver::worst_cell() {
  struct Worst {
    double defect;
    int cell;
  };
  Worst own{-1, 0};
  const std::vector<double> defects = to_host(read_values(*defect_));
  for (Index i = 0; i < strata_.strip().size(); ++i) {
    if (std::abs(defects[i]) > own.defect)
      own = {std::abs(defects[i]), strata_.cell_at(i + strata_.strip().slab())};
  }
  for (const Worst& other : strata_.comm().all_gather(std::vector<Worst>{own})) {
    if (other.defect >= own.defect) own = other;
  }
  return strata_.aquifer().grid.name(own.cell);
}

void HeadSolver::residual(const Vector& x, Vector& f) {
  load(x);
  imbalance_ =
      linearise(step_, heads_, trusted_, write_values(f), linear_.matrix()).over(strata_.comm());
}

bool HeadSolver::direction(const Vector& /*x*/, const Vector& f, Vector& step) {
  const double needed = imbalance_.reduction_for(tolerance_);
  return linear_.solve(f, step, std::max(needed, std::clamp(imbalance_.relative(), 1e-4, 1e-2)));
}

void HeadSolver::balance_thin_cells() {
  constexpr int fewest = 2, most = 30;
  for (int sweeps = 1; sweeps <= most; ++sweeps) {
    double wetted = 0;
    for (const int colour : {0, 1}) {
      strata_.strip().fill_halo(strata_.comm(), heads_);
      wetted += balance_thin_colour(step_, colour, heads_);
    }
    if (sweeps >= fewest && !strata_.comm().any(wetted > 0)) break;
  }
}

void HeadSolver::advance(const Vector& x, const Vector& step, double /*length*/, Vector& next) {
  load(x);
  move_heads(step_, read_values(step), last_move_, reach_, heads_);
  if (!step_.cells.harmonic) balance_thin_cells();
  Kokkos::deep_copy(write_values(next), strata_.strip().own(heads_));
  combine(last_move_, 1, read_values(next), -1, read_values(x));
  if (strata_.comm().max(longest_of(last_move_)) > trusted_ / 4)
    trusted_ = std::min(3 * trusted_, 1e3 * relief_);
}

Verdict HeadSolver::judge(const NewtonIterate& /*iterate*/) {
  constexpr int patience = 15;
  has_dried_ = step_.cells.harmonic && strata_.comm().any(count_dry(step_.cells, heads_) > 0);
  if (has_dried_) return Verdict::failed;
  if (imbalance_.relative() <= tolerance_) return Verdict::converged;
  ++idle_;
  if (imbalance_.excess < 0.9 * least_excess_) {
    least_excess_ = imbalance_.excess;
    idle_ = 0;
  }
  return idle_ > patience ? Verdict::failed : Verdict::go_on;
}

}  // namespace ampotis::detail::aquifer
