#include <ampotis/core/detail/monitor.hpp>
#include <ampotis/core/detail/newton.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/lubrication/journal.hpp>
#include <ampotis/models/lubrication/results.hpp>

namespace ampotis::detail::lubrication {
namespace {

double magnitude(Point a) { return std::hypot(a.x, a.y); }
Point moved(Point from, double length, Point by) {
  return {from.x + length * by.x, from.y + length * by.y};
}

Point point_of(const Vector& vector) {
  const std::vector<double> values = to_host(read_values(vector));
  return {values[0], values[1]};
}

void assign(Vector& vector, Point point) {
  Kokkos::deep_copy(write_values(vector), to_device<double>("point", {point.x, point.y}));
}

Point film_force(const SteadyFilm& film) {
  return moved({}, -1, first_harmonic(film.mesh(), film.state().p));
}

double least_gap(const SteadyFilm& film, Point position) {
  return find_thinnest(film.mesh(), film.film_at(position)).thickness;
}

/// Film force + load = 0. Every rank holds both unknowns.
class Balance final : public NewtonProblem {
 public:
  Balance(SteadyFilm& film, Point load, const Log& log)
      : film_(film), load_(load), log_(log), first_gap_(least_gap(film, {})) {}

  void residual(const Vector& x, Vector& f) override {
    const bool solved = film_.solve(point_of(x), SteadyFilm::Start::afresh);
    assign(f, solved ? moved(load_, 1, film_force(film_)) : Point{NAN, NAN});
  }

  bool direction(const Vector& x, const Vector& f, Vector& step) override {
    const Point position = point_of(x), excess = point_of(f);
    const std::optional<Stiffness> k = find_stiffness(film_, position);
    if (!k) return false;
    const double determinant = k->along_x.x * k->along_y.y - k->along_y.x * k->along_x.y;
    Point by{(k->along_y.y * excess.x - k->along_y.x * excess.y) / determinant,
             (k->along_x.x * excess.y - k->along_x.y * excess.x) / determinant};
    if (!std::isfinite(magnitude(by))) return false;
    // The film stiffens steeply as it closes, so a step may take no more than half of the gap.
    const double gap = least_gap(film_, position);
    while (least_gap(film_, moved(position, 1, by)) < gap / 2) by = moved({}, 0.8, by);
    assign(step, by);
    last_step_ = magnitude(by) / gap;
    return true;
  }

  Verdict judge(const NewtonIterate& iterate) override {
    const Point position = point_of(iterate.x);
    log_.line(format("journal at (%.6e, %.6e) m, unbalanced force %.3e N", position.x, position.y,
                     iterate.norm));
    report_residual(iterate.norm, 1e-7 * magnitude(load_));
    if (iterate.norm <= 1e-7 * magnitude(load_) || is_settled()) return Verdict::converged;
    touches = least_gap(film_, position) < 1e-3 * first_gap_;
    return touches ? Verdict::failed : Verdict::go_on;
  }

  /// A load near zero gives no scale for the force, so Newton's step may show convergence too.
  [[nodiscard]] bool is_settled() const { return last_step_ < 1e-8; }

  bool touches = false;

 private:
  SteadyFilm& film_;
  Point load_;
  const Log& log_;
  double first_gap_;
  double last_step_ = HUGE_VAL;  ///< Over the least gap.
};

}  // namespace

Point check_journal(const JournalOptions& options, const SteadyFilm& film) {
  if (options.given() && !film.mesh().grid.periodic_x) {
    throw InputError("Journal", "needs Grid/Periodic X");
  }
  if (!options.load.empty() && options.load.size() != 2) {
    throw InputError("Journal/Load", "must have two components");
  }
  if (options.position.empty()) return {};
  if (options.position.size() != 2)
    throw InputError("Journal/Position", "must have two components");
  const Point position{options.position[0], options.position[1]};
  require_clearance(film.mesh(), film.film_at(position), position);
  return position;
}

void require_clearance(const Mesh& mesh, const Film& film, Point position) {
  const Thinnest thinnest = find_thinnest(mesh, film);
  if (thinnest.thickness > 1e-9 * magnitude(position)) return;
  throw InputError("Journal/Position",
                   concat("the film must stay positive, but becomes ", thinnest.thickness, " at ",
                          place(thinnest.position)));
}

Equilibrium find_equilibrium(SteadyFilm& film, Point start, Point load, const Log& log) {
  const Communicator alone(MPI_COMM_SELF);
  const auto position = make_vector(make_map(alone, 2));
  assign(*position, start);
  Balance balance(film, load, log);
  const NewtonResult result = solve_newton(balance, *position, {60, LineSearch::backtrack});
  if (result.stop == NewtonStop::converged || balance.is_settled())
    return {point_of(*position), ""};
  return {point_of(*position),
          format("no position of the journal was found that carries the load: %s, with %.3g N "
                 "unbalanced. Check the load, the speed and the supply of lubricant, or give a "
                 "nearer Journal/Position",
                 balance.touches ? "the film closed" : describe(result.stop), result.norm)};
}

std::optional<Stiffness> find_stiffness(SteadyFilm& film, Point position) {
  const double distance = 1e-3 * least_gap(film, position);
  bool solved = true;
  const auto central_difference = [&](Point axis) {
    Point slope;
    for (const double sign : {1.0, -1.0}) {
      solved = solved &&
               film.solve(moved(position, sign * distance, axis), SteadyFilm::Start::from_last);
      slope = moved(slope, -sign / (2 * distance), film_force(film));
    }
    return slope;
  };
  const Stiffness stiffness{central_difference({1, 0}), central_difference({0, 1})};
  return solved ? std::optional(stiffness) : std::nullopt;
}

void summarise_journal(const Mesh& mesh, const Film& film, const Pair& state, Point position,
                       Summary& results) {
  if (!mesh.grid.periodic_x) return;
  Summary& journal = results["journal"];
  const double area = (mesh.grid.east - mesh.grid.west) * (mesh.grid.north - mesh.grid.south);
  // The film's own first harmonic counts too, since a formula may already hold an eccentricity.
  const Point centre =
      moved({}, -2 / area, first_harmonic(mesh, mesh.lines.owned(film.thickness.node)));
  const Point force = moved({}, -1, first_harmonic(mesh, state.p));
  journal["force"] = std::vector{force.x, force.y};
  journal["force_magnitude"] = magnitude(force);
  journal["position"] = std::vector{position.x, position.y};
  journal["eccentricity"] = magnitude(centre);
  journal["torque"] = (mesh.grid.east - mesh.grid.west) / (2 * pi) * results.number("friction");
  if (magnitude(centre) < 1e-9 * results.number("minimum_film") || magnitude(force) == 0) return;
  const double from_load =
      std::atan2(force.y * centre.x - force.x * centre.y, -force.x * centre.x - force.y * centre.y);
  journal["attitude_angle"] = (film.speed < 0 ? -1 : 1) * from_load * 180 / pi;
}

}  // namespace ampotis::detail::lubrication
