#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/drying/run.hpp>

namespace ampotis::detail::shallow_water::drying {

std::unique_ptr<Run> make_run(const Options& /*options*/) {
  throw InputError("Physics/Drying", "is not available in this version");
}

}  // namespace ampotis::detail::shallow_water::drying
