#pragma once

#include <ampotis/core/detail/deck.hpp>
#include <ampotis/io/report/axes.hpp>
#include <ampotis/io/report/colours.hpp>
#include <ampotis/io/report/stored_fields.hpp>

namespace ampotis::detail::html {

struct MapView {
  Slice colours;
  std::string label = {};  ///< Its time, in an animation.
  Slice u = {}, v = {};    ///< For arrows, if given.
};

/// A coloured field, or an animation if it has several views.
struct FieldMap {
  std::string title;
  std::string units;
  std::vector<MapView> views;
  Range extremes = {};
  std::string caption = {};
  Palette palette = Palette::rising;
  Range scale = {};  ///< Of the colours; if empty, it follows the values.
  /// If given, the names of the values -1, 0 and 1, which are the only ones.
  std::vector<std::string> classes = {};
  Slice lines = {};  ///< A field to draw isolines of, if given.
  std::string line_units = {};
  Slice ground = {};  ///< Where this has a value and a view has none, it is dry and not land.
  std::vector<NamedPoint> probes = {};
  std::size_t first_view = 0;  ///< The one shown at first, and in print.
  bool is_sampled = false;     ///< Whether `extremes` are those of only some of the points.
  std::string strip_id = {};   ///< If given, and unique on the page, some views are shown in a row.
};

/// A figure, or nothing if the field has no value anywhere.
std::string render(const FieldMap& map);

}  // namespace ampotis::detail::html
