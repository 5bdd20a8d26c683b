#pragma once

#include <ampotis/models/shallow_water/basin/cell_fields.hpp>

namespace ampotis::detail::shallow_water {

/// Folds the coast and the fields into the factors of the terms. Each is weighted so that a uniform
/// flow along a straight coast, at any angle, feels nothing but the bed's friction.
class FaceFactors {
 public:
  FaceFactors(const PhysicsOptions& physics, const Domain& domain, const Block& block,
              const CellFields& fields)
      : physics_(physics), domain_(domain), block_(block), fields_(fields) {}

  /// Fills one lane, for the west or south face of a cell. Returns the weight of the face's row.
  float fill(FaceTerms& terms, int lane, CellIndex cell, bool along_x) const;
  void fill(FlatTerms& terms, int lane, CellIndex cell, bool along_x) const;

 private:
  const PhysicsOptions& physics_;
  const Domain& domain_;
  const Block& block_;
  const CellFields& fields_;
};

/// Whether the closed side of a cell along this axis stands at right angles to it, so that the
/// velocity there is truly zero. Otherwise the coast is slanted, and the closed face has no say.
bool has_square_wall(const Domain& domain, CellIndex cell, bool along_x);

}  // namespace ampotis::detail::shallow_water
