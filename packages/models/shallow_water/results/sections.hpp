// The discharge through the deck's sections, and their tidal prisms.
#pragma once

#include <ampotis/core/detail/summary.hpp>
#include <ampotis/models/shallow_water/basin/basin.hpp>
#include <ampotis/models/shallow_water/results/tide_predictor.hpp>

namespace ampotis::detail::shallow_water {

/// Sums the fluxes that the scheme itself has on the faces along each section, so that what passes
/// a section is what the water behind it gains. The sums are collective over the blocks, and every
/// rank gets a value for each section.
class Sections {
 public:
  explicit Sections(const Basin& basin);

  [[nodiscard]] bool empty() const { return basin_.options.tides.sections.empty(); }

  /// In m3/s, without drying. `level` has the rise, with that of the sea, and the velocities;
  /// `openings` is as from Forcing::values, and only its rivers count.
  [[nodiscard]] std::vector<double> discharges(const ConstValues& level,
                                               const std::vector<double>& openings) const;
  /// In m3, with drying: what has passed in the semi-implicit step that ended in `state`.
  [[nodiscard]] std::vector<double> volumes_in_step(const ConstValues& state,
                                                    const std::vector<double>& openings,
                                                    double dt) const;

  struct Face {
    std::size_t section;
    int slot, behind;
    int row;       ///< 0 along x, and 1 along y.
    double width;  ///< Negative if the velocity goes from right to left.
    FaceCut cut;
  };
  /// This rank's.
  [[nodiscard]] const std::vector<Face>& faces() const { return faces_; }

 private:
  struct River {
    std::size_t section, opening;
    int sign;
  };

  [[nodiscard]] std::vector<double> add_rivers(std::vector<double> sums,
                                               const std::vector<double>& openings,
                                               double factor) const;

  const Basin& basin_;
  std::vector<Face> faces_;
  std::vector<River> rivers_;
};

/// Writes `tidal_prism`, the mean volume that passes between a low water behind the section and the
/// next high water or back, and `largest_prism`; neither if the tide does not turn. `passed` is the
/// integral of the discharge, whose `mean` does not count.
void write_prism(const Sampling& times, std::vector<double> passed, double mean, Summary& section);

/// `sections/NAME` of a periodic or steady flow, from each section's discharge at the levels.
void write_periodic_sections(const Options& options,
                             const std::vector<std::vector<double>>& discharges, Summary& summary);

/// `sections/NAME` from the lines of the discharge through each section, with the constants of the
/// constituents that are `reported`. The prism is that of a mean year.
void write_tidal_sections(const Options& options, const std::vector<TidalLine>& lines,
                          const std::vector<std::string>& reported, Summary& summary);

}  // namespace ampotis::detail::shallow_water
