// What a run with Time/Constituents needs of the machine.
#pragma once

#include <ampotis/models/model.hpp>
#include <ampotis/models/shallow_water/all_at_once/tide_lines.hpp>

namespace ampotis::detail::shallow_water {

/// The part of the accuracy that the lines on a coarser grid may use up.
inline constexpr double coarse_share = 0.75;

/// How many times larger the cells of that grid are; 1 if the basin is too small to gain by one.
int coarsening_for(const Basin& basin);

/// The second solve has so many times the lines of the first, and no later one more.
inline constexpr double longest_line_leap = 2.8;

/// The lines of the first solve whose constants count.
int first_line_count(const TideLines& tide);

/// The most lines that fit in the memory, and that there are.
int most_fitting_lines(const Basin& basin, const TideLines& tide);
/// Why `lines` are too many for the deck's Accuracy, and what to change. `reachable` is in m.
std::string explain_too_many(const Basin& basin, const TideLines& tide, double lines,
                             double reachable);

/// For the lines that such a tide usually needs. Throws InputError if far fewer fit.
ProblemSize estimate_spectrum(const Basin& basin, const TideLines& tide);

}  // namespace ampotis::detail::shallow_water
