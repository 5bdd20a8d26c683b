#include <ampotis/complementarity/cavitation.hpp>
#include <ampotis/complementarity/detail/cavitation/equilibration.hpp>
#include <ampotis/complementarity/detail/cavitation/matrix_system.hpp>
#include <ampotis/complementarity/detail/cavitation/methods.hpp>
#include <ampotis/core/error.hpp>

namespace ampotis {

CavitationReport solve_cavitation(const Matrix& a, const Matrix& b, const Vector& c, Vector& p,
                                  Vector& r, const CavitationOptions& options) {
  using namespace detail;
  cavitation::check(options);
  if (&p == &r || &p == &c || &r == &c) throw InputError("", "c, p and r must be three vectors");
  const auto standard_a = standard_copy(a, "a");
  const auto standard_b = standard_copy(b, "b");
  require_same_map(a, c, "c");
  require_same_map(b, c, "b");
  require_same_map(a, p, "p");
  require_same_map(a, r, "r");
  const Communicator comm = communicator_of(*map_of(c));
  const auto require_finite = [&](const char* name, const ConstValues& values) {
    if (!std::isfinite(norm(comm, values))) throw InputError(name, "is not finite");
  };
  require_finite("a", read_rows(*standard_a).values);
  require_finite("b", read_rows(*standard_b).values);
  require_finite("c", read_values(c));
  require_finite("p", read_values(p));
  require_finite("r", read_values(r));

  std::optional<cavitation::Equilibration> units;
  if (options.scale || options.method == CavitationOptions::Method::active_set)
    units.emplace(standard_a, standard_b);
  cavitation::MatrixSystem system(map_of(c), cavitation::host_rows(*standard_a),
                                  cavitation::host_rows(*standard_b), options);
  const cavitation::Pair x{write_values(p), write_values(r)};
  Kokkos::deep_copy(system.c, read_values(c));
  if (units) units->scale(system.c, x.r);
  CavitationReport report = cavitation::solve(system, x, options);
  if (units) units->restore(x.r);
  return report;
}

}  // namespace ampotis
