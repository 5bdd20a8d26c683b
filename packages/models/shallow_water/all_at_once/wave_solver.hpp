#pragma once

#include <ampotis/core/detail/sparse_lu/sparse_lu.hpp>
#include <ampotis/models/shallow_water/all_at_once/averaged_jacobian.hpp>

namespace ampotis::detail::shallow_water {

/// Viscosity's largest part in the diagonal, in 1/s.
double viscous_rate(const AveragedJacobian& averaged);

/// Mode solvers that reduce the three fields to a Helmholtz equation for the level, and factor
/// that.
///
/// The velocity is first found with the level held at zero, and then corrected by the gradient of
/// a potential. Viscosity acts on a gradient as a pressure does, so it goes into the Helmholtz
/// equation's coefficient. That is exact where depth and friction vary slowly and Coriolis is weak.
class WaveSolvers {
 public:
  /// `averaged` is numbered by `seam`; it must outlive this, and this its solvers.
  WaveSolvers(const AveragedJacobian& averaged, const Seam& seam, double viscous_rate);
  ~WaveSolvers();

  [[nodiscard]] std::unique_ptr<ModeSolver> make(std::complex<double> shift) const;

  struct Shared;

 private:
  std::unique_ptr<Shared> shared_;
};

}  // namespace ampotis::detail::shallow_water
