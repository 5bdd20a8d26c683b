#pragma once

#include <ampotis/core/detail/summary.hpp>
#include <ampotis/models/aquifer/scheme.hpp>

namespace ampotis::detail::aquifer {

/// Where the water of a stretch of time came from [m3]. What enters the aquifer is positive.
struct Budget {
  explicit Budget(const Options& options);
  /// Of one solved step, whose stored volume grew by `stored`. Collective.
  Budget(const Ground& ground, const Forcing& forcing, double dt, const SchemeResult& step,
         double stored);

  double storage_change = 0;
  double recharge = 0;
  double unmet_losses = 0;  ///< What negative recharge and outward fluxes did not find to take.
  std::vector<double> boundaries;
  std::vector<double> wells;       ///< As delivered.
  std::vector<double> shortfalls;  ///< What each well was to pump out, and did not.
  double turnover = 0;             ///< The sum of the magnitudes of all flows.

  Budget& operator+=(const Budget& other);
  /// All members as one list, and back again.
  [[nodiscard]] std::vector<double> figures() const;
  void restore(const std::vector<double>& figures);
  /// The change in storage that the flows do not account for.
  [[nodiscard]] double error() const;
  /// Writes the totals, divided by `per`.
  void write_totals(Summary& summary, double per = 1) const;
  /// Writes each well's and boundary's figures, divided by `per`.
  void write_parts(const Options& options, Summary& summary, double per = 1) const;
};

}  // namespace ampotis::detail::aquifer
