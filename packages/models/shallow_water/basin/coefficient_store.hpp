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
  /// `water` with friction and gravity alone.
  [[nodiscard]] Water friction_only(Water water) const;
  /// The rows' weights for one level: sqrt(g) for mass and sqrt(depth) for momentum, which makes
  /// the residual's norm an energy. They are 0 where there is no unknown.
  [[nodiscard]] const Values& weights() const { return weights_; }
  [[nodiscard]] const Values& depth() const { return depth_; }
  [[nodiscard]] const std::vector<double>& viscosity() const { return viscosity_; }

 private:
  Array<Chunk> chunks_;
  Array<ChunkTerms> terms_, simplified_terms_, friction_terms_;
  Array<ChunkRates> rates_, friction_rates_;
  Values depth_, weights_;
  Array<float> single_weights_;
  std::vector<double> viscosity_;
  Water water_{};
};

}  // namespace ampotis::detail::shallow_water
