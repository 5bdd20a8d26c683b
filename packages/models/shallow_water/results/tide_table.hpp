#pragma once

#include <ampotis/core/detail/summary.hpp>
#include <ampotis/models/shallow_water/results/tide_predictor.hpp>
#include <ampotis/models/shallow_water/setup/options.hpp>

namespace ampotis::detail::shallow_water {

/// The datums at the probes and, if the deck asks for a prediction, the tables of levels and of
/// high and low waters. The `lines` are those of the level, with the mean, at each of the deck's
/// probes; `forced` names those that the boundaries give. It does not communicate, and only the
/// root need call it.
void write_tide_tables(const Options& options, const std::vector<TidalLine>& lines,
                       const std::vector<std::string>& forced, Summary& summary);

/// `mean` and `constituents/NAME/{amplitude,phase}` at one place, for those `names` that have a
/// line.
void write_constants(const std::vector<TidalLine>& lines, std::size_t place,
                     const std::vector<std::string>& names, Summary& field);

/// Starts a table with the column `time`: dates from `start`, or seconds if there is none.
void write_time_column(const std::vector<double>& seconds, const std::optional<Date>& start,
                       Summary& table);
/// The column for a name of the user's in such a table.
Summary& named_column(Summary& table, const std::string& name);

}  // namespace ampotis::detail::shallow_water
