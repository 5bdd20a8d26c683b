// How a solved film answers small motions, while its cavities keep their extent.
#pragma once

#include <ampotis/models/lubrication/reynolds.hpp>

namespace ampotis::detail::lubrication {

/// The `reduction` that serves the direction of a Newton step.
inline constexpr double rough_reduction = 1e-3;

/// Every call is collective.
class LinearisedFilm {
 public:
  /// `state` solves `system`, which was assembled for this film and storage. The linear solves
  /// reduce their residuals by `reduction`, and count their iterations in `work`.
  LinearisedFilm(const Mesh& mesh, Film film, Storage storage, const Pair& state,
                 cavitation::StencilSystem& system, double reduction, SolveReport& work);

  /// The change of the state for each unit of `motion`. None if the linear solver fails.
  std::optional<Pair> displaced(const Pose& motion);
  /// The same for each unit of its rate, in a steady film. The cavities take up what is squeezed
  /// into them, as they do at any frequency but the very lowest.
  std::optional<Pair> squeezed(const Pose& motion);
  /// Roughly the part of `displacement`, the answer to `motion`, that is due to oil which has
  /// crossed a cavity. In a whirl it comes late.
  std::optional<Pair> delayed(const Pose& motion, const Pair& displacement);

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }

 private:
  /// The change of the state that causes this net outflow.
  std::optional<Pair> cause_of(const Values& outflow, double reduction);
  /// The same, if no change is carried through a cavity.
  std::optional<Pair> local_cause_of(const Values& outflow, double reduction);

  const Mesh& mesh_;
  Film film_;
  Storage storage_;
  Pair padded_, weights_;
  cavitation::StencilSystem& system_;
  double reduction_;
  SolveReport& work_;
};

}  // namespace ampotis::detail::lubrication
