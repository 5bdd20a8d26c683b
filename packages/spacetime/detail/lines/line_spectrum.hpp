#pragma once

#include <ampotis/spacetime/detail/lines/line_set.hpp>
#include <complex>

namespace ampotis::detail {

/// A line of two signals.
struct LineOfPair {
  Line line;
  std::complex<double> first, second;
};

/// Sets the power of each of the `lines` to its sum over some functions of two signals, which are
/// scaled to a variance of 1. Unlike mix_lines this heeds the phases, and these can double the
/// amplitude of a line that arises in several ways.
void measure_powers(const std::vector<LineOfPair>& signals,
                    const std::vector<std::function<double(double, double)>>& functions,
                    std::vector<WeighedLine>& lines);

}  // namespace ampotis::detail
