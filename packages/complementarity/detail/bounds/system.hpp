// A x = b between bounds: the checked data, and the kernels on them. D is the diagonal of A.
#pragma once

#include <ampotis/core/detail/matrices.hpp>

namespace ampotis::detail::bounds {

/// What InputError calls the parts.
struct Names {
  std::string matrix, right_side, lower, upper;
};

struct Limits {
  ConstValues lower, upper;

  [[nodiscard]] KOKKOS_INLINE_FUNCTION double project(Index i, double value) const {
    return value < lower(i) ? lower(i) : value > upper(i) ? upper(i) : value;
  }
  /// -1 on or below the lower bound, else 1 on or above the upper, else 0.
  [[nodiscard]] KOKKOS_INLINE_FUNCTION int side(Index i, double value) const {
    return value <= lower(i) ? -1 : value >= upper(i) ? 1 : 0;
  }
};

/// Every call is collective.
class System {
 public:
  /// `matrix` is in standard form. Throws InputError.
  System(Teuchos::RCP<const Matrix> matrix, const Vector& b, const Vector* lower,
         const Vector* upper, const Names& names);

  [[nodiscard]] const Teuchos::RCP<const Matrix>& matrix() const { return matrix_; }
  [[nodiscard]] const Communicator& comm() const { return comm_; }
  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] const ConstValues& diagonal() const { return diagonal_; }
  [[nodiscard]] bool is_symmetric() const { return is_symmetric_; }
  [[nodiscard]] Index rows() const { return static_cast<Index>(diagonal_.size()); }
  /// The largest |b / D|, or move from 0 that the bounds force: a size that does not depend on x.
  [[nodiscard]] double size_of_data() const;

  /// A x - b.
  void gradient(const Vector& x, Vector& result) const;
  /// What a projected Jacobi sweep would subtract from x. It vanishes only at a solution.
  void residual(const Vector& x, Vector& result) const;
  /// The largest entry of `residual`, less rounding, over the size of the terms of its own row.
  [[nodiscard]] double worst_row(const Vector& x, const Vector& residual) const;
  void project(Vector& x) const;
  /// Also puts exactly on their bounds the entries that such a sweep would put there.
  void snap(Vector& x, Vector& workspace) const;
  /// The largest magnitude; infinite if an entry is NaN.
  [[nodiscard]] double largest(const Vector& x) const;

 private:
  Teuchos::RCP<const Matrix> matrix_;
  Communicator comm_;
  ConstValues b_, diagonal_;
  Limits limits_;
  bool is_symmetric_ = false;
};

}  // namespace ampotis::detail::bounds
