#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/all_at_once/tide_lines.hpp>
#include <ampotis/models/shallow_water/setup/spectrum_options.hpp>

namespace ampotis::detail::shallow_water {
namespace {

inline double tune(const char* name, double value) { return getenv(name) ? atof(getenv(name)) : value; }

/// More samples than this gain less than more lines would.
const double samples_per_line = tune("SPL", 4.3);
constexpr int most_candidates = 6000;

// The odd degrees are those of u |u| for a normally distributed u. The even ones are mostly the
// transport of the level and of momentum.
double share_of_degree(int n) {
  if (n == 1) return 2.55;
  if (n == 2) return tune("C2", 0.15);
  return n % 2 == 1 ? (n == 3 ? 0.42 : 12 / std::pow(n, 4)) : tune("C4", 4) / std::pow(n, 4);
}

// A basin answers less and less to ever shorter waves.
double response(const Line& line) { return std::pow(1 + std::pow(line[0] / tune("SP", 6.0), 2), -2); }

std::vector<WeighedLine>::iterator find_line(std::vector<WeighedLine>& lines, const Line& line) {
  return std::find_if(lines.begin(), lines.end(), [&](const WeighedLine& each) {
    return each.line == line || each.line == opposite(line);
  });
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
  std::vector<WeighedLine> seeds;
  double sea_faces = 0;
  for (const OpenFace& face : basin.domain.open_faces()) {
    const std::vector<BoundaryConstant>& constants =
        basin.options.boundaries[face.boundary].constants;
    sea_faces += constants.empty() ? 0 : 1;
    for (const auto& [tide, at] : constants) {
      if (tide->doodson == Line{}) continue;
      if (std::count(forced_.begin(), forced_.end(), tide->name) == 0) forced_.push_back(tide->name);
      if (find_line(seeds, tide->doodson) == seeds.end()) seeds.push_back({tide->doodson, 0});
      find_line(seeds, tide->doodson)->power += std::norm(at(face.centre));
    }
  }
  require_forced(listed_constituents(basin.options.time), forced_);
  for (WeighedLine& seed : seeds) {
    height_ = std::hypot(height_, std::sqrt(seed.power / (2 * sea_faces)));
    // The current that fills a bay grows with the frequency.
    seed.power *= tune("P0", 0.1) + std::pow(seed.line[0] / 2.0, 2);
  }
  if (height_ == 0) {
    throw InputError("Time/Constituents",
                     "no boundary has a tide with an amplitude. Give one a Tide File, or leave "
                     "Time out for a steady flow");
  }
  if (!basin.domain.closed_pieces().empty()) {
    const Lattice cells = basin.domain.grid().cells();
    const CellIndex at = basin.domain.closed_pieces().front().first;
    throw InputError("Time/Constituents",
                     concat("the water at ", place({cells.x(at.i), cells.y(at.j)}),
                            " has a river but no way to the sea. Move the river, or take more cells"));
  }
  list_compounds(seeds);
}

void TideLines::list_compounds(const std::vector<WeighedLine>& seeds) {
  std::vector<WeighedLine> mixed = mix_lines(seeds, share_of_degree, most_candidates);
  const auto promote = [&](const Line& line) {
    if (const auto found = find_line(mixed, line); found != mixed.end()) mixed.erase(found);
    if (find_line(candidates_, line) == candidates_.end())
      candidates_.push_back({line, 0, response(line)});
  };
  promote({});
  for (const WeighedLine& seed : seeds) promote(seed.line);
  forced_count_ = static_cast<int>(candidates_.size());
  reported_ = forced_;
  for (const char* const name : {"M4", "MS4", "MN4", "MK3", "M6", "MSF"}) {
    const Line& line = find_constituent(name)->doodson;
    if (find_line(mixed, line) == mixed.end()) continue;
    reported_.emplace_back(name);
    promote(line);
  }
  reported_count_ = static_cast<int>(candidates_.size());
  // An error in another line reaches the reported ones only through the nonlinear terms.
  const double indirect = tune("IND", 0.03);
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
int TideLines::most_lines() const { return std::min<int>(candidates_.size(), most_candidates / 3); }

int TideLines::rounded(int count) const {
  const int samples = quick_sample_count(static_cast<int>(std::ceil(samples_per_line * count)));
  return std::min(static_cast<int>(samples / samples_per_line), most_lines());
}

LineSet TideLines::fit(int required, int wanted) const {
  Angles speeds{};
  for (int d = 0; d < most_angles; ++d) {
    Doodson unit{};
    unit[d] = 1;
    speeds[d] = 2 * pi * doodson_frequency(unit);
  }
  for (int least = static_cast<int>(samples_per_line * wanted);; ++least) {
    least = quick_sample_count(least);
    if (std::optional<LineSet> set = fit_lattice(candidates_, required, wanted, least, speeds))
      return *set;
  }
}

LineSet TideLines::forced_lines() const { return fit(forced_count_, forced_count_); }

LineSet TideLines::lines(int count) const { return fit(reported_count_, rounded(count)); }

// The offsets matter even without dates: K2's argument is twice K1's and half a turn, so they
// decide whether K1's overtide adds to K2 or takes from it.
std::vector<std::complex<double>> sea_amplitudes(const Boundary& boundary, const OpenFace& face,
                                                 const LineSet& lines) {
  std::vector<std::complex<double>> amplitudes(lines.count());
  amplitudes[0] = boundary_value(boundary, face, 0);
  for (const auto& [tide, at] : boundary.constants)
    amplitudes[lines.find(tide->doodson)] +=
        std::polar(1.0, tide->offset * pi / 180) * at(face.centre);
  return amplitudes;
}

}  // namespace ampotis::detail::shallow_water
