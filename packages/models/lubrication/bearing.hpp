// The deck's Bearing list: a journal bearing as on its drawing.
#pragma once

#include <ampotis/core/detail/schema.hpp>
#include <ampotis/models/lubrication/arc.hpp>

namespace ampotis::detail::lubrication {

struct Options;

struct Groove {
  std::string name;
  double angle = 0, arc = 0;
  std::optional<double> width;
  Field pressure = 0.0;
};

/// Equal lobes or pads, evenly spaced.
struct ArcOptions {
  std::optional<int> count;
  std::optional<double> angle, arc, preload, offset;

  [[nodiscard]] bool given() const { return count || angle || arc || preload || offset; }
};

struct BearingOptions {
  std::optional<double> diameter, width, clearance, rpm;
  std::vector<Groove> grooves;
  ArcOptions lobes, pads;
  std::optional<double> pad_thickness, pad_inertia;

  [[nodiscard]] bool has_pads() const { return pads.given() || pad_thickness || pad_inertia; }
  [[nodiscard]] bool given() const {
    return diameter || width || clearance || rpm || !grooves.empty() || lobes.given() || has_pads();
  }
  /// From the bearing's axis to a pad's pivot.
  [[nodiscard]] double pivot_radius() const {
    return diameter.value_or(0) / 2 + pad_thickness.value_or(0);
  }
};

void declare_bearing(Schema& deck, BearingOptions& bearing);

/// Sets the grid, film, speed, boundaries and supplies from the Bearing list. Throws InputError.
void unroll_bearing(Options& options);

}  // namespace ampotis::detail::lubrication
