#include <algorithm>
#include <ampotis/complementarity/detail/piecewise_linear/solver.hpp>
#include <ampotis/core/detail/text.hpp>

namespace ampotis::detail::piecewise_linear {
namespace {

// While signs still change, a linear solve need only get them right. Later iterations solve fully,
// as the proof of finite termination asks.
constexpr double loose_reduction = 1e-3;
constexpr std::size_t loose_iterations = 8;
constexpr int most_refinements = 6;

double count_negative(const ConstValues& values) {
  return local_sum(
      "count overdrawn rows", static_cast<Index>(values.size()),
      KOKKOS_LAMBDA(Index i, double& count) { count += values(i) < 0 ? 1 : 0; });
}

}  // namespace

Solver::Solver(System system, const PiecewiseLinearOptions& options)
    : system_(std::move(system)),
      options_(options),
      comm_(communicator_of(*map_of(*system_.matrix))),
      balances_(system_),
      import_(system_.matrix),
      linear_(system_.matrix, true, options.linear),
      trial_(make_vector(map_of(*system_.matrix))),
      defect_(make_vector(map_of(*system_.matrix))) {
  const Index count = local_count(*map_of(*system_.matrix));
  pattern_ = uninitialised<bool>("sign pattern", count);
  next_pattern_ = uninitialised<bool>("next sign pattern", count);
  diagonal_ = uninitialised<double>("diagonal", count);
}

m_matrix::Imbalance Solver::measure(const Pattern& pattern, const Vector& x, Vector& f) {
  m_matrix::Imbalance sums =
      find_defect(system_, pattern, import_(x), read_values(*b_), write_values(f)).over(comm_);
  sums.amount = std::max(sums.amount, reference_);
  return sums;
}

void Solver::residual(const Vector& x, Vector& f) { imbalance_ = measure({}, x, f); }

bool Solver::improve_trial(Vector& scratch, double least_reduction, bool& accurate) {
  const Values trial = write_values(*trial_);
  const double goal = 0.5 * options_.tolerance;
  m_matrix::Imbalance linear = measure(pattern_, *trial_, *defect_);
  if (!linear.meets(goal)) {
    const double reduction = std::max(linear.reduction_for(goal), least_reduction);
    if (!linear_.solve(*defect_, scratch, reduction)) return false;
    combine(trial, 1, trial, 1, read_values(scratch));
    linear = measure(pattern_, *trial_, *defect_);
  }
  accurate = linear.meets(goal);
  restore_balances(system_, balances_, pattern_, write_values(*defect_), write_values(scratch),
                   trial);
  return true;
}

// Signs that have repeated without solving the system may have been taken for noise too readily.
double Solver::sign_noise() const {
  if (distances_.empty()) return 0;
  const double share = distances_.back() == 0 && imbalance_.unsettled > 0 ? 1e-6 : 1e-3;
  return share * options_.tolerance * imbalance_.amount /
         static_cast<double>(global_count(*map_of(*trial_)));
}

bool Solver::direction(const Vector& x, const Vector& /*f*/, Vector& step) {
  fill_diagonal(system_, pattern_, diagonal_);
  linear_.update(diagonal_);
  Kokkos::deep_copy(write_values(*trial_), read_values(x));
  const double noise = sign_noise();
  const bool loose = distances_.size() < loose_iterations;
  double distance = 0;
  bool accurate = false;
  for (int pass = 0; pass < most_refinements && !accurate && (distance == 0 || !loose); ++pass) {
    if (!improve_trial(step, loose && pass == 0 ? loose_reduction : 0, accurate)) return false;
    distance = comm_.sum(next_pattern(system_, balances_, pattern_, read_values(*trial_), noise,
                                      write_values(step), next_pattern_));
  }
  std::swap(pattern_, next_pattern_);
  distances_.push_back(static_cast<long long>(distance));
  combine(write_values(step), 1, read_values(*trial_), -1, read_values(x));
  return true;
}

// Adding the step to a distant x would round away the accuracy that the trial has.
void Solver::advance(const Vector& /*x*/, const Vector& /*step*/, double /*length*/, Vector& next) {
  Kokkos::deep_copy(write_values(next), read_values(*trial_));
}

Verdict Solver::judge(const NewtonIterate& /*iterate*/) {
  if (distances_.empty() || distances_.back() > 0) return Verdict::go_on;
  if (imbalance_.meets(options_.tolerance)) return Verdict::converged;
  const bool tried_twice = distances_.size() > 1 && distances_[distances_.size() - 2] == 0;
  return tried_twice ? Verdict::failed : Verdict::go_on;
}

PiecewiseLinearReport Solver::solve(const Vector& b, Vector& x, double reference) {
  b_ = &b;
  reference_ = reference;
  distances_.clear();
  PiecewiseLinearReport report;
  if (comm_.any(count_negative(closed_balances(balances_, read_values(b), reference)) > 0)) {
    report.failure = "there is no solution: a closed pool must give more than it holds";
  } else {
    start_pattern(balances_, read_values(x), write_values(*defect_), pattern_);
    const NewtonResult result =
        solve_newton(*this, x, {options_.maximum_iterations, LineSearch::full_step});
    report.converged = result.stop == NewtonStop::converged;
    report.nonlinear_iterations = static_cast<int>(distances_.size());
    if (!report.converged) {
      report.failure = concat(describe(result.stop), "; try ",
                              result.stop == NewtonStop::iteration_limit
                                  ? "more iterations"
                                  : "the direct solver or a larger tolerance");
    }
  }
  report.residual = measure({}, x, *defect_).relative();
  report.linear_iterations = linear_.take_iterations();
  report.hamming_distances = distances_;
  return report;
}

void Solver::list_pools(const Vector& b, PiecewiseLinearReport& report) const {
  const Values ones = uninitialised<double>("pool sizes", static_cast<Index>(diagonal_.size()));
  Kokkos::deep_copy(ones, 1.0);
  balances_.pools.sum(ones);
  const std::vector<double> size = to_host(ones);
  const std::vector<double> balance = to_host(closed_balances(balances_, read_values(b), 0));
  const std::vector<double> leads = to_host(balances_.pools.leaders());
  std::vector<PiecewiseLinearReport::Pool> pools;
  for (std::size_t i = 0; i < size.size(); ++i) {
    if (leads[i] == 0 || balance[i] > 0) continue;
    pools.push_back({global_index(*map_of(b), static_cast<Index>(i)),
                     static_cast<long long>(size[i]), balance[i]});
  }
  for (const PiecewiseLinearReport::Pool& pool : comm_.all_gather(pools)) {
    (pool.balance < 0 ? report.without_solution : report.not_unique).push_back(pool);
  }
  if (report.without_solution.empty()) return;
  const PiecewiseLinearReport::Pool& pool = report.without_solution.front();
  report.failure =
      concat("there is no solution: on the pool of ", pool.size, " rows from row ", pool.row + 1,
             ", T has a null vector v > 0 and v.b = ", pool.balance, " is negative",
             report.without_solution.size() > 1
                 ? concat(" (", report.without_solution.size(), " pools are like this)")
                 : "");
}

}  // namespace ampotis::detail::piecewise_linear
