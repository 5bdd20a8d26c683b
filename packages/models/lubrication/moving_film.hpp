// A film whose gap, viscosity and given pressures may change in time. Every call is collective.
#pragma once

#include <ampotis/models/lubrication/steady_film.hpp>

namespace ampotis::detail::lubrication {

class MovingFilm {
 public:
  /// Throws InputError if the fields cannot be used at any of the run's times, so that none is
  /// found half way. `options` and `steady` must outlive this.
  MovingFilm(const Options& options, const SteadyFilm& steady, Point position);

  [[nodiscard]] const Mesh& mesh() const { return steady_.mesh(); }
  [[nodiscard]] Point position() const { return position_; }
  [[nodiscard]] Film at(double time) const;

  /// Solves for `state` at the end of a step, from the guess in it.
  SolveReport step(const Film& film, const Storage& storage, const Pair& state, double time);
  /// The work of all steps.
  [[nodiscard]] const CavitationReport& work() const { return work_; }
  /// The norm of c in the last step, in m^3/s.
  [[nodiscard]] double reference_flow() const { return norm(mesh().comm(), system_->c); }

 private:
  const Options& options_;
  const SteadyFilm& steady_;
  Point position_;
  std::unique_ptr<cavitation::StencilSystem> system_;
  CavitationReport work_;
};

}  // namespace ampotis::detail::lubrication
