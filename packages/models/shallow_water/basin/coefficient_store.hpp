#pragma once

#include <ampotis/models/shallow_water/basin/block.hpp>

namespace ampotis::detail::shallow_water {

/// The physics' fields on a block, on the device. Construction does not communicate.
class CoefficientStore {
 public:
  CoefficientStore(const PhysicsOptions& physics, const Domain& domain, const Block& block);

  [[nodiscard]] const Water& water() const { return water_; }
  /// Without advection, and with the friction of a typical current even at rest.
  [[nodiscard]] Water simplified() const;
  /// For each chunk, if there is drying.
  [[nodiscard]] const ChunkFlats* flats() const { return flats_.data(); }
  /// The rows' weights for one level: sqrt(g share) for mass and sqrt(section) for momentum, which
  /// makes the residual's norm an energy. They are 0 where there is no unknown.
  [[nodiscard]] const Values& weights() const { return weights_; }
  /// Domain::share in this rank's water, and 0 elsewhere.
  [[nodiscard]] const Values& shares() const { return shares_; }
  /// Domain::dry_depth there, and infinite elsewhere.
  [[nodiscard]] const Values& dry_depth() const { return dry_depth_; }
  [[nodiscard]] double largest_coriolis() const { return largest_coriolis_; }
  [[nodiscard]] const std::vector<double>& viscosity() const { return viscosity_; }

 private:
  Array<Chunk> chunks_;
  Array<ChunkTerms> terms_;
  Array<ChunkFlats> flats_;
  Values depth_, shares_, dry_depth_, weights_;
  double largest_coriolis_ = 0;
  Array<float> single_weights_;
  std::vector<double> viscosity_;
  Water water_{};
};

}  // namespace ampotis::detail::shallow_water
