#include <ampotis/models/shallow_water/setup/waters.hpp>
#include <queue>
#include <unordered_map>

namespace ampotis::detail::shallow_water {
namespace {

constexpr int no_part = -2;
constexpr int bisections = 9;
/// Narrower gaps, as a share of the face, are closed.
constexpr double least_opening = 1e-3;

/// The samples along the west, east, south and north sides of a cell that is not all one hollow.
struct Sides {
  std::array<std::vector<int>, 4> parts;
  std::array<std::vector<double>, 4> reach;
  double divide =
      HUGE_VAL;  ///< The highest ground, if it is that and not land that parts the waters.
};

/// The samples of one cell.
class CellSamples {
 public:
  void take(const BedSurvey& survey, const CoastRule& rule, CellIndex cell, const Ticks& x,
            const Ticks& y) {
    nx_ = x.count();
    beds.clear();
    weights.clear();
    ground = {};
    for (int b = 0; b < y.count(); ++b) {
      for (int a = 0; a < nx_; ++a) {
        ground.include(beds.emplace_back(survey.bed(cell, {x.at[a], y.at[b]})));
        weights.push_back(x.weight(a) * y.weight(b));
      }
    }
    bank = rule.is_cliff(ground) ? rule.out_of_reach : HUGE_VAL;
    label();
  }

  /// The least level at which water gets to each sample from the lowest of its part.
  [[nodiscard]] std::vector<double> reach() const {
    std::vector<double> levels(beds.size(), HUGE_VAL);
    std::priority_queue<std::pair<double, int>> lowest_first;
    for (const int k : hollows) lowest_first.emplace(-(levels[k] = beds[k]), k);
    while (!lowest_first.empty()) {
      const int from = lowest_first.top().second;
      lowest_first.pop();
      for_neighbours(from, [&](int k) {
        if (std::isnan(beds[k]) || levels[k] < HUGE_VAL) return;
        lowest_first.emplace(-(levels[k] = std::max(levels[from], beds[k])), k);
      });
    }
    return levels;
  }

  template <class T>
  [[nodiscard]] std::array<std::vector<T>, 4> on_sides(const std::vector<T>& values) const {
    std::array<std::vector<T>, 4> sides{
        {{}, {}, {values.begin(), values.begin() + nx_}, {values.end() - nx_, values.end()}}};
    for (std::size_t row = 0; row < values.size(); row += nx_) {
      sides[0].push_back(values[row]);
      sides[1].push_back(values[row + nx_ - 1]);
    }
    return sides;
  }

  std::vector<double> beds, weights;
  std::vector<int> labels;   ///< The part, counted within the cell.
  std::vector<int> hollows;  ///< The lowest sample of each part.
  LevelRange ground;
  double bank = HUGE_VAL;  ///< Higher ground is left out of the cell.

 private:
  template <class Visit>
  void for_neighbours(int k, const Visit& visit) const {
    if (k % nx_ > 0) visit(k - 1);
    if (k % nx_ < nx_ - 1) visit(k + 1);
    if (k >= nx_) visit(k - nx_);
    if (k + nx_ < static_cast<int>(beds.size())) visit(k + nx_);
  }

  void label() {
    hollows.clear();
    const bool is_whole =
        std::all_of(beds.begin(), beds.end(), [&](double bed) { return bed <= bank; });
    labels.assign(beds.size(), is_whole ? 0 : no_part);
    if (is_whole)
      return hollows.push_back(
          static_cast<int>(std::min_element(beds.begin(), beds.end()) - beds.begin()));
    const auto enter = [&](int k) {
      if (labels[k] != no_part || !(beds[k] <= bank)) return;
      labels[k] = static_cast<int>(hollows.size()) - 1;
      if (beds[k] < beds[hollows.back()]) hollows.back() = k;
      open_.push_back(k);
    };
    for (int start = 0; start < static_cast<int>(beds.size()); ++start) {
      if (labels[start] != no_part || !(beds[start] <= bank)) continue;
      hollows.push_back(start);
      for (enter(start); !open_.empty();) {
        const int from = open_.back();
        open_.pop_back();
        for_neighbours(from, enter);
      }
    }
  }

