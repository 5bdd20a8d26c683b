#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/basin/block.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// Chunks, and the rows to their north and south, begin at multiples of this many slots. That saves
/// a tenth of the kernels' time.
constexpr int alignment = 4;

Box with_rim(Box box, const Grid& grid) {
  if (box.size() == 0) return {};
  if (!grid.periodic_x && box.i0 == 0) box.i0 = -1;
  if (!grid.periodic_x && box.i1 == grid.nx) ++box.i1;
  if (box.j0 == 0) box.j0 = -1;
  if (box.j1 == grid.ny) ++box.j1;
  return box;
}

// A raster that covers only the water may have too little data in a cell that is mostly land.
double nearest_value(const Field& raster, const Lattice& cells, CellIndex at) {
  double value = NAN, nearest = HUGE_VAL;
  for (int reach = 1; std::isnan(value) && reach < 2 * std::max(cells.nx, cells.ny); reach *= 2) {
    const Box box{std::max(at.i - reach, 0), std::min(at.i + reach + 1, cells.nx),
                  std::max(at.j - reach, 0), std::min(at.j + reach + 1, cells.ny)};
    const std::vector<double> around = raster.sample_with_gaps(cells.part(box));
    for (int j = box.j0; j < box.j1; ++j) {
      for (int i = box.i0; i < box.i1; ++i) {
        if (std::isnan(around[box.offset(i, j)]) || std::hypot(i - at.i, j - at.j) >= nearest)
          continue;
        nearest = std::hypot(i - at.i, j - at.j);
        value = around[box.offset(i, j)];
      }
    }
  }
  return value;
}

}  // namespace

Block::Block(const Domain& domain, const std::vector<Box>& boxes, Communicator comm)
    : domain_(domain),
      comm_(std::move(comm)),
      box_(boxes[comm_.rank()]),
      owned_(with_rim(box_, domain.grid())),
      frame_{owned_.i0 - alignment, owned_.i1 + chunk_cells + alignment, owned_.j0 - 1,
             owned_.j1 + 1} {
  number_slots();
  plan_halo(boxes);
}

// Water, and the sea to its east and north, whose slots hold the faces between the two. Sea inside
// the grid needs a slot in any case, since it may lie next to the water of another block.
bool Block::is_computed(int i, int j) const {
  if (!owns(i, j) || domain_.cover(i, j) == Cover::land) return false;
  return box_.contains(i, j) || domain_.is_water(i - 1, j) || domain_.is_water(i, j - 1);
}

void Block::number_slots() {
  slot_of_.assign(frame_.size(), -1);
  const auto reserve = [&](CellIndex first, int count) {
    std::fill_n(&slot_of_[frame_.offset(first.i, first.j)], count, 0);
  };
  std::vector<CellIndex> starts;
  for (int j = owned_.j0; j < owned_.j1; ++j) {
    for (int i = box_.i0; i < owned_.i1; ++i) {
      if (!is_computed(i, j)) continue;
      i -= (i - box_.i0) % alignment;
      starts.push_back({i, j});
      for (int row = j - 1; row <= j + 1; ++row) reserve({i - 1, row}, chunk_cells + alignment);
      i += chunk_cells - 1;
    }
  }
  if (starts.empty()) return;
  reserve({starts.front().i - alignment, starts.front().j - 1}, alignment);
  reserve({starts.back().i + chunk_cells, starts.back().j + 1}, alignment);
  for (int j = frame_.j0; j < frame_.j1; ++j) {
    for (int i = frame_.i0; i < frame_.i1; ++i) {
      if (slot(i, j) < 0) continue;
      slot_of_[frame_.offset(i, j)] = slots();
      cells_.push_back({i, j});
    }
  }
  for (const auto [i, j] : starts)
    chunks_.push_back({slot(i, j), slot(i, j + 1), slot(i, j - 1), 0});
}

void Block::plan_halo(const std::vector<Box>& boxes) {
  struct Request {
    int asker, owner;
    CellIndex cell;
  };
  std::vector<Request> requests;
  Halo::Places received, sent;
  for (int k = 0; k < slots(); ++k) {
    const CellIndex at = cells_[k];
    const bool is_padding = at.i < owned_.i0 - 1 || at.i > owned_.i1;
    if (owns(at.i, at.j) || is_padding || domain_.cover(at.i, at.j) == Cover::land) continue;
    const CellIndex original{domain_.wrap(at.i), at.j};
    int owner = 0;
    while (!with_rim(boxes[owner], domain_.grid()).contains(original.i, original.j)) ++owner;
    requests.push_back({comm_.rank(), owner, original});
    received[owner].push_back(k);
  }
  for (const Request& request : comm_.all_gather(requests)) {
    has_halo_ = true;
    if (request.owner == comm_.rank())
      sent[request.asker].push_back(slot(request.cell.i, request.cell.j));
  }
  halo_ = Halo(slots(), received, sent);
}

std::vector<double> Block::sample(const Field& field, double time) const {
  std::vector<double> values(slots(), 0.0);
  if (field.is_zero() || values.empty()) return values;
  const Grid& grid = domain_.grid();
  const Box reach{grid.periodic_x ? 0 : std::max(box_.i0 - 1, 0),
                  grid.periodic_x ? grid.nx : std::min(box_.i1 + 1, grid.nx),
                  std::max(box_.j0 - 1, 0), std::min(box_.j1 + 1, grid.ny)};
  const Lattice points = grid.cells().part(reach);
  const std::vector<double> samples = field.sample_with_gaps(points, time);
  for (int k = 0; k < slots(); ++k) {
    const int i = domain_.wrap(cells_[k].i), j = cells_[k].j;
    if (!reach.contains(i, j) || !domain_.is_water(i, j)) continue;
    values[k] = samples[reach.offset(i, j)];
    if (std::isnan(values[k]) && !domain_.is_mostly_water(i, j))
      values[k] = nearest_value(field, grid.cells(), {i, j});
    if (std::isnan(values[k]))
      throw InputError(field.entry(), "the raster has no data in the water at " +
                                          place(points, reach.offset(i, j)));
  }
  return values;
}

}  // namespace ampotis::detail::shallow_water
