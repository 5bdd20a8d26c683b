#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/all_at_once/tide_lines.hpp>
#include <ampotis/models/shallow_water/setup/spectrum_options.hpp>
#include <ampotis/spacetime/detail/lines/line_spectrum.hpp>

namespace ampotis::detail::shallow_water {
namespace {

constexpr int most_candidates = 6000;

// Few lines leave out much, which must not be mistaken for them. Among many, a line that takes the
// power of those in its bin stands in for them well, and nearly all bins can be used.
int lines_on(int samples) {
  return static_cast<int>(samples / (2.5 + 1.8 * std::min(std::pow(320.0 / samples, 2), 1.0)));
}

int samples_for(int lines) {
  int samples = quick_sample_count(1);
  while (lines_on(samples) < lines) samples = quick_sample_count(samples + 1);
  return samples;
}

// Roughly that of u |u|, and of the quadratic terms beside it.
double share_of_degree(int n) { return (n % 2 == 1 ? 1 : 0.3) / std::pow(n, 4); }

/// The compounds of the boundaries' tide, each with its power in friction, in friction's change
/// with the depth, and in the transport of level and momentum. The current is taken to follow the
/// rise of the level, as where a bay fills.
std::vector<WeighedLine> compounds_of(const std::vector<LineOfPair>& level_and_current) {
  std::vector<WeighedLine> seeds;
  seeds.reserve(level_and_current.size());
  for (const auto& [line, level, current] : level_and_current)
    seeds.push_back({line, 0.1 * std::norm(level) + std::norm(current)});
  std::vector<WeighedLine> mixed = mix_lines(seeds, share_of_degree, most_candidates);
  measure_powers(level_and_current,
                 {[](double /*e*/, double u) { return u * std::abs(u); },
                  [](double e, double u) { return 0.2 * e * u * std::abs(u); },
                  [](double e, double u) { return 0.3 * e * u; },
                  [](double /*e*/, double u) { return 0.15 * u * u; }},
                 mixed);
  return mixed;
}

/// One amplitude stands for a constituent along all boundaries.
struct ForcedSums {
  double squares = 0;
  std::complex<double> amplitudes;
};

// Friction's overtides matter up to high species, but at last the water cannot follow.
double response(const Line& line) { return std::pow(1 + std::pow(line[0] / 30.0, 2), -2); }

// The offsets matter even without dates: K2's argument is twice K1's and half a turn, so they
// decide whether K1's overtide adds to K2 or takes from it.
std::complex<double> line_amplitude(const BoundaryConstant& constant, Point at) {
  return std::polar(1.0, constant.tide->offset * pi / 180) * constant.at(at);
}

void require_forced(const std::vector<std::string>& wanted,
                    const std::vector<std::string>& forced) {
  for (const std::string& name : wanted) {
    if (name == "Z0" || std::count(forced.begin(), forced.end(), name) > 0) continue;
    throw InputError("Time/Constituents",
                     "no boundary's tide has " + name +
                         ". List only what is forced; compound tides are added by themselves");
  }
}

}  // namespace

TideLines::TideLines(const Basin& basin) {
  std::map<Line, ForcedSums> sums;
  double sea_faces = 0;
  candidates_.push_back({{}, 0});
  for (const OpenFace& face : basin.domain.open_faces()) {
    const std::vector<BoundaryConstant>& constants =
        basin.options.boundaries[face.boundary].constants;
    sea_faces += constants.empty() ? 0 : 1;
    for (const BoundaryConstant& constant : constants) {
      const Constituent& tide = *constant.tide;
      if (tide.doodson == Line{}) continue;
      if (std::count(forced_.begin(), forced_.end(), tide.name) == 0) forced_.push_back(tide.name);
      if (sums.count(tide.doodson) == 0) candidates_.push_back({tide.doodson, 0});
      const std::complex<double> amplitude = line_amplitude(constant, face.centre);
      sums[tide.doodson].squares += std::norm(amplitude);
      sums[tide.doodson].amplitudes += amplitude;
    }
  }
  require_forced(listed_constituents(basin.options.time), forced_);
  std::vector<LineOfPair> level_and_current;
  for (const auto& [line, sum] : sums) {
    const std::complex<double> level =
        std::polar(std::sqrt(sum.squares / sea_faces), std::arg(sum.amplitudes));
    const double per_half_day = 43200 * doodson_frequency(line);
    level_and_current.push_back({line, level, level * std::complex<double>(0, per_half_day)});
    height_ = std::hypot(height_, std::abs(level) / std::sqrt(2.0));
  }
  if (height_ == 0) {
    throw InputError("Time/Constituents",
                     "no boundary has a tide with an amplitude. Give one a Tide File, or leave "
                     "Time out for a steady flow");
  }
  if (!basin.domain.closed_pieces().empty()) {
    const Lattice cells = basin.domain.grid().cells();
    const CellIndex at = basin.domain.closed_pieces().front().first;
    throw InputError(
        "Time/Constituents",
        concat("the water at ", place({cells.x(at.i), cells.y(at.j)}),
               " has a river but no way to the sea. Move the river, or take more cells"));
  }
  rank(compounds_of(level_and_current));
}

void TideLines::rank(std::vector<WeighedLine> mixed) {
  const auto take_out = [&](const Line& line) {
    const auto found = std::find_if(mixed.begin(), mixed.end(), [&](const WeighedLine& each) {
      return each.line == line || each.line == opposite(line);
    });
    if (found == mixed.end()) return false;
    mixed.erase(found);
    return true;
  };
  for (const WeighedLine& each : candidates_) take_out(each.line);
  forced_count_ = static_cast<int>(candidates_.size());
  reported_ = forced_;
  for (const char* const name : {"M4", "MS4", "MN4", "MK3", "M6", "MSF"}) {
    const Line& line = find_constituent(name)->doodson;
    if (!take_out(line)) continue;
    reported_.emplace_back(name);
    candidates_.push_back({line, 0});
  }
  reported_count_ = static_cast<int>(candidates_.size());
  // An error in another line reaches the reported ones only through the nonlinear terms.
  constexpr double indirect = 0.03;
  for (WeighedLine& each : mixed) each.weight = indirect * response(each.line);
  std::stable_sort(mixed.begin(), mixed.end(), [](const WeighedLine& a, const WeighedLine& b) {
    return a.power * a.weight > b.power * b.weight;
  });
  candidates_.insert(candidates_.end(), mixed.begin(), mixed.end());
}

std::vector<Line> TideLines::reported_lines() const {
  std::vector<Line> lines(reported_count_);
  for (int k = 0; k < reported_count_; ++k) lines[k] = candidates_[k].line;
  return lines;
}

// The search for a lattice needs to know of some lines beyond those that it keeps.
int TideLines::most_lines() const { return std::min<int>(candidates_.size(), most_candidates / 2); }

int TideLines::rounded(int count) const {
  return std::min(lines_on(samples_for(std::min(count, most_lines()))), most_lines());
}

LineSet TideLines::fit(int required, int wanted) const {
  Angles speeds{};
  for (int d = 0; d < most_angles; ++d) {
    Doodson unit{};
    unit[d] = 1;
    speeds[d] = 2 * pi * doodson_frequency(unit);
  }
  for (int samples = samples_for(wanted);; samples = quick_sample_count(samples + 1)) {
    if (std::optional<LineSet> set = fit_lattice(candidates_, required, wanted, samples, speeds))
      return *set;
  }
}

LineSet TideLines::forced_lines() const { return fit(forced_count_, forced_count_); }

LineSet TideLines::lines(int count) const { return fit(reported_count_, rounded(count)); }

std::vector<std::complex<double>> sea_amplitudes(const Boundary& boundary, const OpenFace& face,
                                                 const LineSet& lines) {
  std::vector<std::complex<double>> amplitudes(lines.count());
  amplitudes[0] = boundary_value(boundary, face, 0);
  for (const BoundaryConstant& constant : boundary.constants)
    amplitudes[lines.find(constant.tide->doodson)] += line_amplitude(constant, face.centre);
  return amplitudes;
}

}  // namespace ampotis::detail::shallow_water