  int nx_ = 0;
  std::vector<int> open_;
};

class WaterFinder {
 public:
  WaterFinder(Waters& waters, const BedSurvey& survey, const Grid& grid, const CoastRule& rule)
      : waters_(waters),
        survey_(survey),
        grid_(grid),
        rule_(rule),
        details_(survey.details()),
        has_bank_(details_.size(), false) {}

  void add_cell(CellIndex cell, double centre, bool is_raster) {
    const std::int64_t offset = waters_.box.offset(cell.i, cell.j);
    if (details_[offset] == Detail::centre) {
      if (!rule_.is_land(centre)) waters_.parts.push_back({cell, 1, rule_.still_depth(centre)});
      return;
    }
    samples_.take(survey_, rule_, cell, ticks(true, cell.i, details_[offset]),
                  ticks(false, cell.j, details_[offset]));
    has_bank_[offset] = samples_.bank < HUGE_VAL;
    const bool is_whole = std::count(samples_.labels.begin(), samples_.labels.end(), no_part) == 0;
    for (std::size_t k = 0; k < samples_.hollows.size(); ++k)
      waters_.parts.push_back(measure(cell, static_cast<int>(k), is_whole));
    // The raster's own mean is exact also where the pixels are not in line with the grid.
    if (is_raster && is_whole && !rule_.is_land(centre) &&
        -samples_.ground.highest >= rule_.least_depth)
      waters_.parts.back().depth = rule_.still_depth(centre);
    keep_sides(offset);
  }

  /// The face to the west or south of `cell`, which may lie just beyond the grid.
  void add_face(CellIndex cell, bool along_x) {
    const CellIndex back =
        along_x ? CellIndex{cell.i == 0 && grid_.periodic_x ? grid_.nx - 1 : cell.i - 1, cell.j}
                : CellIndex{cell.i, cell.j - 1};
    const std::array<Bank, 2> banks{bank_of(back, along_x ? 1 : 3), bank_of(cell, along_x ? 0 : 2)};
    if (banks[0].first_part == no_part || banks[1].first_part == no_part) return;
    const Detail detail = std::max(banks[0].detail, banks[1].detail);
    if (detail != Detail::centre) return sample_face(banks, along_x, detail);
    Link& link =
        waters_.links.emplace_back(Link{banks[0].first_part, banks[1].first_part, along_x});
    const auto depth = [&](int part, int other) {
      return waters_.parts[part == Link::outside ? other : part].depth;
    };
    link.add(1, (depth(link.behind, link.ahead) + depth(link.ahead, link.behind)) / 2);
    link.crest = -HUGE_VAL;
  }

 private:
  /// One of a face's two cells.
  struct Bank {
    CellIndex cell;
    int side;
    int first_part = Link::outside;
    Detail detail = Detail::centre;
    const Sides* sides = nullptr;
    bool has_bank = false;
  };

  const Ticks& ticks(bool along_x, int index, Detail detail) {
    std::vector<Ticks>& known = ticks_[(along_x ? 0 : 2) + (detail == Detail::fine ? 1 : 0)];
    known.resize(along_x ? grid_.nx : grid_.ny);
    if (known[index].at.empty())
      known[index] = along_x || grid_.dimension == 2 ? survey_.ticks(along_x, index, detail)
                                                     : Ticks{{0.5}, {0, 1}};
    return known[index];
  }

