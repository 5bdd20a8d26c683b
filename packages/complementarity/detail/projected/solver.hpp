// The structured-grid solver as the public call and the model use it.
#pragma once

#include <ampotis/complementarity/detail/projected/level.hpp>
#include <ampotis/complementarity/obstacle.hpp>
#include <ampotis/core/detail/field.hpp>

namespace ampotis::detail::projected {

/// A problem before it is put on the ranks. An obstacle that is not given is absent, and so is one
/// where its raster has no data.
struct Description {
  Point corner;  ///< The south-west node.
  Line x, y;
  Field conductivity = 1, source = 0, lower, upper;
  Edges edges;

  [[nodiscard]] Lattice nodes() const {
    return {corner.x, corner.y, x.spacing, y.spacing, x.nodes(), y.nodes()};
  }
};

/// Samples and checks the fields. Collective; throws InputError, with the place.
Level discretise(const Description& description, const Communicator& comm);

/// Throws InputError for options that are out of range or do not go with the method. Their names
/// are those of the deck, after `prefix`.
void check_options(const ObstacleOptions& options, const Level& level, const std::string& prefix);

/// How a solve begins, and who follows it.
struct Course {
  bool has_guess = false;  ///< Whether the level's u holds one.
  /// Told of the iterations so far, whenever a solve could go on from the level's u as its guess.
  std::function<void(int)> at_iterate = [](int /*iterations*/) {};
};

/// Whether the method solves to a tolerance, so that the result does not depend on a guess.
bool takes_guess(const ObstacleOptions& options);
/// `values` are those of the rows that this rank holds; they are brought within the bounds.
void set_guess(const Level& level, const std::vector<double>& values);

/// Leaves the solution, or the last iterate, in the level's u.
ObstacleReport solve(const Level& level, const ObstacleOptions& options, const Course& course = {});

enum class Output {
  u,
  contact,  ///< -1 on the lower obstacle, 1 on the upper, 0 off them, NaN at prescribed values.
  reaction  ///< What the obstacles add to the source.
};

/// Fills `result` with the nodes of `rows`, which this rank must hold.
void extract(const Level& level, Output output, Rows rows, const Values& result);

}  // namespace ampotis::detail::projected
