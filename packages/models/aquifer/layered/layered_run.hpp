#pragma once

#include <ampotis/models/aquifer/layered/gauges.hpp>
#include <ampotis/models/aquifer/layered/head_solver.hpp>
#include <ampotis/models/model.hpp>

namespace ampotis::detail::aquifer {

/// The run of a MODFLOW model, or of a deck that asks for more than one unconfined layer. Every
/// call is collective.
class LayeredRun {
 public:
  /// Both must outlive it. Throws InputError.
  LayeredRun(const LayeredAquifer& aquifer, const Options& options, Context& context);

  [[nodiscard]] ProblemSize size() const;
  SolveReport solve(Context& context, FieldWriter& fields);

 private:
  [[nodiscard]] bool repeats() const { return options_.repeat || options_.time.periodic(); }
  SolveReport find_cycle(HeadSolver& solver, Vector& heads, Context& context);
  SolveReport march(HeadSolver& solver, Vector& heads, Context& context, FieldWriter& fields);

  const Options& options_;
  Strata strata_;
  Piezometers gauges_;
  Values start_;                 ///< Padded.
  std::vector<FlowStep> steps_;  ///< Of a cycle, without the steady ones that lead up to it.
};

}  // namespace ampotis::detail::aquifer
