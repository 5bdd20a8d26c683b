#pragma once

#include <ampotis/models/shallow_water/basin/basin.hpp>
#include <ampotis/spacetime/detail/lines/line_set.hpp>

namespace ampotis::detail::shallow_water {

/// The lines that the boundaries' constituents may give rise to, by how much they matter. A line's
/// indices are its Doodson numbers. All ranks find the same, without communicating.
class TideLines {
 public:
  /// Throws InputError if there is no tide.
  explicit TideLines(const Basin& basin);

  [[nodiscard]] const std::vector<std::string>& forced() const { return forced_; }
  /// The forced constituents, and the best known of their compounds.
  [[nodiscard]] const std::vector<std::string>& reported() const { return reported_; }
  /// The distinct lines of those, after the mean.
  [[nodiscard]] std::vector<Line> reported_lines() const;
  /// The root mean square of the boundaries' tide, in m.
  [[nodiscard]] double height() const { return height_; }
  [[nodiscard]] int most_lines() const;

  /// The mean and the forced lines alone.
  [[nodiscard]] LineSet forced_lines() const;
  /// The reported lines and the next in rank: about `count` in all, or as many more as their
  /// samples have room for.
  [[nodiscard]] LineSet lines(int count) const;
  /// How many `lines` aims at.
  [[nodiscard]] int rounded(int count) const;

 private:
  /// Appends the compounds to the forced lines.
  void rank(std::vector<WeighedLine> mixed);
  [[nodiscard]] LineSet fit(int required, int wanted) const;

  std::vector<std::string> forced_, reported_;
  std::vector<WeighedLine> candidates_;  ///< The mean, the forced, the reported, and the rest.
  int forced_count_ = 0, reported_count_ = 0;
  double height_ = 0;
};

/// The amplitude of each line in the level of the sea at an open face.
std::vector<std::complex<double>> sea_amplitudes(const Boundary& boundary, const OpenFace& face,
                                                 const LineSet& lines);

}  // namespace ampotis::detail::shallow_water
