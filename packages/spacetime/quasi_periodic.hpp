// The state of your own equation under forcing with several unrelated frequencies.
#pragma once

#include <Tpetra_MultiVector_fwd.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/core/report.hpp>
#include <ampotis/core/types.hpp>
#include <iosfwd>
#include <vector>

namespace ampotis {

/// du/dt + F(u, angles) = 0, where angle d is frequency d times t, and F repeats with 2 pi in each
/// angle. Both functions are called on all ranks together.
class QuasiPeriodicProblem {
 public:
  virtual ~QuasiPeriodicProblem() = default;

  /// f = F(u, angles).
  virtual void residual(const std::vector<double>& angles, const Vector& u, Vector& f) = 0;
  /// dF/du, as in PeriodicProblem. It only preconditions, so an approximation will do.
  virtual Teuchos::RCP<const Matrix> jacobian(const std::vector<double>& angles,
                                              const Vector& u) = 0;
};

struct QuasiPeriodicOptions {
  std::vector<double> frequencies;  ///< One to six, in radians for a unit of time.
  /// The lines of the solution. Each has an integer from -12 to 12 for each frequency. They must
  /// include the mean, which is all zeros, and only one of k and -k.
  std::vector<std::vector<int>> lines;
  /// On the residual after preconditioning, which estimates the error, relative to the solution.
  double tolerance = 1e-8;
  int maximum_iterations = 100;      ///< Newton steps.
  std::ostream* progress = nullptr;  ///< Gets a line for each Newton step, on rank 0.
};

/// u is the sum over the lines k of a cos(k . angles) + b sin(k . angles). Columns 2 n and 2 n + 1
/// of `amplitudes` are a and b of line n: a first guess on entry (zero will often do), and the last
/// iterate on return. The solve runs on the communicator of their map.
/// Throws InputError for arguments that cannot be used.
[[nodiscard]] SolveReport solve_quasi_periodic(QuasiPeriodicProblem& problem,
                                               Tpetra::MultiVector<double>& amplitudes,
                                               const QuasiPeriodicOptions& options);

}  // namespace ampotis
