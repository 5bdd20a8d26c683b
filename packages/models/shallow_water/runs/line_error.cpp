#include <ampotis/models/shallow_water/runs/line_error.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// The rest may be the eddies behind a headland, which would need lines without end.
constexpr double covered_share = 0.99;
/// With fewer times the lines, two solutions would share too much of their error.
constexpr double least_gain = 1.7;

Probes quiet_probes(const Basin& basin, const Patch& water) {
  Log said_later;
  const Grid& grid = basin.domain.grid();
  return {basin.options.output.probes, grid, grid.cells(), water, basin.ranks.space, said_later};
}

template <class Real>
std::vector<double> largest_distances(const std::vector<std::vector<Real>>& a,
                                      const std::vector<std::vector<Real>>& b) {
  std::vector<double> largest(a.front().size(), 0.0);
  for (std::size_t row = 0; row < a.size(); row += 2) {
    for (std::size_t k = 0; k < largest.size(); ++k) {
      const double re = a[row][k] - b[row][k], im = a[row + 1][k] - b[row + 1][k];
      largest[k] = std::max(largest[k], std::sqrt(re * re + im * im));
    }
  }
  return largest;
}

double quantile_over_ranks(std::vector<double> values, double share, const Communicator& comm) {
  std::sort(values.begin(), values.end());
  const double wanted = share * comm.sum(static_cast<double>(values.size()));
  double low = 0, high = comm.max(values.empty() ? 0 : values.back());
  for (int halving = 0; halving < 24; ++halving) {
    const double middle = (low + high) / 2;
    const auto below = std::upper_bound(values.begin(), values.end(), middle) - values.begin();
    (comm.sum(static_cast<double>(below)) < wanted ? low : high) = middle;
  }
  return high;
}

}  // namespace

LineError::LineError(const Basin& basin, const Patch& water)
    : basin_(basin), probes_(quiet_probes(basin, water)) {
  for (Index k = 0; k < static_cast<Index>(water.values.size()); ++k) {
    if (!std::isnan(water.values[k])) water_.push_back(k);
  }
}

double LineError::change(const Stage& from, const Stage& to) const {
  double largest = quantile_over_ranks(largest_distances(from.in_water, to.in_water), covered_share,
                                       basin_.ranks.space);
  for (const double at_probe : largest_distances(from.at_probes, to.at_probes))
    largest = std::max(largest, at_probe);
  return largest;
}

// If the error falls as 1 / lines, or faster, what is left of it is at most this part of the
// change.
void LineError::add(int lines, const Constants& constants) {
  Stage stage{lines, {}, {}};
  for (const Patch& patch : constants) {
    stage.at_probes.push_back(probes_.sample(patch));
    std::vector<float>& row = stage.in_water.emplace_back();
    row.reserve(water_.size());
    for (const Index k : water_) row.push_back(static_cast<float>(patch.values[k]));
  }
  const auto earlier = std::find_if(stages_.rbegin(), stages_.rend(), [&](const Stage& each) {
    return lines >= least_gain * each.lines;
  });
  if (earlier != stages_.rend()) {
    estimate_ = change(*earlier, stage) * earlier->lines / (lines - earlier->lines);
    stages_.erase(stages_.begin(), earlier.base() - 1);
  }
  stages_.push_back(std::move(stage));
}

void LineError::store(StateWriter& writer) const {
  std::vector<double> lines;
  const Box& box = basin_.block.box();
  Patch patch{box, std::vector<double>(box.size(), NAN)};
  int index = 0;
  for (const Stage& stage : stages_) {
    lines.push_back(stage.lines);
    for (const std::vector<float>& row : stage.in_water) {
      for (std::size_t k = 0; k < row.size(); ++k) patch.values[water_[k]] = row[k];
      writer.field("earlier constants", basin_.domain.grid().cells(), patch, index++);
    }
  }
  if (!lines.empty()) writer.numbers("earlier lines", lines);
}

void LineError::resume(const StoredRun& stored, std::size_t patches) {
  if (!stored.has("earlier lines")) return;
  const Box& box = basin_.block.box();
  int index = 0;
  for (const double lines : stored.numbers("earlier lines")) {
    Constants constants(patches, Patch{box, {}});
    basin_.ranks.space.together([&] {
      for (Patch& patch : constants)
        patch.values = stored.sample_with_gaps("earlier constants",
                                               basin_.domain.grid().cells().part(box), index++);
    });
    add(static_cast<int>(lines), constants);
  }
}

}  // namespace ampotis::detail::shallow_water
