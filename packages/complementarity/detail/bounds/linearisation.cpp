#include <ampotis/complementarity/detail/bounds/linearisation.hpp>

namespace ampotis::detail::bounds {
namespace {

// Keeps a semidefinite matrix solvable while no bound holds it. It moves no fixed point.
constexpr double penalised_shift = 1e-14;
constexpr double held_shift = 1e-14;

double inner_product(const Communicator& comm, const ConstValues& a, const ConstValues& b) {
  return comm.sum(local_dot(static_cast<Index>(a.size()), a.data(), b.data()));
}

// step^T D (y - project(y)) at y = x + length step.
double excess_along(const System& system, const ConstValues& x, const ConstValues& step,
                    double length) {
  const Limits limits = system.limits();
  const ConstValues diagonal = system.diagonal();
  return system.comm().sum(local_sum(
      "excess along step", system.rows(), KOKKOS_LAMBDA(Index i, double& sum) {
        const double y = x(i) + length * step(i);
        sum += step(i) * diagonal(i) * (y - limits.project(i, y));
      }));
}

}  // namespace

Linearisation::Linearisation(const System& system)
    : system_(system),
      diagonal_(uninitialised<double>("Newton diagonal", system.rows())),
      sides_(zeros<int>("sides", system.rows())) {
  for (Teuchos::RCP<Vector>* vector : {&gradient_, &right_side_, &jump_, &product_}) {
    *vector = make_vector(map_of(*system.matrix()));
  }
}

double Linearisation::penalise(const Vector& x, double penalty) {
  system_.gradient(x, *gradient_);
  const ConstValues at = read_values(x);
  const ConstValues gradient = read_values(*gradient_);
  const ConstValues own = system_.diagonal();
  const Limits limits = system_.limits();
  const Values right_side = write_values(*right_side_);
  const Values diagonal = diagonal_;
  const Array<int> sides = sides_;
  return system_.comm().sum(local_sum(
      "penalise", system_.rows(), KOKKOS_LAMBDA(Index i, double& changes) {
        const int side = limits.side(i, at(i));
        const bool is_fixed = limits.lower(i) == limits.upper(i);
        const double stiffness = own(i) * (1 + penalised_shift + (side != 0 ? penalty : 0));
        const double force = gradient(i) + penalty * own(i) * (at(i) - limits.project(i, at(i)));
        diagonal(i) = is_fixed ? HUGE_VAL : stiffness;
        right_side(i) = is_fixed ? 0 : -force;
        changes += side != sides(i) && !is_fixed ? 1 : 0;
        sides(i) = side;
      }));
}

double Linearisation::hold(const Vector& x) {
  system_.gradient(x, *gradient_);
  const ConstValues gradient = read_values(*gradient_);
  const Values diagonal = diagonal_;
  const ConstValues at = read_values(x);
  const ConstValues own = system_.diagonal();
  const Limits limits = system_.limits();
  const Values jump = write_values(*jump_);
  const Array<int> sides = sides_;
  const double changes = local_sum(
      "choose held entries", system_.rows(), KOKKOS_LAMBDA(Index i, double& count) {
        const double swept = at(i) - gradient(i) / own(i);
        const int side = limits.side(i, swept);
        diagonal(i) = side != 0 ? HUGE_VAL : own(i) * (1 + held_shift);
        jump(i) = side != 0 ? limits.project(i, swept) - at(i) : 0;
        count += side != sides(i) && limits.lower(i) < limits.upper(i) ? 1 : 0;
        sides(i) = side;
      });
  multiply(*system_.matrix(), *jump_, *right_side_);
  const Values right_side = write_values(*right_side_);
  for_each(
      "right side of free entries", system_.rows(),
      KOKKOS_LAMBDA(Index i) { right_side(i) = sides(i) != 0 ? 0 : -gradient(i) - right_side(i); });
  return system_.comm().sum(changes);
}

double Linearisation::best_length(const Vector& x, const Vector& step, double penalty) {
  multiply(*system_.matrix(), step, *product_);
  const ConstValues along = read_values(step);
  const double start = inner_product(system_.comm(), along, read_values(*gradient_));
  const double curvature = inner_product(system_.comm(), along, read_values(*product_));
  const auto slope = [&](double length) {
    return start + length * curvature +
           penalty * excess_along(system_, read_values(x), along, length);
  };
  // The slope rises with the length. A full step that nearly minimises is worth more than the rest.
  const double first_slope = slope(0);
  if (!(first_slope < 0) || slope(1) <= -0.3 * first_slope) return 1;
  double low = 0;
  double high = 1;
  for (int halvings = 0; halvings < 60 && high - low > 0.02 * high; ++halvings) {
    const double middle = (low + high) / 2;
    (slope(middle) < 0 ? low : high) = middle;
  }
  return high;
}

double Linearisation::lag(const Vector& x) const {
  const ConstValues at = read_values(x);
  const Limits limits = system_.limits();
  const Array<int> sides = sides_;
  const Communicator& comm = system_.comm();
  const double miss = comm.max(local_max(
      "largest miss", system_.rows(), KOKKOS_LAMBDA(Index i, double& largest) {
        const int side = sides(i) != 0 ? sides(i) : limits.side(i, at(i));
        if (limits.side(i, at(i)) == sides(i)) return;
        largest = fmax(largest, fabs(at(i) - (side < 0 ? limits.lower(i) : limits.upper(i))));
      }));
  if (!(miss > 0)) return 0;
  const double excess = comm.sum(local_sum(
      "total excess", system_.rows(),
      KOKKOS_LAMBDA(Index i, double& sum) { sum += fabs(at(i) - limits.project(i, at(i))); }));
  const double outside = comm.sum(local_sum(
      "count excess", system_.rows(),
      KOKKOS_LAMBDA(Index i, double& sum) { sum += at(i) != limits.project(i, at(i)) ? 1 : 0; }));
  return excess > 0 ? miss * outside / excess : HUGE_VAL;
}

std::optional<double> Linearisation::stiffness_of_excess(const Vector& x) {
  const ConstValues at = read_values(x);
  const Limits limits = system_.limits();
  const Values excess = write_values(*jump_);
  for_each(
      "excess", system_.rows(),
      KOKKOS_LAMBDA(Index i) { excess(i) = at(i) - limits.project(i, at(i)); });
  const double weight = excess_along(system_, at, excess, 0);
  if (weight == 0) return std::nullopt;
  multiply(*system_.matrix(), *jump_, *product_);
  return inner_product(system_.comm(), excess, read_values(*product_)) / weight;
}

}  // namespace ampotis::detail::bounds
