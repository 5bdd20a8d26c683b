#include <algorithm>
#include <ampotis/core/detail/deck_values.hpp>
#include <ampotis/core/detail/table.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/common/layered_probes.hpp>
#include <cmath>
#include <set>

namespace ampotis::detail {
namespace {

struct Bracket {
  std::array<int, 2> index;
  std::array<double, 2> weight;
};

// `position` counts spacings from the first point. Beyond the outer points the value is constant.
Bracket bracket(double position, int count, bool periodic) {
  if (!periodic) position = std::clamp(position, 0.0, count - 1.0);
  const int below = static_cast<int>(std::floor(position));
  const double fraction = position - below;
  return {{(below + count) % count, (below + 1) % count}, {1 - fraction, fraction}};
}

struct Nearest {
  double distance = HUGE_VAL;
  int j = 0, i = 0;

  bool operator<(const Nearest& other) const {
    return std::tie(distance, j, i) < std::tie(other.distance, other.j, other.i);
  }
};

Nearest nearest_with_value(Point at, const Lattice& points, const Patch& pattern,
                           const Communicator& comm) {
  Nearest best;
  for (int j = pattern.box.j0; j < pattern.box.j1; ++j) {
    for (int i = pattern.box.i0; i < pattern.box.i1; ++i) {
      if (std::isnan(pattern.values[pattern.box.offset(i, j)])) continue;
      best = std::min(best, {std::hypot(points.x(i) - at.x, points.y(j) - at.y), j, i});
    }
  }
  const std::vector<Nearest> all = comm.all_gather(std::vector<Nearest>{best});
  return *std::min_element(all.begin(), all.end());
}

bool lies_on(const Grid& grid, Point at) {
  const double slack = 1e-9 * std::max(grid.east - grid.west, grid.north - grid.south);
  return at.x >= grid.west - slack && at.x <= grid.east + slack &&
         (grid.dimension == 1 || (at.y >= grid.south - slack && at.y <= grid.north + slack));
}

void gather_probes(OutputOptions& options, const CoordinateSystem* system) {
  std::set<std::string> names;
  for (NamedPoint& probe : options.probes) {
    names.insert(probe.name);
    probe.position = in_metres(probe, system, "Output/Probes/" + probe.name);
  }
  options.probes_in_deck = options.probes.size();
  if (!options.probe_file) return;
  const char* const entry = "Output/Probe File";
  try {
    for (const NamedPoint& probe : named_points(*options.probe_file)) {
      if (names.count(probe.name) > 0)
        throw InputError(entry, '"' + probe.name + "\" is named twice");
      options.probes.push_back(
          {probe.name, in_metres(probe, system, entry), probe.dimension == 1 ? 1 : 2});
    }
  } catch (const InputError& error) {
    throw InputError(entry, error.cause());
  }
}

void take_layers_first(Schema::Option& points, std::map<std::string, int>& layers) {
  points.help += " A third number is the layer.";
  points.read = [&layers, read = points.read](DeckNode list, const std::string& path,
                                              const DeckFiles& files) {
    for (DeckNode& node : list.children) {
      const std::string entry = path + "/" + node.name;
      const std::vector<double> at = read_numbers(node.value, false, any_number, entry);
      if (at.size() != 3) continue;
      if (at[2] < 1 || at[2] > 1e6 || at[2] != std::floor(at[2]))
        throw InputError(entry, "the third number is the layer, a whole number from 1 up");
      layers[node.name] = static_cast<int>(at[2]);
      node.value = format("{%.17g, %.17g}", at[0], at[1]);
    }
    read(list, path, files);
  };
}

void declare_probes(Schema& deck, OutputOptions& options, std::map<std::string, int>* layers,
                    const Schema::Declare& more) {
  deck.list("Output", "", [&](Schema& output) {
    Schema::Option& points = output.add_points(
        "Probes", options.probes,
        "Named positions {x, y} to report in the summary; also in degrees, if the bed is.");
    if (layers != nullptr) take_layers_first(points, *layers);
    output.add("Probe File", options.probe_file,
               "More probes, from a CSV file with the columns name, and x and y or lon and lat.");
    if (more) more(output);
  });
  deck.then(
      [&](const DeckFiles& files) { gather_probes(options, files.coordinate_system().get()); });
}

}  // namespace

void declare_output(Schema& deck, OutputOptions& options, const Schema::Declare& more) {
  declare_probes(deck, options, nullptr, more);
}

void declare_layered_output(Schema& deck, OutputOptions& options,
                            std::map<std::string, int>& layers, const Schema::Declare& more) {
  declare_probes(deck, options, &layers, more);
}

void leave_out_distant_probes(OutputOptions& options, const Grid& grid, Log& log) {
  constexpr std::size_t most_named = 10;
  std::vector<NamedPoint>& probes = options.probes;
  const auto first = probes.begin() + static_cast<std::ptrdiff_t>(options.probes_in_deck);
  const auto end = std::stable_partition(
      first, probes.end(), [&](const NamedPoint& probe) { return lies_on(grid, probe.position); });
  if (end == first || end == probes.end()) return;
  std::vector<std::string> names;
  for (auto probe = end; probe != probes.end() && names.size() < most_named; ++probe)
    names.push_back(probe->name);
  log.warn(concat("left out ", probes.end() - end, " of Output/Probe File, outside the grid: ",
                  join(names, ", "), names.size() == most_named ? ", ..." : ""));
  probes.erase(end, probes.end());
}

void check_probes(const std::vector<NamedPoint>& probes, const Grid& grid) {
  for (const NamedPoint& probe : probes) {
    const std::string entry = "Output/Probes/" + probe.name;
    if (probe.dimension < grid.dimension) throw InputError(entry, "needs a position {x, y}");
    if (!lies_on(grid, probe.position)) throw InputError(entry, grid.outside(probe.position));
  }
}

Probes::Probes(const std::vector<NamedPoint>& probes, const Grid& grid, const Lattice& points,
               const Patch& pattern, Communicator comm, Log& log)
    : comm_(std::move(comm)) {
  for (const NamedPoint& probe : probes) {
    const Point at = probe.position;
    const Bracket x = bracket((at.x - points.x0) / points.dx, points.nx, grid.periodic_x);
    const Bracket y = bracket((at.y - points.y0) / points.dy, points.ny, false);
    std::vector<Term>& terms = terms_.emplace_back();
    double total = 0;
    for (int corner = 0; corner < 4; ++corner) {
      const int i = x.index[corner % 2];
      const int j = y.index[corner / 2];
      if (!pattern.box.contains(i, j)) continue;
      const Term term{pattern.box.offset(i, j), x.weight[corner % 2] * y.weight[corner / 2]};
      if (std::isnan(pattern.values[term.offset])) continue;
      terms.push_back(term);
      total += term.weight;
    }
    total = comm_.sum(total);
    if (total > 1e-9) {
      for (Term& term : terms) term.weight /= total;
      continue;
    }
    terms.clear();
    const Nearest nearest = nearest_with_value(at, points, pattern, comm_);
    if (std::isinf(nearest.distance)) throw InputError("Output/Probes", "there is no water");
    if (pattern.box.contains(nearest.i, nearest.j)) {
      terms.push_back({pattern.box.offset(nearest.i, nearest.j), 1});
    }
    log.warn(format("probe \"%s\" is on land; it takes the nearest water, %.4g m away",
                    probe.name.c_str(), nearest.distance));
  }
}

std::vector<std::int64_t> Probes::offsets() const {
  std::vector<std::int64_t> all;
  for (const std::vector<Term>& terms : terms_) {
    for (const Term& term : terms) all.push_back(term.offset);
  }
  return all;
}

std::vector<double> Probes::sample(const Patch& patch) const {
  std::vector<double> values(terms_.size(), 0.0);
  for (std::size_t p = 0; p < terms_.size(); ++p) {
    for (const Term& term : terms_[p]) values[p] += term.weight * patch.values[term.offset];
  }
  comm_.sum_in_place(values);
  return values;
}

}  // namespace ampotis::detail
