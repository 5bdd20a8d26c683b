// What the methods with 2n unknowns share: scaling, the reduced step and the stopping test.
#pragma once

#include <ampotis/complementarity/detail/cavitation/methods.hpp>
#include <ampotis/core/detail/newton.hpp>

namespace ampotis::detail::cavitation {

/// A vector of 2n entries: scaled p and r, or the residuals F1 of the system and F2 of the pairs.
template <class Value>
struct Halves {
  Array<Value> first, second;
};
Halves<const double> read_halves(const Vector& vector);
Halves<double> write_halves(Vector& vector);

/// The equation by_p dp + by_r dr = right of each pair, in scaled unknowns.
struct PairEquations {
  Values by_p, by_r, right;
};

class PairNewton : public NewtonProblem {
 public:
  PairNewton(System& system, const CavitationOptions& options);

  /// Solves from the guess in `x`.
  CavitationReport run(const Pair& x);

  void residual(const Vector& x, Vector& f) final;
  Verdict judge(const NewtonIterate& iterate) final;

  // Public only because nvcc wants that of functions with kernels.
  void choose_scales();
  void start(const Pair& guess, Vector& x);
  /// Solves the Newton equations, with an error of at most `forcing` |F| in those for F1.
  bool reduced_step(const Vector& f, double forcing, Vector& step);
  /// |F1| at `length` along the last step; F1 is linear.
  [[nodiscard]] double system_norm_at(const Vector& f, double length) const;
  /// Undoes the scaling. `snap` sets the lesser of each pair to zero.
  void unscale(const Vector& x, bool snap, const Pair& result) const;

 protected:
  static constexpr double sufficient_decrease = 1e-4;
  static constexpr double shortest_step = 1e-30;

  virtual void pair_residual(const Halves<const double>& x, const Values& f) const = 0;
  [[nodiscard]] bool is_direct() const;

  System& system_;
  const CavitationOptions& options_;
  CavitationReport report_;
  PairEquations equations_;
  Values change_;    ///< Of F1 over the last step.
  double norm_ = 0;  ///< |F| at the present iterate.

 private:
  /// The residual to report, and whether it is small enough.
  std::pair<double, bool> measure(const Vector& x, double norm_of_f);
  /// These two follow `measure`, and act only on a system that judges its rows.
  bool is_ready_to_polish(double residual);
  void polish(const Pair& x);

  Values scale_p_;
  double scale_r_ = 1, scale_f_ = 1;
  double reference_;
  double step_norm_ = 0;
  Pair plain_, weights_;
  Values work_;
};

}  // namespace ampotis::detail::cavitation
