#include <ampotis/models/aquifer/layered_options.hpp>

namespace ampotis::detail::aquifer {
namespace {

template <class Owner>
void declare_layer_properties(Schema& list, Owner& owner) {
  list.add("Vertical Conductivity", owner.vertical_conductivity, "m/s",
           "By default the layer's Conductivity.");
  list.add("Anisotropy", owner.anisotropy, "",
           "The conductivity along y over that along x; 1 by default.");
  list.add("Specific Storage", owner.specific_storage, "1/m", "0 by default.");
}

void declare_layer(Schema& list, Layer& layer) {
  list.add_elevation("Bed", layer.bed, "Its base. Where that is not below its top, it pinches out.")
      .required();
  list.add("Conductivity", layer.conductivity, "m/s", "Along x.");
  declare_layer_properties(list, layer);
  list.add("Porosity", layer.porosity, "", "The specific yield.");
  list.add("Active", layer.active, "", "Cells where this is not positive are left out.");
}

void declare_inner_boundary(Schema& list, InnerBoundary& boundary) {
  using Type = InnerBoundary::Type;
  list.choose<Type>("Type", boundary.type,
                    {{"Fixed Level", Type::fixed_level},
                     {"River", Type::river},
                     {"Drain", Type::drain},
                     {"General Head", Type::general_head}},
                    "A drain only takes water, and a river gives no more once the head is below "
                    "its Floor.")
      .required();
  list.add("Where", boundary.where, "",
           "The share of each cell that it covers. A Fixed Level holds where this is above a half.")
      .required();
  list.add("Layer", boundary.layer, at_least(1), "", "Counted from the top.");
  list.add_elevation("Level", boundary.level, "The water's, or the drain's. May vary with t.")
      .required();
  list.add("Leakance", boundary.leakance, "1/s",
           "The conductivity of its bed over that bed's thickness. A Fixed Level has none.");
  list.add_elevation("Floor", boundary.floor, "The underside of a River's bed.");
}

}  // namespace

bool LayeredOptions::any_given() const {
  for (const Field* field : {&top, &land_surface, &evapotranspiration, &extinction_depth,
                             &vertical_conductivity, &anisotropy, &specific_storage}) {
    if (field->given()) return true;
  }
  return !layers.empty() || !inner_boundaries.empty() || !column_widths.empty() ||
         !row_heights.empty() || !stress_periods.empty() || growth || steady_start;
}

void declare_layered(Schema& deck, LayeredOptions& options) {
  deck.list("Grid", "", [&](Schema& grid) {
    grid.add("Column Widths", options.column_widths, positive, "m",
             "From the west, for uneven columns. They must add up to X Range.");
    grid.add("Row Heights", options.row_heights, positive, "m", "From the south, likewise.");
  });
  deck.list("Time", "", [&](Schema& time) {
    time.add(
        "Stress Periods", options.stress_periods, positive, "s",
        "Their lengths, which must add up to End or Period. Each has all the Steps or Levels.");
    time.add("Growth", options.growth, positive, "",
             "Each step over the one before it in its stress period; 1 by default.");
    time.add("Steady Start", options.steady_start,
             "Starts from the steady state of the forcing at t = 0.");
  });
  deck.list("Physics", "", [&](Schema& physics) {
    physics.add_elevation("Top", options.top,
                          "A head above it is confined. By default the Land Surface, or none.");
    declare_layer_properties(physics, options);
    physics.add_elevation("Land Surface", options.land_surface, "Water that reaches it seeps out.");
    physics.add("Evapotranspiration", options.evapotranspiration, "m/s",
                "With the water table at the Land Surface. May vary with t.");
    physics.add("Extinction Depth", options.extinction_depth, "m",
                "Where Evapotranspiration has fallen, linearly, to nothing.");
  });
  deck.lists(
      "Layers", options.layers,
      "Those below the layer of Physics, from the top down. What one leaves out is as there.",
      declare_layer);
  deck.lists("Inner Boundaries", options.inner_boundaries,
             "Fixed levels, rivers, drains and general heads, in any cells.",
             declare_inner_boundary);
}

}  // namespace ampotis::detail::aquifer
