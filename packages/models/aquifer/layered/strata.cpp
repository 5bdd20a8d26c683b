#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/aquifer/layered/strata.hpp>
#include <numeric>

namespace ampotis::detail::aquifer {
namespace {

void fix_heads(const Array<Exchange>& fixed, const Values& heads) {
  for_each(
      "fix heads", static_cast<Index>(fixed.size()),
      KOKKOS_LAMBDA(Index k) { heads(fixed(k).cell) = fixed(k).level; });
}

const std::vector<FlowBarrier>& barriers_in(const LayeredAquifer& aquifer, int period) {
  static const std::vector<FlowBarrier> none;
  const auto after = aquifer.barriers.upper_bound(period);
  return after == aquifer.barriers.begin() ? none : std::prev(after)->second;
}

/// A passage with no active cell above or below it leads nowhere.
void close_blind_passages(const LayeredGrid& grid, std::vector<int>& kinds) {
  const int below = grid.columns();
  for (int cell = 0; cell < grid.size(); ++cell) {
    if (kinds[cell] == CellKind::passage &&
        (grid.place(cell).layer == 0 || kinds[cell - below] == 0))
      kinds[cell] = 0;
  }
  for (int cell = grid.size() - 1; cell >= 0; --cell) {
    if (kinds[cell] == CellKind::passage &&
        (grid.place(cell).layer + 1 == grid.layers || kinds[cell + below] == 0))
      kinds[cell] = 0;
  }
}

}  // namespace

Strata::Strata(const LayeredAquifer& aquifer, Communicator comm)
    : aquifer_(aquifer), comm_(std::move(comm)), kinds_(aquifer.kind) {
  const LayeredGrid& grid = aquifer.grid;
  const stencil::Strip strip =
      stencil::Strip::share(comm_, grid.columns(), grid.layers, grid.rows());
  cells_.strip = strip;
  shift_ = static_cast<int>(strip.first_cell() - strip.slab());
  first_ = std::max(shift_, 0);
  last_ = std::min(shift_ + static_cast<int>(strip.padded_size()), grid.size());
  cells_.harmonic = aquifer.faces == LayeredAquifer::Faces::harmonic;
  cells_.elastic_only_when_full = aquifer.elastic_only_when_full;
  cells_.bottom = padded(aquifer.bottom);
  cells_.storativity = padded(aquifer.storativity);
  cells_.yield = padded(aquifer.yield);
  std::vector<double> thicknesses(strip.padded_size(), 1), areas(strip.padded_size(), 0);
  for (int cell = first_; cell < last_; ++cell) {
    if (is_active(cell)) thicknesses[cell - shift_] = thickness(cell);
    if (is_active(cell)) areas[cell - shift_] = grid.area(cell);
  }
  cells_.thickness = to_device("thickness", thicknesses);
  cells_.area = to_device("area", areas);
  close_blind_passages(grid, kinds_);
}

double Strata::thickness(int cell) const { return aquifer_.top[cell] - aquifer_.bottom[cell]; }

double Strata::half_cell(int cell, int axis) const {
  const LayeredGrid& grid = aquifer_.grid;
  const CellPlace at = grid.place(cell);
  const double width = grid.widths[at.column], height = grid.heights[at.row];
  if (axis == 2) return thickness(cell) / (2 * aquifer_.vertical[cell] * width * height);
  return axis == 0 ? width / (2 * aquifer_.along_x[cell] * thickness(cell) * height)
                   : height / (2 * aquifer_.along_y[cell] * thickness(cell) * width);
}

void Strata::join_within_layers(int axis, const std::vector<FlowBarrier>& barriers) {
  const LayeredGrid& grid = aquifer_.grid;
  const int stride = axis == 0 ? 1 : static_cast<int>(strip().slab());
  const Index size = strip().padded_size();
  std::vector<double> faces(size, 0), halves(size, 0), walls(size, 0);
  for (int cell = first_; cell < last_; ++cell) {
    if (!is_active(cell)) continue;
    halves[cell - shift_] = half_cell(cell, axis);
    const bool has_next = axis == 0 ? (cell + 1) % grid.columns() != 0 : cell + stride < last_;
    faces[cell - shift_] = has_next && is_active(cell + stride) ? 1 : 0;
  }
  for (const auto& [cell, neighbour, leakance] : barriers) {
    const CellPlace at = grid.place(cell);
    if (cell < first_ || cell >= last_ || (at.row == grid.place(neighbour).row) != (axis == 0))
      continue;
    const double width = axis == 0 ? grid.heights[at.row] : grid.widths[at.column];
    if (leakance > 0) walls[cell - shift_] += 1 / (leakance * width);
    if (leakance <= 0) faces[cell - shift_] *= -leakance;
  }
  if (cells_.harmonic) {
    cells_.half_cell[axis] = to_device("half cells", halves);
    cells_.barrier[axis] = to_device("barriers", walls);
  }
  for (int p = 0; !cells_.harmonic && p < size; ++p) {
    if (faces[p] == 0) continue;
    const double height = (thickness(p + shift_) + thickness(p + stride + shift_)) / 2;
    faces[p] /= halves[p] + halves[p + stride] + walls[p] / height;
  }
  cells_.conductance[axis] = to_device("conductance", faces);
}

// The links through passages share the resistance of the two active cells.
void Strata::join_layers() {
  const LayeredGrid& grid = aquifer_.grid;
  const int below = grid.columns();
  std::vector<double> faces(strip().padded_size(), 0);
  for (int cell = first_; cell < last_; ++cell) {
    if (!is_active(cell) || grid.place(cell).layer + 1 == grid.layers) continue;
    int links = 1;
    while (kinds_[cell + links * below] == CellKind::passage) ++links;
    if (!is_active(cell + links * below)) continue;
    const double each = links / (half_cell(cell, 2) + half_cell(cell + links * below, 2));
    for (int link = 0; link < links; ++link) faces[cell + link * below - shift_] = each;
  }
  cells_.conductance[2] = to_device("conductance", faces);
}

void Strata::list_exchanges(const FlowStep& step) {
  const LayeredGrid& grid = aquifer_.grid;
  const std::vector<Stress>& stresses = aquifer_.stresses;
  const auto slab = static_cast<int>(strip().slab());
  std::vector<int> kinds = kinds_, offsets(strip().size() + 1, 0);
  std::vector<Exchange> own, fixed, listed;
  stress_offsets_ = {0};
  for (const Stress& stress : stresses) {
    listed.clear();
    stress.list(step, listed);
    for (Exchange exchange : listed) {
      int cell = exchange.cell;
      if ((aquifer_.kind[cell] & CellKind::active) == 0) continue;
      while (stress.seeks_water && !is_active(cell) && grid.place(cell).layer + 1 < grid.layers)
        cell += grid.columns();
      if (!is_active(cell)) continue;
      exchange.cell = cell - shift_;
      if (stress.fixes_heads) {
        if ((kinds[cell] & CellKind::fixed) != 0) {
          throw InputError("", concat(stress.name, " fixes the head in ", grid.name(cell),
                                      ", which is fixed already in period ", step.period + 1));
        }
        kinds[cell] |= CellKind::fixed;
        if (cell >= first_ && cell < last_) fixed.push_back(exchange);
      }
      if (exchange.cell >= slab && exchange.cell < slab + strip().size()) own.push_back(exchange);
    }
    stress_offsets_.push_back(static_cast<int>(own.size()));
  }
  for (const Exchange& exchange : own) ++offsets[exchange.cell - slab];
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  std::vector<int> order(own.size());
  for (auto k = static_cast<int>(own.size()); k-- > 0;) order[--offsets[own[k].cell - slab]] = k;
  exchanges_ = {to_device("exchanges", own), to_device("exchange offsets", offsets),
                to_device("exchange order", order)};
  fixed_ = to_device("fixed heads", fixed);
  cells_.kind = padded(kinds);
}

void Strata::set_step(const FlowStep& step, const Values& heads) {
  const std::vector<FlowBarrier>& barriers = barriers_in(aquifer_, step.period);
  if (barriers_ != &barriers) {
    for (const int axis : {0, 1}) join_within_layers(axis, barriers);
    if (strip().layers > 1) join_layers();
    barriers_ = &barriers;
  }
  const std::vector<Stress>& stresses = aquifer_.stresses;
  if (!listed_ || std::any_of(stresses.begin(), stresses.end(),
                              [&](const Stress& one) { return one.differs(*listed_, step); })) {
    comm_.together([&] { list_exchanges(step); });
    listed_ = step;
  }
  fix_heads(fixed_, heads);
}

bool Strata::remove_dry_cells(const Values& heads) {
  if (!cells_.harmonic) return false;
  const std::vector<double> host = to_host(heads);
  const std::vector<int> kinds = to_host(cells_.kind);
  std::vector<int> dry;
  for (Index p = strip().slab(); p < strip().slab() + strip().size(); ++p) {
    const bool may_dry = (kinds[p] & (CellKind::thins | CellKind::fixed)) == CellKind::thins;
    if (may_dry && host[p] <= aquifer_.bottom[cell_at(p)]) dry.push_back(cell_at(p));
  }
  dry = comm_.all_gather(dry);
  if (dry.empty()) return false;
  for (const int cell : dry) kinds_[cell] = 0;
  close_blind_passages(aquifer_.grid, kinds_);
  removed_ += static_cast<int>(dry.size());
  barriers_ = nullptr;
  listed_.reset();
  return true;
}

}  // namespace ampotis::detail::aquifer
