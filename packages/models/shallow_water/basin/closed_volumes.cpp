#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/shallow_water/basin/closed_volumes.hpp>

namespace ampotis::detail::shallow_water {

PieceMeans::PieceMeans(const Domain& domain, const std::vector<CellIndex>& cells, Communicator comm)
    : count_(static_cast<Index>(domain.closed_pieces().size())), comm_(std::move(comm)) {
  if (count_ == 0) return;
  std::vector<int> pieces;
  std::vector<double> shares;
  for (const auto [i, j] : cells) {
    const int piece = pieces.emplace_back(domain.is_water(i, j) ? domain.closed_piece(i, j) : -1);
    shares.push_back(piece < 0 ? 0 : domain.share(i, j) / domain.closed_pieces()[piece].area);
  }
  pieces_ = to_device("pieces", pieces);
  shares_ = to_device("piece shares", shares);
}

Values PieceMeans::means(const double* data, int rows, Index row_stride, Index stride) const {
  constexpr Index run = runs_on_host ? 4096 : 32;
  const Array<int> pieces = pieces_;
  const Values shares = shares_;
  const Index count = count_;
  const auto entries = static_cast<Index>(pieces.size());
  const Index runs = (entries + run - 1) / run;
  Values sums = zeros<double>("piece means", count * rows);
  for_each(
      "piece means", count == 0 ? 0 : runs * rows, KOKKOS_LAMBDA(Index item) {
        const Index row = item / runs;
        const Index end = (item % runs + 1) * run < entries ? (item % runs + 1) * run : entries;
        int piece = 0;
        double sum = 0;
        for (Index k = item % runs * run; k <= end; ++k) {
          if (k < end && pieces(k) < 0) continue;
          if (k == end || pieces(k) != piece) {
            Kokkos::atomic_add(&sums(row * count + piece), sum);
            if (k == end) break;
            piece = pieces(k);
            sum = 0;
          }
          sum += shares(k) * data[row * row_stride + k * stride];
        }
      });
  sum_over_ranks(comm_, sums);
  return sums;
}

void PieceMeans::impose(double* data, int rows, Index row_stride, Index stride,
                        const Values& wanted) const {
  const Index count = count_;
  if (count == 0) return;
  const Values mean = means(data, rows, row_stride, stride);
  if (wanted.size() > 0) combine(mean, 1, mean, -1, wanted);
  const Array<int> pieces = pieces_;
  for_each_2d(
      "impose piece means", static_cast<int>(pieces.size()), rows, KOKKOS_LAMBDA(int k, int row) {
        if (pieces(k) >= 0) data[row * row_stride + k * stride] -= mean(row * count + pieces(k));
      });
}

std::vector<CellIndex> own_cells(const Basin& basin) {
  std::vector<CellIndex> cells(basin.block.slots(), PieceMeans::no_cell);
  for (int k = 0; k < basin.block.slots(); ++k) {
    if (const CellIndex at = basin.block.cell(k); basin.block.owns(at.i, at.j)) cells[k] = at;
  }
  return cells;
}

std::vector<double> integrate_in_time(const std::vector<double>& rate, const TimeLevels& levels) {
  FourierSeries series = FourierSeries::through(rate);
  series.c[0] = 0;
  for (int k = 1; k < levels.modes(); ++k) series.c[k] /= levels.symbol(k);
  std::vector<double> integral(levels.count);
  for (int k = 0; k < levels.count; ++k) integral[k] = series.at(2 * pi * k / levels.count);
  return integral;
}

RiverFilling river_filling(const Basin& basin, const TimeLevels& levels) {
  const std::vector<ClosedPiece>& pieces = basin.domain.closed_pieces();
  RiverFilling filling{{pieces.size(), std::vector<double>(levels.count, 0.0)}, ""};
  std::vector<double> gross(pieces.size(), 0.0);
  for (const OpenFace& face : basin.domain.open_faces()) {
    const int piece = basin.domain.closed_piece(face.inner.i, face.inner.j);
    for (int k = 0; piece >= 0 && k < levels.count; ++k) {
      const double inflow = face.share * basin.options.boundaries[face.boundary].discharge.at(
                                             face.centre, levels.time(k));
      filling.rise[piece][k] += inflow;
      gross[piece] += std::abs(inflow) / levels.count;
    }
  }
  for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
    if (gross[piece] == 0) continue;
    const double mean = FourierSeries::through(filling.rise[piece]).c[0].real();
    if (std::abs(mean) > 1e-9 * gross[piece]) {
      const Lattice cells = basin.domain.grid().cells();
      filling.imbalance =
          concat("no solution exists: the water at ",
                 place({cells.x(pieces[piece].first.i), cells.y(pieces[piece].first.j)}),
                 " has a mean inflow of ", mean,
                 " m3/s and no boundary with an Elevation. Add one, or balance the discharges.");
    }
    filling.rise[piece] = integrate_in_time(filling.rise[piece], levels);
    for (double& rise : filling.rise[piece]) rise /= pieces[piece].area * basin.cell_area();
  }
  return filling;
}

}  // namespace ampotis::detail::shallow_water
