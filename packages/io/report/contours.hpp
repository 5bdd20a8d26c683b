#pragma once

#include <ampotis/io/report/stored_fields.hpp>
#include <map>

namespace ampotis::detail::html {

struct Segment {
  Point from, to;
};

/// The lines on which the field is a multiple of `step`, by that multiple, in pieces of one cell.
/// With a `period`, such as 360, values that differ by it are equal; `step` must divide it.
/// Gives up, and returns nothing, beyond `most` pieces.
std::map<long long, std::vector<Segment>> contours(const Slice& field, double step, double period,
                                                   std::size_t most);

}  // namespace ampotis::detail::html
