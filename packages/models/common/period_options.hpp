// The entries of the Solver list for a periodic state that is found from the period map.
#pragma once

#include <ampotis/core/detail/schema.hpp>
#include <ampotis/spacetime/period_map.hpp>

namespace ampotis::detail {

inline void declare_period_map(Schema& solver, PeriodMapOptions& options) {
  using Method = PeriodMapOptions::Method;
  solver.choose<Method>("Periodic Method", options.method,
                        {{"Accelerated", Method::accelerated}, {"Marching", Method::marching}},
                        "With Period. Marching takes one period after another until they repeat.");
  solver.add("Periodic Tolerance", options.tolerance, open_unit, "",
             "On the change of the state over a period, relative to the state.");
  solver.add("Maximum Periods", options.maximum_periods, at_least(1), "", "For either method.");
}

}  // namespace ampotis::detail
