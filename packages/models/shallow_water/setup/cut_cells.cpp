#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/setup/cut_cells.hpp>
#include <ampotis/models/shallow_water/setup/shared_cells.hpp>

namespace ampotis::detail::shallow_water {
namespace {

void warn_of_cells(const std::vector<CellIndex>& cells, const Grid& grid, const char* what,
                   Log& log) {
  constexpr std::size_t most_named = 3;
  if (cells.empty()) return;
  std::vector<std::string> places;
  for (std::size_t k = 0; k < std::min(cells.size(), most_named); ++k)
    places.push_back(place({grid.cells().x(cells[k].i), grid.cells().y(cells[k].j)}));
  log.warn(concat("separate waters share ", cells.size(),
                  cells.size() == 1 ? " cell, " : " cells, ", what, " at ", join(places, ", "),
                  cells.size() > most_named ? " and elsewhere" : "",
                  ". More Grid/Cells keep them apart"));
}

FaceCut cut_of(const Link& link, double higher_bed) {
  FaceCut face;
  face.open = static_cast<float>(link.open);
  face.depth = static_cast<float>(link.section / link.open);
  if (link.submerged > 0) {
    const double power = link.conveyance / link.submerged_section;
    face.conveyance =
        static_cast<float>(power * std::sqrt(power) * link.submerged / link.submerged_section);
  }
  face.ridge = static_cast<float>(std::max(link.crest - higher_bed, 0.0));
  return face;
}

}  // namespace

CutCells::CutCells(const Options& options, const Grid& grid, const std::vector<double>& centres,
                   Log& log)
    : rim_{-1, grid.nx + 1, -1, grid.ny + 1}, index_(rim_.size(), 0) {
  const CoastRule rule(options, grid);
  const std::optional<Pixels> pixels = options.physics.bed.pixels();
  Waters waters(pixels ? *survey_raster(*pixels, grid, rule, log)
                       : *survey_formula(options.physics.bed, grid, rule, centres),
                grid, rule, centres, pixels.has_value());
  const SharedCells shared = part_waters(waters);
  joined_ = static_cast<long long>(shared.joined.size());
  warn_of_cells(shared.joined, grid, "and are joined", log);
  warn_of_cells(shared.severed, grid, "so that the lesser is cut", log);

  cuts_.reserve(waters.parts.size() + 2 * (grid.nx + grid.ny + 1));
  for (const Part& part : waters.parts) {
    if (part.is_dropped) continue;
    CellCut& cell = change(part.cell.i, part.cell.j);
    cell.depth += (part.depth - cell.depth) * (part.share / (cell.share + part.share));
    cell.share += part.share;
    cell.is_beach = cell.is_beach || part.is_beach;
  }
  const auto set_face = [&](CellIndex cell, const Link& link) {
    const int back = cell.i == 0 && grid.periodic_x ? grid.nx - 1 : cell.i - 1;
    double higher_bed = -HUGE_VAL;
    for (const CellCut* const each :
         {&at(cell.i, cell.j), link.along_x ? &at(back, cell.j) : &at(cell.i, cell.j - 1)}) {
      if (each->share > 0) higher_bed = std::max(higher_bed, -each->depth);
    }
    CellCut& holder = change(cell.i, cell.j);
    return &((link.along_x ? holder.west : holder.south) = cut_of(link, higher_bed));
  };
  for (const Weir& weir : waters.weirs) {
    Link link{0, 0, weir.along_x};
    link.add(weir.open, -(link.crest = weir.crest));
    set_face(weir.cell, link)->is_weir = true;
  }
  // The links of a face are consecutive.
  Link sum{0, 0, false};
  CellIndex last{-1, -1};
  const auto is_dropped = [&](int part) {
    return part != Link::outside && waters.parts[part].is_dropped;
  };
  for (const Link& link : waters.links) {
    if (is_dropped(link.behind) || is_dropped(link.ahead)) continue;
    CellIndex cell = waters.parts[link.ahead == Link::outside ? link.behind : link.ahead].cell;
    if (link.ahead == Link::outside) ++(link.along_x ? cell.i : cell.j);
    if (cell.i != last.i || cell.j != last.j || link.along_x != sum.along_x)
      sum = {0, 0, link.along_x};
    sum.add(link, 1);
    sum.crest = std::min(sum.crest, link.crest);
    set_face(last = cell, sum);
  }
}

CellCut& CutCells::change(int i, int j) {
  int& index = index_[rim_.offset(i, j)];
  if (index == 0) {
    index = static_cast<int>(cuts_.size());
    cuts_.emplace_back();
  }
  return cuts_[index];
}

}  // namespace ampotis::detail::shallow_water
