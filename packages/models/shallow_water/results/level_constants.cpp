#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/results/level_constants.hpp>

namespace ampotis::detail::shallow_water {
namespace {

constexpr double covered_share = 0.95;

template <class Lines>
auto find_tidal_line(Lines& lines, const Doodson& numbers) {
  return std::find_if(lines.begin(), lines.end(),
                      [&](const TidalLine& line) { return line.doodson == numbers; });
}

/// At each place, over the lines that are `named`.
std::vector<double> largest_distances(const std::vector<TidalLine>& named,
                                      const std::vector<TidalLine>& a,
                                      const std::vector<TidalLine>& b) {
  std::vector<double> largest(a.front().amplitudes.size(), 0.0);
  for (const TidalLine& line : named) {
    const auto one = find_tidal_line(a, line.doodson), other = find_tidal_line(b, line.doodson);
    for (std::size_t k = 0; k < largest.size(); ++k)
      largest[k] = std::max(largest[k], std::abs(one->amplitudes[k] - other->amplitudes[k]));
  }
  return largest;
}

void append_numbers(const std::vector<TidalLine>& lines, std::vector<double>& numbers) {
  numbers.push_back(static_cast<double>(lines.size()));
  for (const TidalLine& line : lines) {
    numbers.insert(numbers.end(), line.doodson.begin(), line.doodson.end());
    numbers.push_back(static_cast<double>(line.amplitudes.size()));
    for (const std::complex<double> amplitude : line.amplitudes)
      numbers.insert(numbers.end(), {amplitude.real(), amplitude.imag()});
  }
}

std::vector<TidalLine> take_lines(const std::function<double()>& next) {
  std::vector<TidalLine> lines;
  for (auto left = static_cast<int>(next()); left > 0; --left) {
    TidalLine& line = lines.emplace_back();
    for (int& index : line.doodson) index = static_cast<int>(next());
    for (auto places = static_cast<int>(next()); places > 0; --places) {
      const double re = next();
      line.amplitudes.emplace_back(re, next());
    }
  }
  return lines;
}

}  // namespace

void add_lines(std::vector<TidalLine>& sums, double factor, const std::vector<TidalLine>& terms) {
  for (const TidalLine& term : terms) {
    auto sum = find_tidal_line(sums, term.doodson);
    if (sum == sums.end()) sum = sums.insert(sum, {term.doodson, {}});
    sum->amplitudes.resize(term.amplitudes.size());
    for (std::size_t k = 0; k < term.amplitudes.size(); ++k)
      sum->amplitudes[k] += factor * term.amplitudes[k];
  }
}

double difference(const LevelConstants& a, const LevelConstants& b) {
  std::vector<double> in_water = largest_distances(a.in_water, a.in_water, b.in_water);
  const auto covered = in_water.begin() + static_cast<Index>(covered_share * in_water.size());
  std::nth_element(in_water.begin(), covered, in_water.end());
  double largest = *covered;
  for (const double at_probe : largest_distances(a.in_water, a.at_probes, b.at_probes))
    largest = std::max(largest, at_probe);
  return largest;
}

void store_constants(const std::string& name, const std::vector<LevelConstants>& all,
                     StateWriter& writer) {
  std::vector<double> numbers{static_cast<double>(all.size())};
  for (const LevelConstants& each : all) {
    numbers.push_back(each.wanted_lines);
    append_numbers(each.in_water, numbers);
    append_numbers(each.at_probes, numbers);
  }
  writer.numbers(name, numbers);
}

std::vector<LevelConstants> load_constants(const std::string& name, const StoredRun& stored) {
  const std::vector<double> numbers = stored.numbers(name);
  std::size_t taken = 0;
  const auto next = [&] {
    if (taken == numbers.size())
      throw InputError("--restart", concat("the checkpoint's \"", name, "\" are cut short"));
    return numbers[taken++];
  };
  std::vector<LevelConstants> all;
  for (auto left = static_cast<int>(next()); left > 0; --left)
    all.push_back(
        {static_cast<int>(next()), take_lines(std::ref(next)), take_lines(std::ref(next))});
  return all;
}

LevelSampler::LevelSampler(const Basin& basin, std::vector<Line> reported, long long most_cells)
    : basin_(basin),
      reported_(std::move(reported)),
      patch_{basin.block.box(), std::vector<double>(basin.block.box().size(), NAN)} {
  const Grid& grid = basin.domain.grid();
  const long long stride = (basin.domain.water_cells() - 1) / most_cells + 1;
  long long passed = 0;
  for (int j = 0; j < grid.ny; ++j) {
    for (int i = 0; i < grid.nx; ++i) {
      if (!basin.domain.is_water(i, j)) continue;
      const bool is_taken = passed++ % stride == 0;
      if (is_taken) cells_.push_back({i, j});
      if (!patch_.box.contains(i, j)) continue;
      const int slot = basin.block.slot(i, j);
      patch_.values[in_patch_.emplace_back(slot, patch_.box.offset(i, j)).second] = 0;
      if (is_taken) in_cells_.emplace_back(slot, cells_.size() - 1);
    }
  }
  Log said_later;
  probes_.emplace(basin.options.output.probes, grid, grid.cells(), patch_, basin.ranks.space,
                  said_later);
}

LevelConstants LevelSampler::sample(const LineRows& rows, const LineSet& lines, const float* x) {
  LevelConstants constants;
  for (int k = 0; k < lines.count(); ++k) {
    const Line& line = lines.lines[k];
    for (const int part : {0, 1}) {
      const std::vector<double> row = to_host(rows.level(x, 2 * k + part, 1));
      const auto add = [&](std::vector<TidalLine>& to, const std::vector<double>& values) {
        if (part == 0) return to.push_back({line, {values.begin(), values.end()}});
        for (std::size_t n = 0; n < values.size(); ++n) to.back().amplitudes[n].imag(values[n]);
      };
      for (const auto& [slot, place] : in_patch_) patch_.values[place] = row[slot];
      add(constants.at_probes, probes_->sample(patch_));
      if (std::count(reported_.begin(), reported_.end(), line) == 0) continue;
      std::vector<double> values(cells_.size(), 0.0);
      for (const auto& [slot, place] : in_cells_) values[place] = row[slot];
      basin_.ranks.space.sum_in_place(values);
      add(constants.in_water, values);
    }
  }
  return constants;
}

}  // namespace ampotis::detail::shallow_water
