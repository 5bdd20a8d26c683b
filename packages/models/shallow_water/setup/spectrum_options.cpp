#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/constituents.hpp>
#include <ampotis/models/shallow_water/setup/spectrum_options.hpp>

namespace ampotis::detail::shallow_water {

std::vector<std::string> listed_constituents(const TimeOptions& time) {
  if (!time.is_spectrum() || same_name(time.constituents, "All")) return {};
  std::vector<std::string> names = chosen_constituents(time.constituents);
  if (names.empty()) throw InputError("Time/Constituents", "must be All, or names such as M2, S2");
  for (std::string& name : names) {
    const Constituent* const tide = find_constituent(name);
    if (tide == nullptr) {
      throw InputError(
          "Time/Constituents",
          '"' + name + "\" is no known constituent; give All, or names such as M2, S2");
    }
    name = tide->name;
  }
  return names;
}

bool takes_constituent(const TimeOptions& time, const std::string& name) {
  const std::vector<std::string> listed = listed_constituents(time);
  const Constituent* const tide = find_constituent(name);
  return listed.empty() ||
         (tide != nullptr && std::count(listed.begin(), listed.end(), tide->name) > 0);
}

void check_spectrum_options(const Options& options) {
  const auto refuse_if = [](bool is_wrong, const std::string& entry, const char* cause) {
    if (is_wrong) throw InputError(entry, cause);
  };
  const TimeOptions& time = options.time;
  if (!time.is_spectrum())
    return refuse_if(options.solver.accuracy.has_value(), "Solver/Accuracy",
                     "needs Time/Constituents; other runs stop by Solver/Tolerance");
  refuse_if(
      time.period || time.end, "Time/Constituents",
      "stands in place of Period or End. To choose among a tide's constituents in those runs, "
      "give Constituents to its boundary");
  refuse_if(options.physics.drying, "Physics/Drying",
            "does not go with Time/Constituents. Set Physics/Minimum Depth above the lowest water "
            "instead, or march with Time/End and Steps");
  refuse_if(!options.physics.ground_motion.is_zero(), "Physics/Ground Motion",
            "does not go with Time/Constituents");
  refuse_if(options.solver.method == Method::marching, "Solver/Method",
            "Marching does not go with Time/Constituents; give Time/End and Steps instead");
  refuse_if(options.solver.preconditioner == Preconditioner::nested, "Solver/Preconditioner",
            "must be Direct with Time/Constituents");
  for (const Boundary& boundary : options.boundaries) {
    for (const Field* const field :
         {&boundary.elevation, &boundary.velocity, &boundary.discharge}) {
      refuse_if(field->varies_in_time(), field->entry(),
                "must not depend on t with Time/Constituents. Put a tide in a Tide File, or give "
                "Time/End and Steps for a transient run");
    }
  }
}

}  // namespace ampotis::detail::shallow_water
