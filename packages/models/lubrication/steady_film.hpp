#pragma once

#include <ampotis/models/lubrication/reynolds.hpp>

namespace ampotis::detail::lubrication {

/// The steady film for any position of the journal, with the coarser grids that give a first guess.
class SteadyFilm {
 public:
  /// Samples the fields, and so throws InputError. `options` must outlive this.
  SteadyFilm(const Options& options, const Grid& grid, const Communicator& comm);

  enum class Start { afresh, from_last };

  /// Solves with the journal moved by `shift`. False if that did not converge.
  bool solve(Point shift, Start start, const Log& log = {});

  /// The next solve starts from this, whatever it is told.
  void suggest(Pair guess) { guess_ = std::move(guess); }
  /// Optional; called at each iteration on the finest grid, when `state` is the iterate.
  std::function<void(Point shift, double residual)> monitor;

  [[nodiscard]] const Mesh& mesh() const { return levels_.front().mesh; }
  [[nodiscard]] Film film_at(Point shift) const {
    return displaced(mesh(), levels_.front().film, shift);
  }
  /// Of the last solve.
  [[nodiscard]] const Pair& state() const { return state_; }
  /// The outcome of the last solve, with the work of all.
  [[nodiscard]] const CavitationReport& report() const { return report_; }
  /// The norm of c, in m^3/s, to which the last residual is relative.
  [[nodiscard]] double reference_flow() const;

 private:
  struct Level {
    Mesh mesh;
    Film film;
  };

  Pair guess_from_coarser_grids(Point shift, const Log& log);

  const Options& options_;
  std::vector<Level> levels_;  ///< The finest first.
  std::unique_ptr<cavitation::StencilSystem> system_;
  std::optional<Pair> guess_;
  Pair state_;
  CavitationReport report_;
};

}  // namespace ampotis::detail::lubrication
