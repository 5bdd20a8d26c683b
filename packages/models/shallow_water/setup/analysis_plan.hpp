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
    const Constituent* tide;
    std::size_t unknown;
    std::complex<double> ratio;
    bool is_forced;
    double forcing;  ///< Its amplitude on the boundary.
  };
  /// A constituent that is forced, asked for by name or usual, and has no unknown of its own.
  struct Doubt {
    std::string name;
    std::string beside;  ///< What the record cannot tell it from; empty if the steps are too long.
    double needs;        ///< The seconds of record that would.
    bool is_inferred;
  };

  std::vector<Term> terms;
  std::size_t unknowns = 0;
  std::vector<Doubt> doubts;

  /// For a record of this length and step. Throws InputError for an unknown name.
  AnalysisPlan(const Options& options, double length, double step);

  /// Of the terms: all, or those with the nodal factors of their own names.
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] std::vector<std::string> forced_names() const;
  void warn_of_doubts(double length, Log& log) const;
};

/// Where the record of a transient run begins, for the analysis and the sections' means: at the
/// deck's time or after a time to settle, and never within the `ramp`.
double record_start(const Options& options, double ramp);

}  // namespace ampotis::detail::shallow_water
