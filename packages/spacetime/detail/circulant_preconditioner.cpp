#include <algorithm>
#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/sparse_lu/seam.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/spacetime/detail/circulant_preconditioner.hpp>
#include <ampotis/spacetime/detail/modes/mode_matrix.hpp>
#include <numeric>

namespace ampotis::detail {

CirculantPreconditioner::CirculantPreconditioner(const SpaceTimeLayout& layout,
                                                 TimeTransform& transform, double negligible,
                                                 Timers& timers)
    : layout_(layout),
      comm_(layout.ranks().all),
      transform_(transform),
      negligible_(negligible),
      timers_(timers),
      offsets_(comm_.all_gather(std::vector<Index>{transform.unknowns()})),
      group_(MPI_COMM_SELF),
      modes_(layout.levels().modes()) {
  offsets_.insert(offsets_.begin(), 0);
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
}

// Measured costs count only if every mode has one: a mode that was not needed yet is not cheap.
std::vector<double> CirculantPreconditioner::costs() const {
  std::vector<double> costs;
  costs.reserve(modes_.size());
  for (const Mode& mode : modes_) costs.push_back(mode.recent_seconds);
  comm_.sum_in_place(costs);
  if (std::count(costs.begin(), costs.end(), 0.0) == 0) return costs;
  for (std::size_t k = 0; k < costs.size(); ++k) {
    // Higher modes are needed later, and less often.
    costs[k] = factory_->expected_cost(layout_.levels().symbol(static_cast<int>(k))) /
               (1 + 0.05 * static_cast<double>(k));
  }
  return costs;
}

// Often only one or two modes are wanted, so ranks work in pairs where that divides all the work.
int CirculantPreconditioner::team_size() const {
  return factory_->divides_unknowns() && layout_.ranks().space.size() % 2 == 0 ? 2 : 1;
}

BlockRange CirculantPreconditioner::blocks_of(int member, int members) const {
  const int blocks = layout_.ranks().space.size();
  if (!factory_->divides_unknowns()) return {0, blocks};
  const int parts = std::min(members, most_ranks_on_a_seam);
  return {share_begin(blocks, parts, std::min(member, parts)),
          share_begin(blocks, parts, std::min(member + 1, parts))};
}

bool CirculantPreconditioner::holds(int holder, int rank, const RankGroup& group) const {
  return group.contains(holder) &&
         blocks_of(holder - group.first, group.size).contains(rank / layout_.ranks().time.size());
}

void CirculantPreconditioner::clear() {
  for (Mode& mode : modes_) {
    mode.solver.reset();
    mode.held = {};
  }
  factory_.reset();
}

void CirculantPreconditioner::reset(std::unique_ptr<ModeSolverFactory> factory) {
  clear();
  factory_ = std::move(factory);
  const std::vector<RankGroup> groups = schedule_modes(costs(), comm_.size(), team_size());
  int own_group = comm_.rank();
  for (std::size_t k = 0; k < modes_.size(); ++k) {
    modes_[k].group = groups[k];
    modes_[k].recent_seconds = 0;
    if (groups[k].contains(comm_.rank())) own_group = groups[k].first;
  }
  group_ = comm_.split(own_group);
  const BlockRange blocks = blocks_of(group_.rank(), group_.size());
  first_held_ = blocks.first * layout_.ranks().time.size();
  end_held_ = blocks.end * layout_.ranks().time.size();
  factory_->settle(group_, blocks);
}

bool CirculantPreconditioner::inherit(CirculantPreconditioner& coarser) {
  const int count = static_cast<int>(coarser.modes_.size());
  bool fits = coarser.factory_ && comm_.size() <= count * coarser.team_size();
  for (int k = 0; k < count; ++k) {
    modes_[k].record = coarser.modes_[k].record;
    fits = fits && layout_.levels().symbol(k) == coarser.layout_.levels().symbol(k);
  }
  if (!fits) return false;
  factory_ = std::move(coarser.factory_);
  group_ = coarser.group_;
  first_held_ = coarser.first_held_;
  end_held_ = coarser.end_held_;
  const int team = team_size();
  for (int k = 0; k < static_cast<int>(modes_.size()); ++k) {
    modes_[k].group =
        k < count ? coarser.modes_[k].group : RankGroup{k * team % comm_.size(), team};
    if (k < count) modes_[k].solver = std::move(coarser.modes_[k].solver);
  }
  return true;
}

std::vector<int> CirculantPreconditioner::significant_modes() const {
  std::vector<double> squares(modes_.size());
  for (std::size_t k = 0; k < modes_.size(); ++k) {
    squares[k] = std::pow(mode_norm(transform_.mode(static_cast<int>(k))), 2);
  }
  comm_.sum_in_place(squares);
  const double least =
      negligible_ * negligible_ * std::accumulate(squares.begin(), squares.end(), 0.0);
  std::vector<int> significant;
  for (std::size_t k = 0; k < modes_.size(); ++k) {
    if (squares[k] > least) significant.push_back(static_cast<int>(k));
  }
  return significant;
}

Array<Complex> CirculantPreconditioner::part_of(int rank, const Mode& mode) const {
  return slice(mode.held, offsets_[rank] - offsets_[first_held_],
               offsets_[rank + 1] - offsets_[rank]);
}

void CirculantPreconditioner::collect(const std::vector<int>& modes) {
  const Timers::Scope scope(timers_, "mode transposes");
  Messages messages(comm_);
  for (const int k : modes) {
    Mode& mode = modes_[k];
    if (mode.group.contains(comm_.rank())) {
      if (first_held_ == comm_.rank() && end_held_ == first_held_ + 1)
        mode.held = transform_.mode(k);
      if (mode.held.size() == 0)
        mode.held =
            uninitialised<Complex>("held mode", offsets_[end_held_] - offsets_[first_held_]);
      for (int rank = first_held_; rank < end_held_; ++rank)
        messages.receive(rank, part_of(rank, mode));
    }
    for (int holder = mode.group.first; mode.group.contains(holder); ++holder) {
      if (holds(holder, comm_.rank(), mode.group)) messages.send(holder, transform_.mode(k));
    }
  }
  messages.wait();
}

void CirculantPreconditioner::hand_back(const std::vector<int>& modes) {
  const Timers::Scope scope(timers_, "mode transposes");
  Messages messages(comm_);
  for (const int k : modes) {
    const Mode& mode = modes_[k];
    // Where all members hold everything, they take turns.
    const auto is_sender = [&](int holder, int rank) {
      return factory_->divides_unknowns() ? holds(holder, rank, mode.group)
                                          : holder == mode.group.first + rank % mode.group.size;
    };
    for (int rank = 0; rank < comm_.size(); ++rank) {
      if (is_sender(rank, comm_.rank())) messages.receive(rank, transform_.mode(k));
      if (is_sender(comm_.rank(), rank)) messages.send(rank, part_of(rank, mode));
    }
  }
  messages.wait();
}

void CirculantPreconditioner::solve(int k) {
  Mode& mode = modes_[k];
  if (!mode.solver) {
    const Timers::Scope scope(timers_, "mode set-up");
    mode.solver = factory_->make(layout_.levels().symbol(k), group_, mode.held);
  }
  const Timers::Scope scope(timers_, "mode solves");
  const Stopwatch stopwatch;
  const int iterations = mode.solver->solve(mode.held);
  ExecutionSpace().fence();
  mode.recent_seconds += stopwatch.seconds();
  if (!group_.is_root()) return;
  mode.record.method = mode.solver->method();
  mode.record.solves += 1;
  mode.record.iterations += iterations;
  mode.record.seconds += stopwatch.seconds();
}

void CirculantPreconditioner::apply(const ConstValues& x, const Values& y) {
  const Timers::Scope scope(timers_, "FFT in time");
  transform_.forward(x);
  const std::vector<int> modes = significant_modes();
  collect(modes);
  // From the top, since a mode's factors suit those below it better than those above.
  for (auto k = modes.rbegin(); k != modes.rend(); ++k) {
    if (modes_[*k].group.contains(comm_.rank())) solve(*k);
  }
  hand_back(modes);
  const int end = modes.empty() ? 1 : modes.back() + 1;
  for (int k = 0; k < end; ++k) {
    if (!std::binary_search(modes.begin(), modes.end(), k))
      Kokkos::deep_copy(transform_.mode(k), Complex());
  }
  transform_.backward(y, end);
}

std::vector<ModeRecord> CirculantPreconditioner::records() const {
  std::vector<ModeRecord> records;
  for (const Mode& mode : modes_) {
    ModeRecord record = mode.record;
    const auto total = [&](long long count) {
      return std::llround(comm_.sum(static_cast<double>(count)));
    };
    comm_.broadcast(record.method,
                    static_cast<int>(comm_.max(record.method.empty() ? 0 : comm_.rank())));
    records.push_back({record.method, total(record.solves), total(record.iterations),
                       comm_.sum(record.seconds), mode.group.size});
  }
  return records;
}

}  // namespace ampotis::detail
