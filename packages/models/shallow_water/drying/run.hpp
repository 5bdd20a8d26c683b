#pragma once

#include <ampotis/models/model.hpp>
#include <ampotis/models/shallow_water/options.hpp>

namespace ampotis::detail::shallow_water::drying {

/// Shallow water with a moving shoreline. The steps are those of Model.
class Run {
 public:
  virtual ~Run() = default;
  virtual ProblemSize prepare(Context& context) = 0;
  virtual SolveReport solve(Context& context, FieldWriter& fields) = 0;
};

/// `options` must outlive it.
std::unique_ptr<Run> make_run(const Options& options);

}  // namespace ampotis::detail::shallow_water::drying