  [[nodiscard]] Part measure(CellIndex cell, int label, bool is_whole) const {
    constexpr double trace = 1e-12;  // Gives a depth to water that only touches a face.
    double share = 0, volume = 0, shallowest = HUGE_VAL;
    for (std::size_t k = 0; k < samples_.beds.size(); ++k) {
      if (samples_.labels[k] != label) continue;
      const double depth = rule_.still_depth(samples_.beds[k]);
      share += samples_.weights[k] + trace;
      volume += (samples_.weights[k] + trace) * depth;
      shallowest = std::min(shallowest, depth);
    }
    const double depth = volume / share;
    return {cell, is_whole ? 1 : std::min(share, 1.0), depth,
            !is_whole && shallowest <= std::max(rule_.least_depth, depth / 2)};
  }

  void keep_sides(std::int64_t offset) {
    Sides sides;
    bool matters = samples_.hollows.size() > 1;
    if (rule_.out_of_reach < HUGE_VAL) {
      sides.reach = samples_.on_sides(samples_.reach());
      matters = matters || sides.reach != samples_.on_sides(samples_.beds);
    }
    if (!matters) return;
    sides.parts = samples_.on_sides(samples_.labels);
    if (std::none_of(samples_.beds.begin(), samples_.beds.end(),
                     [](double bed) { return std::isnan(bed); }))
      sides.divide = samples_.ground.highest;
    sides_.emplace(offset, std::move(sides));
  }

  [[nodiscard]] Bank bank_of(CellIndex cell, int side) const {
    if (!waters_.box.contains(cell.i, cell.j)) return {cell, side};
    const std::int64_t offset = waters_.box.offset(cell.i, cell.j);
    const auto [first, end] = waters_.parts_of(cell.i, cell.j);
    if (first == end) return {cell, side, no_part};
    const auto sides = details_[offset] == Detail::centre ? sides_.end() : sides_.find(offset);
    return {cell,
            side,
            first,
            details_[offset],
            sides == sides_.end() ? nullptr : &sides->second,
            has_bank_[offset]};
  }

  double bed_beside(const Bank& bank, double along) {
    const bool along_x = bank.side < 2;
    const Ticks& across = ticks(along_x, along_x ? bank.cell.i : bank.cell.j, Detail::fine);
    const double at = bank.side % 2 == 0 ? across.at.front() : across.at.back();
    return survey_.bed(bank.cell, along_x ? Point{at, along} : Point{along, at});
  }

  /// What a face is like at one place.
  struct Crossing {
    double bed, top;  ///< The second is the higher of the two sides; NaN on land.
  };

  Crossing cross(const std::array<Bank, 2>& banks, double along) {
    const double one = bed_beside(banks[banks[0].first_part == Link::outside ? 1 : 0], along);
    const double other = bed_beside(banks[banks[1].first_part == Link::outside ? 0 : 1], along);
    return {survey_.on_face(one, other), std::isnan(one + other) ? NAN : std::max(one, other)};
  }

  /// The part that a bank has at `along`. It raises `crest` to the level that gets there.
  int part_at(const Bank& bank, double along, double& crest) {
    if (bank.sides == nullptr) return bank.first_part;
    const std::vector<double>& at =
        ticks(bank.side >= 2, bank.side < 2 ? bank.cell.j : bank.cell.i, bank.detail).at;
    auto k = std::lower_bound(at.begin(), at.end() - 1, along) - at.begin();
    if (k > 0 && along - at[k - 1] < at[k] - along) --k;
    if (!bank.sides->reach[bank.side].empty())
      crest = std::max(crest, bank.sides->reach[bank.side][k]);
    const int label = bank.sides->parts[bank.side][k];
    return label == no_part ? no_part : bank.first_part + label;
  }

