// The steady state of a journal: its position, its pads' tilts and its oil's temperature.
#pragma once

#include <ampotis/models/lubrication/steady_film.hpp>

namespace ampotis::detail::lubrication {

struct Duty {
  double speed;               ///< Of the journal's surface.
  std::optional<Point> load;  ///< Without it the journal stays where it is put.
};

struct WorkingPoint {
  std::optional<Point> position;
  std::optional<double> warming = std::nullopt;  ///< Of the film over the supply, in K.
  std::string failure = {};                      ///< Empty if the state was found.
};

/// Starts from as much as `guess` has, and leaves `film` solved at the point. Collective.
WorkingPoint find_working_point(const Options& options, SteadyFilm& film, const Duty& duty,
                                const WorkingPoint& guess, Log& log);

/// The thinnest film with the journal there; of tilting pads, that at a pivot. Collective.
double gap_at(const SteadyFilm& film, Point position);

}  // namespace ampotis::detail::lubrication
