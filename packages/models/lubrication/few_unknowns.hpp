// Newton's method for a handful of unknowns, all of which every rank holds.
#pragma once

#include <ampotis/core/detail/newton.hpp>
#include <ampotis/core/detail/vectors.hpp>

namespace ampotis::detail::lubrication {

inline std::vector<double> numbers_of(const Vector& vector) { return to_host(read_values(vector)); }

inline void assign(Vector& vector, const std::vector<double>& numbers) {
  Kokkos::deep_copy(write_values(vector), to_device("few unknowns", numbers));
}

inline NewtonResult solve_for_few(NewtonProblem& problem, std::vector<double>& unknowns,
                                  const NewtonSettings& settings) {
  const Communicator alone(MPI_COMM_SELF);
  const auto vector = make_vector(make_map(alone, static_cast<Index>(unknowns.size())));
  assign(*vector, unknowns);
  const NewtonResult result = solve_newton(problem, *vector, settings);
  unknowns = numbers_of(*vector);
  return result;
}

}  // namespace ampotis::detail::lubrication
