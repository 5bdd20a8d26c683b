#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/spacetime/detail/mode_schedule.hpp>
#include <ampotis/spacetime/detail/mode_solver.hpp>
#include <ampotis/spacetime/detail/time_transform.hpp>

namespace ampotis::detail {

/// What a mode has cost over a whole solve.
struct ModeRecord {
  std::string method;  ///< Empty if the mode was never needed.
  long long solves = 0;
  long long iterations = 0;
  double seconds = 0;
  int ranks = 1;
};

/// The inverse of the space-time Jacobian with its coefficients averaged over time. That matrix is
/// circulant in time, so an FFT splits it into one spatial problem for each mode.
class CirculantPreconditioner {
 public:
  /// A mode with less than `negligible` of a vector's norm is left out of that application, and its
  /// solver is not built until it is needed.
  CirculantPreconditioner(const SpaceTimeLayout& layout, TimeTransform& transform,
                          double negligible, Timers& timers);

  /// Drops the solvers. The memory is then free for making their successors.
  void clear();
  /// Shares the modes among the ranks afresh, by what they have cost since the last call.
  void reset(std::unique_ptr<ModeSolverFactory> factory);
  /// Takes the solvers of one for the same problem on fewer levels. False if they do not fit.
  bool inherit(CirculantPreconditioner& coarser);
  /// `y` may be `x`.
  void apply(const ConstValues& x, const Values& y);

  /// Collective.
  [[nodiscard]] std::vector<ModeRecord> records() const;

 private:
  struct Mode {
    RankGroup group;
    std::unique_ptr<ModeSolver> solver;
    Array<Complex> held;  ///< The unknowns of the blocks that this rank solves for.
    double recent_seconds = 0;
    ModeRecord record;
  };

  [[nodiscard]] std::vector<double> costs() const;
  [[nodiscard]] std::vector<int> significant_modes() const;
  [[nodiscard]] int team_size() const;
  [[nodiscard]] BlockRange blocks_of(int member, int members) const;
  [[nodiscard]] bool holds(int holder, int rank, const RankGroup& group) const;
  [[nodiscard]] Array<Complex> part_of(int rank, const Mode& mode) const;
  void collect(const std::vector<int>& modes);
  void solve(int k);
  void hand_back(const std::vector<int>& modes);

  const SpaceTimeLayout& layout_;
  const Communicator& comm_;
  TimeTransform& transform_;
  double negligible_;
  Timers& timers_;
  std::vector<Index> offsets_;  ///< Of each rank's unknowns in a whole mode.
  std::unique_ptr<ModeSolverFactory> factory_;
  Communicator group_;
  int first_held_ = 0, end_held_ = 0;  ///< The ranks whose unknowns this one solves for.
  std::vector<Mode> modes_;
};

}  // namespace ampotis::detail
