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
  const FlatTerms& flat;
  Index row, cross_row;

  KOKKOS_FORCEINLINE_FUNCTION Face(Stencil at, const Coefficients& c, const StepRows& r)
      : FaceStencil<along_x>(c, at),
        flat(along_x ? r.flats[at.chunk].x : r.flats[at.chunk].y),
        row(along_x ? 0 : r.slots),
        cross_row(along_x ? r.slots : 0) {}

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
    Doubles sum{};
    for (int k = 0; k < 4; ++k)
      sum += this->of(this->terms.cross[k / 2][k % 2]) *
             load(faces + cross_row + this->across(k / 2, k % 2));
    return sum;
  }
  /// The higher surface above the higher bed, or above a ridge between the two.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles over_sill(const double* bed,
                                                              const double* depth) const {
    const Doubles step = fall(bed);
    return greater(load(depth + this->behind) - positive_part(-step),
                   load(depth + this->here) - positive_part(step)) -
           this->of(flat.ridge);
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
    kernel(rows, Face<true>(at, c, rows));
    kernel(rows, Face<false>(at, c, rows));
  }
};

template <class Kernel>
void for_each_face(const char* label, const Water& water, const StepRows& rows, Kernel kernel) {
  for_each_cell(label, water, 1, BothFaces<Kernel>{water.coefficients, rows, kernel});
}

}  // namespace ampotis::detail::shallow_water::semi_implicit
