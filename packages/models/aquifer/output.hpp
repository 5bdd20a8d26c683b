// An aquifer's fields, probes and budget, as the results give them. Every call is collective.
#pragma once

#include <ampotis/models/aquifer/budget.hpp>
#include <ampotis/models/model.hpp>

namespace ampotis::detail::aquifer {

void save_fields(const Ground& ground, const ConstValues& thickness, FieldWriter& fields, Axis axis,
                 int index);
void store_fields(const Ground& ground, const ConstValues& thickness, StateWriter& state);
/// The thickness that a run takes from a checkpoint or a solution.
Teuchos::RCP<Vector> stored_thickness(const Ground& ground, const StoredRun& start);

void write_probes(const Ground& ground, const ConstValues& thickness, Context& context);
/// Appends the probes' levels to the table `series`.
void add_to_series(const Ground& ground, const ConstValues& thickness, double time,
                   Summary& summary);
/// Nothing caps the water table, so a wrong unit can lift it into the sky.
void warn_of_high_water(const Ground& ground, const Forcing& forcing, const ConstValues& thickness,
                        Log& log);
/// The same, given how far it stands above both the bed and the highest boundary.
void warn_of_height(double height, Log& log);
/// The fields and probes of a periodic state, from the thickness at each level.
void write_levels(const Ground& ground, const std::vector<Values>& levels, Context& context,
                  FieldWriter& fields);

/// `per` divides the budget, and `stored` is the largest volume of the run.
void write_budget(const Options& options, const Budget& budget, double per, double stored,
                  Context& context);

}  // namespace ampotis::detail::aquifer
