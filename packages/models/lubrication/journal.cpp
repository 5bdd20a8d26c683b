#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/lubrication/flows.hpp>
#include <ampotis/models/lubrication/journal.hpp>
#include <ampotis/models/lubrication/results.hpp>

namespace ampotis::detail::lubrication {

std::optional<Point> given_position(const JournalOptions& options, const SteadyFilm& film) {
  if (options.position.empty()) return std::nullopt;
  const Point position{options.position[0], options.position[1]};
  if (film.mesh().pads.empty()) require_clearance(film.mesh(), film.film_at({position}), position);
  for (const Arc& pad : film.mesh().pads) {
    if (pad.pivot_film(position) > closed_share * pad.clearance) continue;
    throw InputError("Journal/Position", format("the journal touches the pad at %g degrees",
                                                std::remainder(pad.pivot / degree, 360)));
  }
  return position;
}

void require_clearance(const Mesh& mesh, const Film& film, Point position) {
  const Thinnest thinnest = find_thinnest(mesh, film);
  if (thinnest.thickness > 1e-9 * magnitude(position)) return;
  throw InputError("Journal/Position",
                   concat("the film must stay positive, but becomes ", thinnest.thickness, " at ",
                          place(thinnest.position)));
}

Point centre_of_gap(const Mesh& mesh, const ConstValues& gap) {
  const double area = (mesh.grid.east - mesh.grid.west) * (mesh.grid.north - mesh.grid.south);
  return (-2 / area) * first_harmonic(mesh, gap);
}

std::string blame_a_supply(const Mesh& mesh, Point load) {
  double nearest = 30 * degree;
  std::string clause;
  for (const Source& source : mesh.sources) {
    const Source::Rectangle& area = source.rectangles.front();
    const double half = (area.east - area.west) / 2 / mesh.radius();
    if (source.on_edge || half > pi / 2) continue;
    const double off = std::abs(angle_between(load, towards(area.west / mesh.radius() + half)));
    if (off - half >= nearest) continue;
    nearest = off - half;
    clause = concat(
        nearest > degree ? format("%.0f degrees from", nearest / degree) : "into", " ",
        source.entry,
        source.entry.rfind("/" + source.name) == std::string::npos ? " (" + source.name + ")" : "");
  }
  if (clause.empty() || magnitude(load) == 0 || !mesh.pads.empty()) return "";
  return ". The load points " + clause + ", where no pressure can build; move that away from it";
}

std::string explain_imbalance(const Mesh& mesh, double speed, Point load,
                              const Findings& findings) {
  const double size = magnitude(load);
  const std::string opening =
      format("no position of the journal was found that carries the load of %.6g N: ", size);
  if (findings.failed_solves > 0) {
    return opening + concat("the film could not be solved at ", findings.failed_solves,
                            " of those tried. Try a finer grid, or a nearer Journal/Position");
  }
  if (findings.strongest <= 1e-9 * size) {
    return opening + (speed == 0 ? "the journal does not turn, so the film has no force"
                                 : "the film has no force anywhere; check that something feeds it");
  }
  if (findings.capacity >= size || size == 0) {
    return opening + format(
                         "at best %.3g N stay unbalanced. The supplies' own pressure may push the "
                         "journal to the wall; if not, try a finer grid",
                         findings.balanced.unbalanced);
  }
  const double rounded = parse_number(format("%.2g", findings.capacity)).value_or(0);
  const std::string capacity = rounded > 1e-7 * findings.strongest
                                   ? concat("carries at most about ", rounded, " N")
                                   : "carries nothing";
  const std::string cause = findings.strongest > size ? blame_a_supply(mesh, load) : "";
  return opening + "in that direction the film " + capacity +
         " before it closes to a thousandth of the clearance" +
         (cause.empty() ? ". Check the load, the speed, the viscosity and the supply" : cause);
}

std::optional<double> clearance_of(const Options& options) {
  return options.bearing.given() ? options.bearing.clearance : options.film.constant();
}

void summarise_journal(const Options& options, const Mesh& mesh, const Film& film,
                       const Pair& state, Point position, Summary& results) {
  if (!mesh.grid.periodic_x) return;
  Summary& journal = results["journal"];
  // A formula for the film may already hold an eccentricity.
  const Point centre = options.bearing.given()
                           ? position
                           : centre_of_gap(mesh, mesh.lines.owned(film.thickness.node));
  const Point force = journal_force(mesh, state.p);
  journal["force"] = std::vector{force.x, force.y};
  journal["force_magnitude"] = magnitude(force);
  journal["position"] = std::vector{position.x, position.y};
  journal["eccentricity"] = magnitude(centre);
  if (const std::optional<double> clearance = clearance_of(options)) {
    journal["eccentricity_ratio"] = magnitude(centre) / *clearance;
  }
  journal["torque"] = mesh.radius() * results.number("friction");
  journal["side_flow"] = side_flow(mesh, results);
  if (magnitude(centre) < 1e-9 * results.number("minimum_film") || magnitude(force) == 0) return;
  journal["attitude_angle"] =
      (film.speed < 0 ? -1 : 1) * angle_between(-1 * force, centre) / degree;
}

}  // namespace ampotis::detail::lubrication
