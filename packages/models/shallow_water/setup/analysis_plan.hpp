#pragma once

#include <ampotis/models/shallow_water/setup/named_constituents.hpp>
#include <ampotis/models/shallow_water/setup/options.hpp>
#include <complex>

namespace ampotis::detail::shallow_water {

/// What a record can tell of the constituents that the deck asks for. By Rayleigh's rule it
/// separates two if one gains a cycle on the other; the more important is fitted.
struct AnalysisPlan {
  /// A constituent whose A exp(-i g) is `ratio` times an unknown. A forced one that is too near a
  /// stronger one shares its unknown, with the ratio that the two have on the boundary.
  struct Term {
    Constituent tide;  ///< Most compound ones have no name.
    std::size_t unknown;
    std::complex<double> ratio;
    double forcing;  ///< Its amplitude on the boundary; 0 if no tide file has it.
    bool is_mapped;  ///< Whether it is forced, asked for by name or usual.
  };
  /// One that would be mapped, and has no unknown of its own.
  struct Doubt {
    std::string name;
    std::string beside;  ///< What the record cannot tell it from; empty if the steps are too long.
    double needs;        ///< The seconds of record that would.
    bool is_inferred;
  };

  std::vector<Term> terms;
  std::size_t unknowns = 0;
  std::vector<Doubt> doubts;
  double length;  ///< Of the record, in seconds.

  /// For a record from `first_step` to the end. Throws InputError for an unknown name.
  AnalysisPlan(const Options& options, int first_step);

  [[nodiscard]] std::vector<std::string> names() const;
  /// All, if there is no tide file.
  [[nodiscard]] std::vector<std::string> forced_names() const;
  [[nodiscard]] std::vector<std::size_t> mapped_unknowns() const;
  void warn_of_doubts(Log& log) const;
};

/// Where the record of a transient run begins, for the analysis and the sections' means: at the
/// deck's time or after a time to settle, and never within the `ramp`.
int first_recorded_step(const Options& options, double ramp);

}  // namespace ampotis::detail::shallow_water
