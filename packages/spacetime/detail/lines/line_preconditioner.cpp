#include <ampotis/core/detail/lattice.hpp>
#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/sparse_lu/seam.hpp>
#include <ampotis/spacetime/detail/lines/line_preconditioner.hpp>
#include <numeric>

namespace ampotis::detail {
namespace {

double nearest_centre(const std::set<double>& centres, double frequency) {
  const auto above = centres.lower_bound(frequency);
  if (above == centres.begin()) return *above;
  const double below = *std::prev(above);
  return above == centres.end() || frequency - below < *above - frequency ? below : *above;
}

template <class Real>
void copy_lines(Real* to, int to_lines, const Real* from, int from_lines, int lines, Index rows) {
  for_each_2d(
      "lines: copy", 2 * lines, static_cast<int>(rows), KOKKOS_LAMBDA(int i, int row) {
        to[Index{2} * row * to_lines + i] = from[Index{2} * row * from_lines + i];
      });
}

}  // namespace

// The lines that matter most choose first, and so get factors at their very own frequency.
void LinePreconditioner::add_centres(const LineSet& lines) {
  centres_.insert(0);
  for (const int k : lines.by_rank) {
    const double frequency = lines.frequencies[k], centre = nearest_centre(centres_, frequency);
    // At high frequencies there are resonances everywhere, and only damping blurs them.
    const double reach = std::min(0.15 * (centre + mean_.damping), 0.6 * mean_.damping);
    if (std::abs(frequency - centre) > reach && centres_.size() < mean_.most_factors)
      centres_.insert(frequency);
  }
}

LinePreconditioner::LinePreconditioner(Communicator comm, Index unknowns, Timers& timers)
    : comm_(std::move(comm)),
      team_comm_(MPI_COMM_SELF),
      timers_(timers),
      offsets_(comm_.all_gather(std::vector<Index>{unknowns})) {
  offsets_.insert(offsets_.begin(), 0);
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
}

int LinePreconditioner::first_rank(int team) const {
  return share_begin(comm_.size(), teams_, team);
}

BlockRange LinePreconditioner::blocks_of(int rank, int team) const {
  const int member = rank - first_rank(team), members = first_rank(team + 1) - first_rank(team);
  return {share_begin(comm_.size(), members, member),
          share_begin(comm_.size(), members, member + 1)};
}

void LinePreconditioner::clear() {
  solvers_.clear();
  centres_.clear();
  mean_.solvers.reset();
}

void LinePreconditioner::reset(MeanJacobian mean) {
  clear();
  mean_ = std::move(mean);
  const int most_members = mean_.solvers->divides_unknowns() ? most_ranks_on_a_seam : 1;
  teams_ = (comm_.size() + most_members - 1) / most_members;
  for (team_ = 0; first_rank(team_ + 1) <= comm_.rank();) ++team_;
  team_comm_ = comm_.split(team_);
  const BlockRange blocks = blocks_of(comm_.rank(), team_);
  held_ = offsets_[blocks.end] - offsets_[blocks.first];
  mean_.solvers->settle(team_comm_, blocks);
}

ModeSolver& LinePreconditioner::solver_at(double centre) {
  std::unique_ptr<ModeSolver>& solver = solvers_[centre];
  if (solver) return *solver;
  const Timers::Scope scope(timers_, "factoring");
  const Array<Complex> sample = uninitialised<Complex>("sample", held_);
  Kokkos::deep_copy(sample, Complex(1));
  solver = mean_.solvers->make({0, centre}, team_comm_, sample);
  return *solver;
}

// `values` has only the lines from `first` to `end`.
template <class Real>
void LinePreconditioner::solve(const LineSet& lines, int first, int end, Real* values) {
  const auto centre_of = [&](int k) { return nearest_centre(centres_, lines.frequencies[k]); };
  std::set<double> used;
  for (int k = first; k < end; ++k) used.insert(centre_of(k));
  // A team's run moves as lines are added.
  for (auto held = solvers_.begin(); held != solvers_.end();)
    held = used.count(held->first) > 0 ? std::next(held) : solvers_.erase(held);
  const Timers::Scope scope(timers_, "line solves");
  for (int k = first, next = first; k < end; k = next) {
    while (next < end && centre_of(next) == centre_of(k)) ++next;
    solver_at(centre_of(k))
        .solve_block(
            RightSides<Real>{values + 2 * (k - first), Index{2} * (end - first), next - k});
  }
}

template <class Real>
void LinePreconditioner::transpose(const LineSet& lines, const Array<Real>& by_team,
                                   const Array<Real>& held, bool is_return) {
  const Timers::Scope scope(timers_, "line transposes");
  const auto numbers_before = [&](int team) {
    return Index{2} * share_begin(lines.count(), teams_, team);
  };
  const Index own = offsets_[comm_.rank() + 1] - offsets_[comm_.rank()];
  Messages messages(comm_);
  for (int team = 0; team < teams_; ++team) {
    int holder = first_rank(team);
    while (!blocks_of(holder, team).contains(comm_.rank())) ++holder;
    const Array<Real> part = slice(by_team, own * numbers_before(team),
                                   own * (numbers_before(team + 1) - numbers_before(team)));
    is_return ? messages.receive(holder, part) : messages.send(holder, part);
  }
  const BlockRange blocks = blocks_of(comm_.rank(), team_);
  const Index width = numbers_before(team_ + 1) - numbers_before(team_);
  for (int rank = blocks.first; rank < blocks.end; ++rank) {
    const Array<Real> part = slice(held, (offsets_[rank] - offsets_[blocks.first]) * width,
                                   (offsets_[rank + 1] - offsets_[rank]) * width);
    is_return ? messages.send(rank, part) : messages.receive(rank, part);
  }
  messages.wait();
}

template <class Real>
void LinePreconditioner::apply(const LineSet& lines, Real* values) {
  add_centres(lines);
  const int count = lines.count();
  if (teams_ == 1) return solve(lines, 0, count, values);
  const Index own = offsets_[comm_.rank() + 1] - offsets_[comm_.rank()];
  const auto first_line = [&](int team) { return share_begin(count, teams_, team); };
  const auto lines_of = [&](int team) { return first_line(team + 1) - first_line(team); };
  const Array<Real> by_team = uninitialised<Real>("lines by team", 2 * own * count);
  const Array<Real> held = uninitialised<Real>("held lines", 2 * held_ * lines_of(team_));
  for (int team = 0; team < teams_; ++team)
    copy_lines(by_team.data() + 2 * own * first_line(team), lines_of(team),
               values + 2 * first_line(team), count, lines_of(team), own);
  transpose(lines, by_team, held, false);
  solve(lines, first_line(team_), first_line(team_ + 1), held.data());
  transpose(lines, by_team, held, true);
  for (int team = 0; team < teams_; ++team)
    copy_lines(values + 2 * first_line(team), count, by_team.data() + 2 * own * first_line(team),
               lines_of(team), lines_of(team), own);
}

template void LinePreconditioner::apply(const LineSet&, float*);
template void LinePreconditioner::apply(const LineSet&, double*);

}  // namespace ampotis::detail
