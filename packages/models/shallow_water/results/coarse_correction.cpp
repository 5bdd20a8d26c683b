#include <ampotis/models/shallow_water/results/coarse_correction.hpp>

namespace ampotis::detail::shallow_water {

CoarseCorrection::CoarseCorrection(const Lattice& lattice, const std::vector<CellIndex>& cells,
                                   std::vector<LevelConstants> stages, double error)
    : lattice_(lattice), numbers_(lattice.size(), -1), stages_(std::move(stages)), error_(error) {
  for (std::size_t k = 0; k < cells.size(); ++k)
    numbers_[lattice.box().offset(cells[k].i, cells[k].j)] = static_cast<int>(k);
}

const LevelConstants* CoarseCorrection::stage_with(int wanted_lines) const {
  for (std::size_t k = 0; k + 1 < stages_.size(); ++k) {
    if (stages_[k].wanted_lines == wanted_lines) return &stages_[k];
  }
  return nullptr;
}

bool CoarseCorrection::improves(int wanted_lines) const {
  return stage_with(wanted_lines) != nullptr;
}

// Linear between the four nearest cells. The ring around them counts only if all those are land.
std::vector<std::pair<int, double>> CoarseCorrection::neighbours(Point point) const {
  const double x = std::clamp((point.x - lattice_.x0) / lattice_.dx, 0.0, lattice_.nx - 1.0);
  const double y = std::clamp((point.y - lattice_.y0) / lattice_.dy, 0.0, lattice_.ny - 1.0);
  const Box box = lattice_.box();
  std::vector<std::pair<int, double>> found;
  double sum = 0;
  for (int reach = 1; reach <= 2 && found.empty(); ++reach) {
    for (int j = static_cast<int>(y) + 1 - reach; j < y + reach; ++j) {
      for (int i = static_cast<int>(x) + 1 - reach; i < x + reach; ++i) {
        if (!box.contains(i, j) || numbers_[box.offset(i, j)] < 0) continue;
        const double weight = (reach - std::abs(x - i)) * (reach - std::abs(y - j));
        if (weight > 0) sum += found.emplace_back(numbers_[box.offset(i, j)], weight).second;
      }
    }
  }
  for (auto& [number, weight] : found) weight /= sum;
  return found;
}

std::vector<TidalLine> CoarseCorrection::gains(int wanted_lines,
                                               const std::vector<Point>& points) const {
  const LevelConstants* const fewer = stage_with(wanted_lines);
  if (fewer == nullptr) return {};
  std::vector<TidalLine> coarse = stages_.back().in_water, gains;
  add_lines(coarse, -1, fewer->in_water);
  gains.reserve(coarse.size());
  for (const TidalLine& line : coarse)
    gains.push_back({line.doodson, std::vector<std::complex<double>>(points.size())});
  for (std::size_t p = 0; p < points.size(); ++p) {
    for (const auto& [number, weight] : neighbours(points[p])) {
      for (std::size_t k = 0; k < gains.size(); ++k)
        gains[k].amplitudes[p] += weight * coarse[k].amplitudes[number];
    }
  }
  return gains;
}

LevelConstants CoarseCorrection::applied(LevelConstants constants,
                                         const std::vector<Point>& points) const {
  const LevelConstants* const fewer = stage_with(constants.wanted_lines);
  if (fewer == nullptr) return constants;
  add_lines(constants.in_water, 1, gains(constants.wanted_lines, points));
  add_lines(constants.at_probes, 1, stages_.back().at_probes);
  add_lines(constants.at_probes, -1, fewer->at_probes);
  return constants;
}

}  // namespace ampotis::detail::shallow_water
