// What the kernels over faces share.
#pragma once

#include <ampotis/models/shallow_water/semi_implicit/rows.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {

/// A face with less water is closed. The film's friction has long stopped it by then.
inline constexpr double closed_depth = 1e-8;

KOKKOS_FORCEINLINE_FUNCTION Doubles all(double value) { return value + Doubles{}; }
KOKKOS_FORCEINLINE_FUNCTION Doubles lesser(Doubles a, Doubles b) { return a < b ? a : b; }
KOKKOS_FORCEINLINE_FUNCTION Doubles positive_part(Doubles a) { return greater(a, Doubles{}); }
KOKKOS_FORCEINLINE_FUNCTION Doubles magnitude(Doubles a) { return greater(a, -a); }
KOKKOS_FORCEINLINE_FUNCTION Doubles within(double least, double most, Doubles a) {
  return lesser(greater(a, all(least)), all(most));
}

/// A face, with the places of its values and of those of the faces at right angles.
template <bool along_x>
struct Face : FaceStencil<along_x> {
  Stencil stencil;
  Index row, cross_row;
  double per_length;

  KOKKOS_FORCEINLINE_FUNCTION Face(Stencil at, const Coefficients& c, Index slots)
      : FaceStencil<along_x>(at),
        stencil(at),
        row(along_x ? 0 : slots),
        cross_row(along_x ? slots : 0),
        per_length(along_x ? c.per_dx : c.per_dy) {}

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles term(ByCell FaceTerms::*factors) const {
    return stencil.of(stencil.face<along_x>().*factors);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles term(ByCell FaceRates::*factors) const {
    return stencil.of(stencil.face_rates<along_x>().*factors);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles coriolis() const {
    return 4.0 * term(&FaceRates::turning);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles own(const double* faces) const {
    return load(faces + row + this->here);
  }
  KOKKOS_FORCEINLINE_FUNCTION void set(double* faces, Doubles value) const {
    store(faces + row + this->here, value);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles fall(const double* cells) const {
    return load(cells + this->behind) - load(cells + this->here);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles mean(const double* cells) const {
    return 0.5 * (load(cells + this->behind) + load(cells + this->here));
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles low_sum(const double* faces) const {
    return load(faces + cross_row + this->here) + load(faces + cross_row + this->behind);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles high_sum(const double* faces) const {
    return load(faces + cross_row + this->high) + load(faces + cross_row + this->high_behind);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles cross(const double* faces) const {
    return 0.25 * (low_sum(faces) + high_sum(faces));
  }
  /// The higher surface above the higher bed.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles over_sill(const double* bed,
                                                              const double* depth) const {
    const Doubles step = fall(bed);
    return greater(load(depth + this->behind) - positive_part(-step),
                   load(depth + this->here) - positive_part(step));
  }
  /// `carry` times the value of the cell that it leaves.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles carried(Doubles carry,
                                                            const double* cells) const {
    return carry * (carry > 0.0 ? load(cells + this->behind) : load(cells + this->here));
  }
};

/// Calls `kernel(rows, face)` for the west and the south face of each slot.
template <class Kernel>
struct BothFaces {
  Coefficients c;
  StepRows rows;
  Kernel kernel;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index /*level*/) const {
    kernel(rows, Face<true>(at, c, rows.slots));
    kernel(rows, Face<false>(at, c, rows.slots));
  }
};

template <class Kernel>
void for_each_face(const char* label, const Water& water, const StepRows& rows, Kernel kernel) {
  for_each_cell(label, water, 1, BothFaces<Kernel>{water.coefficients, rows, kernel});
}

}  // namespace ampotis::detail::shallow_water::semi_implicit
