#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/spacetime/detail/lines/line_system.hpp>
#include <map>
#include <set>

namespace ampotis::detail {

/// Solves (i w M + J) x = b for each line, with the Jacobian J averaged over time, and with w
/// rounded to the nearest centre. The lines of a centre are one block of right-hand sides.
///
/// The ranks form teams of up to four. A team takes a run of neighbouring lines, factors only their
/// centres, and divides the unknowns among its members.
class LinePreconditioner {
 public:
  /// `unknowns` are this rank's.
  LinePreconditioner(Communicator comm, Index unknowns, Timers& timers);

  /// Drops the factors. The memory is then free for making their successors.
  void clear();
  void reset(MeanJacobian mean);
  /// In place. Factors are made as they are first needed, and serve later sets of lines too.
  template <class Real>
  void apply(const LineSet& lines, Real* values);

 private:
  void add_centres(const LineSet& lines);
  [[nodiscard]] int first_rank(int team) const;
  [[nodiscard]] BlockRange blocks_of(int rank, int team) const;
  [[nodiscard]] ModeSolver& solver_at(double centre);
  template <class Real>
  void solve(const LineSet& lines, int first, int end, Real* values);
  template <class Real>
  void transpose(const LineSet& lines, const Array<Real>& by_team, const Array<Real>& held,
                 bool is_return);

  Communicator comm_, team_comm_;
  Timers& timers_;
  std::vector<Index> offsets_;  ///< Of each rank's unknowns.
  int teams_ = 1, team_ = 0;
  Index held_ = 0;  ///< The unknowns that this rank solves for.
  MeanJacobian mean_;
  std::set<double> centres_;  ///< The frequencies at which to factor.
  std::map<double, std::unique_ptr<ModeSolver>> solvers_;
};

}  // namespace ampotis::detail
