// The lines of a quasi-periodic signal, which is the sum of Re(c exp(i k . angles)) over some
// integer vectors k. Each angle advances at a basic frequency of its own.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

namespace ampotis::detail {

inline constexpr int most_angles = 6;
/// With larger indices, those of products could not be told apart.
inline constexpr int largest_line_index = 12;

using Line = std::array<int, most_angles>;
using Angles = std::array<double, most_angles>;

double dot(const Line& line, const Angles& angles);
Line opposite(Line line);

struct WeighedLine {
  Line line;
  double power;       ///< Expected of the nonlinear terms.
  double weight = 1;  ///< How much an error in this line matters.
};

/// Guesses the spectrum of a function of a signal with the `seeds`' lines and random phases.
/// `share(n)` is the power of its term of degree n. Gives at most `most` lines, strongest first,
/// without the mean, and only one of k and -k.
std::vector<WeighedLine> mix_lines(const std::vector<WeighedLine>& seeds,
                                   const std::function<double(int)>& share, std::size_t most);

/// Lines on a rank-1 lattice: sample j has the angles j `step`. Along the samples each line is a
/// harmonic of its own, so one FFT joins the two.
struct LineSet {
  std::vector<Line> lines;          ///< By frequency; the first is the mean.
  std::vector<double> frequencies;  ///< In radians for a unit of time; none is negative.
  std::vector<int> bins;            ///< Of the FFT.
  std::vector<int> by_rank;         ///< The lines' numbers, in the order of the candidates.
  int samples = 0;
  Angles step{};

  [[nodiscard]] int count() const { return static_cast<int>(lines.size()); }
  /// The number of `line` or of its opposite; -1 if neither is there.
  [[nodiscard]] int find(const Line& line) const;
};

/// The least number of samples from `least` on that FFTW is quick at.
int quick_sample_count(int least);

/// Searches for the lattice on which least of the candidates' power is mistaken for the lines that
/// are kept. Those are the first `wanted` candidates that get a bin to themselves; the first of all
/// must be the mean. None if the first `required` found no bins. The result never varies.
std::optional<LineSet> fit_lattice(const std::vector<WeighedLine>& candidates, int required,
                                   int wanted, int samples, const Angles& frequencies);

}  // namespace ampotis::detail
