// What is drawn over a map's colours.
#pragma once

#include <ampotis/core/detail/deck.hpp>
#include <ampotis/io/report/axes.hpp>
#include <ampotis/io/report/stored_fields.hpp>

namespace ampotis::detail::html {

struct Overlay {
  std::string markup;
  std::string caption;
};

/// Labelled lines of equal value, as many as can be read. Units of "degree" make them cyclic.
Overlay draw_isolines(const Slice& field, const std::string& units, const Frame& frame);

/// Arrows, of which the longest stand for `full_speed` and more.
std::string draw_arrows(const Slice& u, const Slice& v, double full_speed, const Frame& frame);

/// Dots with names if they are few, and else with their numbers in the table of probes.
std::string draw_probes(const std::vector<NamedPoint>& probes, const Frame& frame);

}  // namespace ampotis::detail::html
