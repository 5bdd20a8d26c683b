// The packages that give a value for each cell: DIS, IC, NPF and STO; and the barriers between
// them.
#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/modflow/packages.hpp>
#include <climits>
#include <set>

namespace ampotis::detail::modflow {
namespace {

using Arrays = std::map<std::string, std::vector<double>>;

std::vector<double> in_cell_order(const std::vector<double>& values, const LayeredGrid& grid) {
  std::vector<double> ordered(values.size());
  auto next = values.begin();
  for (int layer = 0; layer < grid.layers; ++layer) {
    for (int row = grid.rows() - 1; row >= 0; --row, next += grid.columns())
      std::copy_n(next, grid.columns(), ordered.begin() + grid.cell({0, row, layer}));
  }
  return ordered;
}

void read_griddata(InputFile& file, const LayeredGrid& grid, const std::string& names,
                   Arrays& arrays) {
  while (file.next_in_block()) {
    if (!file.is_one_of(names)) file.refuse_unsupported("the array " + file.key());
    std::vector<double>& values = arrays[file.key()];
    if (file.is_one_of("DELR DELC")) {
      values = file.array(file.key() == "DELR" ? grid.columns() : grid.rows());
    } else if (file.key() == "TOP") {
      values = file.array(grid.size() / grid.layers);
    } else {
      const auto numbers = file.is_one_of("IDOMAIN ICELLTYPE ICONVERT") ? InputFile::Numbers::whole
                                                                        : InputFile::Numbers::real;
      values = in_cell_order(file.array(grid.size(), grid.layers, numbers), grid);
    }
  }
}

/// Returns those of the options `switches` that are set.
std::set<std::string> read_switches(InputFile& file, const std::string& switches) {
  std::set<std::string> set;
  file.for_each_line([&](const InputFile& line) {
    if (!line.is_one_of(switches) && !is_about_output(line)) line.refuse_unsupported(line.key());
    set.insert(line.key());
  });
  return set;
}

std::vector<double> take_array(const InputFile& file, Arrays& arrays, const std::string& name,
                               double unit = 1) {
  if (arrays.count(name) == 0) file.refuse("the array " + name + " is missing");
  std::vector<double> values = std::move(arrays[name]);
  for (double& value : values) value *= unit;
  return values;
}

template <class Holds>
void require_in_cells(const InputFile& file, const LayeredAquifer& aquifer,
                      const std::string& demand, const Holds& holds) {
  for (int cell = 0; cell < aquifer.grid.size(); ++cell) {
    if ((aquifer.kind[cell] & CellKind::active) != 0 && !holds(cell))
      file.refuse(demand + ", which fails in " + aquifer.grid.name(cell));
  }
}

void mark_cells(const std::vector<double>& flags, int bit, LayeredAquifer& aquifer) {
  for (std::size_t cell = 0; cell < flags.size(); ++cell) {
    if (flags[cell] != 0 && (aquifer.kind[cell] & CellKind::active) != 0) aquifer.kind[cell] |= bit;
  }
}

/// The metres in the unit of length, if it is stated.
std::optional<double> read_dis_options(InputFile& file, LayeredGrid& grid) {
  const std::map<std::string, double> units{{"FEET", 0.3048}, {"METERS", 1}, {"CENTIMETERS", 0.01}};
  std::optional<double> metres;
  file.for_each_line([&](const InputFile& line) {
    if (line.key() == "LENGTH_UNITS") {
      if (line.key(1) == "UNKNOWN") return;
      if (units.count(line.key(1)) == 0)
        line.refuse("LENGTH_UNITS must be FEET, METERS, CENTIMETERS or UNKNOWN");
      metres = units.at(line.key(1));
    } else if (line.is_one_of("XORIGIN YORIGIN")) {
      (line.key() == "XORIGIN" ? grid.origin.x : grid.origin.y) = line.number(1);
    } else if (line.key() == "ANGROT") {
      grid.angle = line.number(1) * M_PI / 180;
    } else if (!line.is_one_of("NOGRB GRB6 NCF6 CRS") && !is_about_output(line)) {
      line.refuse_unsupported(line.key());
    }
  });
  return metres;
}

void read_dimensions(InputFile& file, LayeredGrid& grid) {
  std::map<std::string, int> counts;
  file.for_each_line([&](const InputFile& line) {
    if (!line.is_one_of("NLAY NROW NCOL")) line.refuse_unsupported(line.key());
    counts[line.key()] = line.integer(1, 1, INT_MAX);
  });
  if (counts.size() < 3) file.refuse("the dimensions need NLAY, NROW and NCOL");
  const double cells = (counts["NROW"] + 2.0) * counts["NCOL"] * counts["NLAY"];
  if (cells > INT_MAX / 4.0) file.refuse(concat("the limit is ", INT_MAX / 4, " cells"));
  require_memory(100 * cells, "");
  grid.layers = counts["NLAY"];
  grid.widths.resize(counts["NCOL"]);
  grid.heights.resize(counts["NROW"]);
}

void stack_layers(const InputFile& file, Arrays& arrays, LayeredAquifer& aquifer) {
  const LayeredGrid& grid = aquifer.grid;
  const std::vector<double> top = take_array(file, arrays, "TOP", aquifer.metres);
  aquifer.bottom = take_array(file, arrays, "BOTM", aquifer.metres);
  const std::vector<double>& domain = arrays["IDOMAIN"];
  for (int cell = 0; cell < grid.size(); ++cell) {
    const auto [column, row, layer] = grid.place(cell);
    aquifer.top.push_back(layer > 0 ? aquifer.bottom[cell - grid.columns()]
                                    : top[(grid.rows() - 1 - row) * grid.columns() + column]);
    const double flag = domain.empty() ? 1 : domain[cell];
    const int otherwise = flag < 0 ? CellKind::passage : 0;
    aquifer.kind.push_back(flag > 0 ? CellKind::active : otherwise);
  }
  require_in_cells(file, aquifer, "a cell's top must lie above its bottom",
                   [&](int cell) { return aquifer.top[cell] > aquifer.bottom[cell]; });
  if (std::count(aquifer.kind.begin(), aquifer.kind.end(), CellKind::active) == 0)
    file.refuse("IDOMAIN leaves no active cell");
}

}  // namespace

int read_cell(const InputFile& line, std::size_t first, const LayeredAquifer& aquifer) {
  const LayeredGrid& grid = aquifer.grid;
  const int layer = line.integer(first, 1, grid.layers) - 1;
  const int row = grid.rows() - line.integer(first + 1, 1, grid.rows());
  const int cell = grid.cell({line.integer(first + 2, 1, grid.columns()) - 1, row, layer});
  if ((aquifer.kind[cell] & CellKind::active) == 0)
    line.refuse("IDOMAIN leaves out " + grid.name(cell));
  return cell;
}

void read_dis(InputFile& file, LayeredAquifer& aquifer, Log& log) {
  LayeredGrid& grid = aquifer.grid;
  Arrays arrays;
  std::optional<double> metres;
  while (const auto block = file.next_block()) {
    if (block == "OPTIONS") {
      metres = read_dis_options(file, grid);
    } else if (block == "DIMENSIONS" && arrays.empty()) {
      read_dimensions(file, grid);
    } else if (block == "GRIDDATA" && grid.size() > 0) {
      read_griddata(file, grid, "DELR DELC TOP BOTM IDOMAIN", arrays);
    } else {
      file.refuse("DIS has the blocks OPTIONS, DIMENSIONS and GRIDDATA, in that order");
    }
  }
  if (!metres) log.warn("DIS states no LENGTH_UNITS, so its lengths are taken for metres");
  aquifer.metres = metres.value_or(1);
  grid.origin = {grid.origin.x * aquifer.metres, grid.origin.y * aquifer.metres};
  grid.widths = take_array(file, arrays, "DELR", aquifer.metres);
  grid.heights = take_array(file, arrays, "DELC", aquifer.metres);
  std::reverse(grid.heights.begin(), grid.heights.end());
  for (const std::vector<double>* sizes : {&grid.widths, &grid.heights}) {
    if (*std::min_element(sizes->begin(), sizes->end()) <= 0)
      file.refuse("DELR and DELC must be positive");
  }
  stack_layers(file, arrays, aquifer);
}

void read_ic(InputFile& file, LayeredAquifer& aquifer) {
  Arrays arrays;
  while (const auto block = file.next_block()) {
    if (block == "OPTIONS") {
      read_switches(file, "");
    } else if (block == "GRIDDATA") {
      read_griddata(file, aquifer.grid, "STRT", arrays);
    } else {
      file.refuse_unsupported("the block " + *block);
    }
  }
  aquifer.start = take_array(file, arrays, "STRT", aquifer.metres);
}

void read_npf(InputFile& file, LayeredAquifer& aquifer) {
  Arrays arrays;
  std::set<std::string> options;
  while (const auto block = file.next_block()) {
    if (block == "OPTIONS") {
      options = read_switches(
          file, "K22OVERK K33OVERK THICKSTRT SAVE_SPECIFIC_DISCHARGE SAVE_SATURATION");
    } else if (block == "GRIDDATA") {
      read_griddata(file, aquifer.grid, "ICELLTYPE K K22 K33 ANGLE1 ANGLE2 ANGLE3 WETDRY", arrays);
    } else {
      file.refuse_unsupported("the block " + *block);
    }
  }
  for (const char* const angle : {"ANGLE1", "ANGLE2", "ANGLE3"}) {
    const std::vector<double>& values = arrays[angle];
    if (std::any_of(values.begin(), values.end(), [](double value) { return value != 0; }))
      file.refuse_unsupported(angle);
  }
  const std::vector<double>& types = arrays["ICELLTYPE"];
  if (options.count("THICKSTRT") > 0 &&
      std::any_of(types.begin(), types.end(), [](double type) { return type < 0; }))
    file.refuse_unsupported("THICKSTRT");
  mark_cells(types, CellKind::thins, aquifer);

  const double unit = aquifer.metres / aquifer.seconds;
  aquifer.along_x = take_array(file, arrays, "K", unit);
  const auto across = [&](const std::string& name) {
    if (arrays.count(name) == 0) return aquifer.along_x;
    if (options.count(name + "OVERK") == 0) return take_array(file, arrays, name, unit);
    std::vector<double> values = take_array(file, arrays, name);
    for (std::size_t cell = 0; cell < values.size(); ++cell) values[cell] *= aquifer.along_x[cell];
    return values;
  };
  aquifer.along_y = across("K22");
  aquifer.vertical = across("K33");
  require_in_cells(file, aquifer, "K, K22 and K33 must be positive", [&](int cell) {
    return aquifer.along_x[cell] > 0 && aquifer.along_y[cell] > 0 && aquifer.vertical[cell] > 0;
  });
}

void read_sto(InputFile& file, LayeredAquifer& aquifer) {
  Arrays arrays;
  std::set<std::string> options;
  std::map<int, bool> steady{{0, false}};
  int period = -1;
  while (const auto block = file.next_block()) {
    if (block == "OPTIONS") {
      options = read_switches(file, "STORAGECOEFFICIENT SS_CONFINED_ONLY");
    } else if (block == "GRIDDATA") {
      read_griddata(file, aquifer.grid, "ICONVERT SS SY", arrays);
    } else {
      period = read_period(file, period);
      file.for_each_line([&](const InputFile& line) {
        if (!line.is_one_of("STEADY-STATE TRANSIENT"))
          line.refuse("a period is STEADY-STATE or TRANSIENT");
        steady[period] = line.key() != "TRANSIENT";
      });
    }
  }
  for (FlowStep& step : aquifer.steps) {
    step.steady = *in_force(steady, step.period);
    if (!step.steady && step.end <= step.begin)
      file.refuse(concat("period ", step.period + 1, " is transient, but has no length"));
  }
  const std::vector<double>& converts = arrays["ICONVERT"];
  mark_cells(converts, CellKind::drains, aquifer);
  if (std::all_of(converts.begin(), converts.end(), [](double flag) { return flag == 0; }))
    arrays["SY"].assign(aquifer.grid.size(), 0);
  aquifer.yield = take_array(file, arrays, "SY");
  aquifer.storativity = take_array(file, arrays, "SS");
  require_in_cells(file, aquifer, "SS and SY must not be negative", [&](int cell) {
    return aquifer.storativity[cell] >= 0 && aquifer.yield[cell] >= 0;
  });
  aquifer.elastic_only_when_full = options.count("SS_CONFINED_ONLY") > 0;
  if (options.count("STORAGECOEFFICIENT") > 0) return;
  for (int cell = 0; cell < aquifer.grid.size(); ++cell)
    aquifer.storativity[cell] *= (aquifer.top[cell] - aquifer.bottom[cell]) / aquifer.metres;
}

void read_hfb(InputFile& file, LayeredAquifer& aquifer) {
  int period = -1;
  while (const auto block = file.next_block()) {
    if (block == "OPTIONS") {
      read_switches(file, "");
      continue;
    }
    if (block == "DIMENSIONS") {
      file.skip_block();
      continue;
    }
    period = read_period(file, period);
    std::vector<FlowBarrier>& barriers = aquifer.barriers[period];
    file.for_each_line([&](const InputFile& line) {
      const int one = read_cell(line, 0, aquifer), other = read_cell(line, 3, aquifer);
      const CellPlace a = aquifer.grid.place(one), b = aquifer.grid.place(other);
      if (a.layer != b.layer) line.refuse_unsupported("a barrier between layers");
      if (std::abs(a.row - b.row) + std::abs(a.column - b.column) != 1)
        line.refuse("a barrier's two cells must share a face");
      const double value = line.number(6);
      barriers.push_back({std::min(one, other), std::max(one, other),
                          value > 0 ? value / aquifer.seconds : value});
    });
  }
}

}  // namespace ampotis::detail::modflow
