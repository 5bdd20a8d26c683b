#include <ampotis/core/detail/sparse_lu/sparse_lu.hpp>
#include <ampotis/models/shallow_water/semi_implicit/surface_factors.hpp>
#include <numeric>

namespace ampotis::detail::shallow_water::semi_implicit {
namespace {

using Level = piecewise_linear::GridMultigrid::Level;
using piecewise_linear::sides;

/// A cell that exchanges less than this share of its storage is solved for on its own.
constexpr double negligible_exchange = 1e-5;

void gather_rows(const Array<int>& cells, const Values& inverse_diagonal, const Values& b,
                 const Values& x, const Array<Complex>& rows) {
  for_each(
      "drying: solve lone cells", static_cast<Index>(b.size()),
      KOKKOS_LAMBDA(Index k) { x(k) = inverse_diagonal(k) * b(k); });
  for_each(
      "drying: gather rows", static_cast<Index>(cells.size()),
      KOKKOS_LAMBDA(Index row) { rows(row) = b(cells(row)); });
}

void scatter_rows(const Array<int>& cells, const Array<Complex>& rows, const Values& x) {
  for_each(
      "drying: scatter rows", static_cast<Index>(cells.size()),
      KOKKOS_LAMBDA(Index row) { x(cells(row)) = rows(row).real(); });
}

class SurfaceFactors final : public piecewise_linear::GridFactors {
 public:
  explicit SurfaceFactors(Communicator comm) : comm_(std::move(comm)) {}

  void factor(const Level& matrix) override {
    const std::vector<double> inflow = to_host(matrix.inflow), outflow = to_host(matrix.outflow);
    const std::vector<double> storage = to_host(matrix.storage);
    inverse_diagonal_ = matrix.inverse_diagonal;
    std::vector<char> needed(matrix.cells.own);
    for (Index k = 0; k < matrix.cells.own; ++k) {
      const double exchange =
          std::accumulate(&inflow[sides * k], &inflow[sides * k] + sides, outflow[k]);
      needed[k] = exchange > negligible_exchange * storage[k] ? 1 : 0;
    }
    if (choose_cells(needed)) order(matrix.cells);
    std::vector<std::complex<double>> values;
    values.reserve(entries_.size());
    for (const auto [cell, side] : entries_)
      values.emplace_back(side < 0 ? storage[cell] + outflow[cell]
                                   : -inflow[sides * Index{cell} + side]);
    factors_.reset();
    if (tree_) factors_ = factorise(tree_, std::move(values), Precision::full);
  }

  void solve(const Values& b, const Values& x) const override {
    gather_rows(cells_, inverse_diagonal_, b, x, rows_);
    if (factors_) factors_->solve(rows_);
    scatter_rows(cells_, rows_, x);
  }

 private:
  struct Entry {
    int cell, side;  ///< Side -1 is the diagonal.
  };

  /// Keeps cells that have fallen dry while they are few, to save ordering. True if any change.
  bool choose_cells(const std::vector<char>& needed) {
    chosen_.resize(needed.size(), 0);
    double counts[3] = {};  // Wanted, missing, spare.
    for (std::size_t k = 0; k < needed.size(); ++k) {
      counts[0] += needed[k];
      counts[1] += needed[k] > chosen_[k] ? 1 : 0;
      counts[2] += needed[k] < chosen_[k] ? 1 : 0;
    }
    comm_.sum_in_place(counts, 3);
    const bool start_afresh = counts[2] > counts[0];
    for (std::size_t k = 0; k < needed.size(); ++k)
      chosen_[k] = start_afresh ? needed[k] : std::max(needed[k], chosen_[k]);
    return start_afresh || counts[1] > 0;
  }

  void order(const piecewise_linear::GridLevel& grid) {
    std::vector<int> cells;
    for (int k = 0; k < grid.own; ++k) {
      if (chosen_[k] != 0) cells.push_back(k);
    }
    const int count = static_cast<int>(cells.size()), first = count_before(count, comm_);
    std::vector<double> row_of(grid.size, -1.0);
    for (int row = 0; row < count; ++row) row_of[cells[row]] = first + row;
    const Values with_halo = to_device("rows of cells", row_of);
    grid.halo.fill(comm_, with_halo);
    row_of = to_host(with_halo);

    const std::vector<int> neighbours = to_host(grid.neighbours);
    Pattern pattern;
    entries_.clear();
    for (const int cell : cells) {
      for (int side = -1; side < sides; ++side) {
        const int next = side < 0 ? cell : neighbours[sides * Index{cell} + side];
        if (side >= 0 && (next == cell || row_of[next] < 0)) continue;
        pattern.columns.push_back(static_cast<int>(row_of[next]));
        entries_.push_back({cell, side});
      }
      pattern.end_row();
    }
    cells_ = to_device("factored cells", cells);
    rows_ = zeros<Complex>("factored rows", count);
    tree_.reset();
    if (!comm_.any(count > 0)) return;
    const Seam seam(pattern, comm_);
    tree_ = std::make_shared<FrontTree>(pattern, seam);
  }

  Communicator comm_;
  std::vector<char> chosen_;
  std::vector<Entry> entries_;
  Array<int> cells_;
  Array<Complex> rows_;
  Values inverse_diagonal_;
  std::shared_ptr<const FrontTree> tree_;
  std::unique_ptr<SparseLu> factors_;
};

}  // namespace

std::unique_ptr<piecewise_linear::GridFactors> make_surface_factors(const Communicator& comm) {
  return std::make_unique<SurfaceFactors>(comm);
}

}  // namespace ampotis::detail::shallow_water::semi_implicit
