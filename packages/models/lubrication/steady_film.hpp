#pragma once

#include <ampotis/models/lubrication/linearised_film.hpp>

namespace ampotis::detail::lubrication {

/// The steady film for any position of the journal, with the coarser grids that give a first guess.
class SteadyFilm {
 public:
  /// Samples the fields, and so throws InputError. `options` must outlive this.
  SteadyFilm(const Options& options, const Grid& grid, const Communicator& comm);

  /// Starts from the last state if that is near, and else from the coarser grids. False if it did
  /// not converge.
  bool solve(const Pose& pose, const Log& log = {});
  /// About the last solve, and good until the next.
  LinearisedFilm linearised(double reduction);

  /// For the solves to come. A `viscosity` replaces the deck's everywhere.
  void operate(double speed, std::optional<double> viscosity);

  /// The next solve starts from this, however far the journal has moved.
  void suggest(Pair guess) { guess_ = std::move(guess); }
  /// Optional; called at each iteration on the finest grid, when `state` is the iterate.
  std::function<void(double residual)> monitor;

  [[nodiscard]] const Mesh& mesh() const { return levels_.front().mesh; }
  [[nodiscard]] Film film_at(const Pose& pose) const {
    return displaced(mesh(), levels_.front().film, pose);
  }
  /// Of the last solve.
  [[nodiscard]] const Pose& pose() const { return pose_; }
  [[nodiscard]] const Film& film() const { return film_; }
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

  [[nodiscard]] bool is_near(const Pose& pose) const;
  Pair guess_from_coarser_grids(const Pose& pose, const Log& log);

  const Options& options_;
  std::vector<Level> levels_;  ///< The finest first.
  std::unique_ptr<cavitation::StencilSystem> system_;
  std::optional<Pair> guess_;
  Pose pose_;
  Film film_{};
  Pair state_;
  CavitationReport report_;
};

}  // namespace ampotis::detail::lubrication