  void sample_face(const std::array<Bank, 2>& banks, bool along_x, Detail detail) {
    const CellIndex cell = banks[1].cell;
    const Ticks& along = ticks(!along_x, along_x ? cell.j : cell.i, detail);
    const double bank = banks[0].has_bank || banks[1].has_bank ? rule_.out_of_reach : HUGE_VAL;
    crossings_.clear();
    for (const double at : along.at) crossings_.push_back(cross(banks, at));
    // Where the water ends between two samples, that place is found closely.
    std::vector<double> edges = along.edges;
    for (int k = 1; k < along.count(); ++k) {
      const bool starts_open = crossings_[k - 1].top <= bank;
      if (starts_open == (crossings_[k].top <= bank)) continue;
      double low = along.at[k - 1], high = along.at[k];
      for (int step = 0; step < bisections; ++step)
        ((cross(banks, (low + high) / 2).top <= bank) == starts_open ? low : high) =
            (low + high) / 2;
      // An end that the ticks' own division has right is kept.
      if (edges[k] < low || edges[k] > high) edges[k] = (low + high) / 2;
    }
    std::vector<Link>& links = waters_.links;
    const auto first = static_cast<std::ptrdiff_t>(links.size());
    Weir weir{cell, along_x, 0, HUGE_VAL};
    for (int k = 0; k < along.count(); ++k) {
      const double share = edges[k + 1] - edges[k];
      double crest = crossings_[k].top;
      if (std::isnan(crest) || share <= 0) continue;
      const int behind = part_at(banks[0], along.at[k], crest),
                ahead = part_at(banks[1], along.at[k], crest);
      weir.open += share;
      if (crossings_[k].top > bank || behind == no_part || ahead == no_part) {
        weir.crest = std::min(weir.crest, crest);
        continue;
      }
      auto link = std::find_if(links.begin() + first, links.end(), [&](const Link& each) {
        return each.behind == behind && each.ahead == ahead;
      });
      if (link == links.end()) link = links.insert(link, Link{behind, ahead, along_x});
      link->add(share, rule_.still_depth(crossings_[k].bed));
      link->crest = std::min(link->crest, crest);
    }
    links.erase(std::remove_if(links.begin() + first, links.end(),
                               [](const Link& link) { return link.open < least_opening; }),
                links.end());
    for (const Bank& each : banks) {
      if (each.has_bank && each.sides != nullptr)
        weir.crest = std::min(weir.crest, each.sides->divide);
    }
    if (bank < HUGE_VAL && weir.crest < HUGE_VAL) waters_.weirs.push_back(weir);
  }

  Waters& waters_;
  const BedSurvey& survey_;
  const Grid& grid_;
  const CoastRule& rule_;
  std::vector<Detail> details_;
  std::vector<bool> has_bank_;
  std::array<std::vector<Ticks>, 4> ticks_;
  std::unordered_map<std::int64_t, Sides> sides_;
  CellSamples samples_;
  std::vector<Crossing> crossings_;
};

}  // namespace

void Link::add(double share, double depth) {
  open += share;
  section += share * depth;
  if (depth <= 0) return;
  submerged += share;
  submerged_section += share * depth;
  conveyance += share * depth * std::cbrt(depth * depth);
}

void Link::add(const Link& other, double factor) {
  for (double Link::*const sum :
       {&Link::open, &Link::section, &Link::submerged, &Link::submerged_section, &Link::conveyance})
    this->*sum += factor * other.*sum;
}

Waters::Waters(const BedSurvey& survey, const Grid& grid, const CoastRule& rule,
               const std::vector<double>& centres, bool is_raster)
    : box(grid.cells().box()), first_part{0} {
  WaterFinder finder(*this, survey, grid, rule);
  for (int j = 0; j < grid.ny; ++j) {
    for (int i = 0; i < grid.nx; ++i) {
      finder.add_cell({i, j}, centres[box.offset(i, j)], is_raster);
      first_part.push_back(static_cast<int>(parts.size()));
    }
  }
  links.reserve(2 * parts.size() + grid.nx + grid.ny);
  for (int j = 0; j <= grid.ny; ++j) {
    for (int i = 0; i <= grid.nx; ++i) {
      if (j < grid.ny && (i < grid.nx || !grid.periodic_x)) finder.add_face({i, j}, true);
      if (i < grid.nx && grid.dimension == 2) finder.add_face({i, j}, false);
    }
  }
}

}  // namespace ampotis::detail::shallow_water
