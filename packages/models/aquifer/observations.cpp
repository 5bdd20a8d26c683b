#include <ampotis/core/detail/table.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/aquifer/observations.hpp>

namespace ampotis::detail::aquifer {
namespace {

const char* const observed_entry = "Output/Observed Heads";

int layer_in(const Table& table, const Table::Row& row) {
  const std::optional<std::size_t> column = table.find({"layer"});
  const double layer = column ? parse_number(row.cells[*column]).value_or(0) : 1;
  if (layer < 1 || layer > 1e6 || layer != std::floor(layer))
    table.refuse(row, "the layer must be a whole number from 1 up");
  return static_cast<int>(layer);
}

void place_observation(const Table& table, const Table::Row& row, NamedPoint point,
                       Options& options) {
  const auto is_named = [&](const auto& one) { return one.name == point.name; };
  std::vector<NamedPoint>& probes = options.output.probes;
  const auto known = std::find_if(probes.begin(), probes.end(), is_named);
  if (point.dimension == 0 && !point.degrees) {
    const auto& imported = options.imported;
    if (known != probes.end() ||
        (imported &&
         std::any_of(imported->observed_cells.begin(), imported->observed_cells.end(), is_named)))
      return;
    table.refuse(row, '"' + point.name + "\" is no probe, and the table has no x and y");
  }
  const Point at = in_metres(point, options.grid.system.get(), observed_entry);
  const int layer =
      options.probe_layers.try_emplace(point.name, layer_in(table, row)).first->second;
  if (known == probes.end()) {
    probes.insert(probes.begin() + static_cast<std::ptrdiff_t>(options.output.probes_in_deck++),
                  {point.name, at, point.dimension == 1 ? 1 : 2});
  } else if (layer != layer_in(table, row) ||
             std::hypot(at.x - known->position.x, at.y - known->position.y) > 1) {
    table.refuse(row, '"' + point.name + "\" was in another place or layer before");
  }
}

const Summary* find_member(const Summary* node, const std::string& name) {
  if (node == nullptr) return nullptr;
  for (const Summary& child : node->children()) {
    if (child.name() == name) return &child;
  }
  return nullptr;
}

std::vector<double> numbers_in(const Summary* array) {
  std::vector<double> numbers;
  if (array == nullptr) return numbers;
  for (const Summary& item : array->children()) numbers.push_back(item.number());
  return numbers;
}

}  // namespace

double level_at(const std::vector<double>& times, const std::vector<double>& levels, double time) {
  const auto k =
      static_cast<std::size_t>(std::lower_bound(times.begin(), times.end(), time) - times.begin());
  if (k == 0 || k == times.size()) return k == 0 ? levels.front() : levels.back();
  const double share = (time - times[k - 1]) / (times[k] - times[k - 1]);
  return levels[k - 1] + share * (levels[k] - levels[k - 1]);
}

void read_observations(Options& options, const AquiferFiles& files) {
  if (const std::shared_ptr<const Table>& file = options.output.probe_file) {
    const PlaceColumns columns(*file);
    for (const Table::Row& row : file->rows) {
      // Files that were written for one layer may use the title for anything.
      if (options.imported || !options.layered.layers.empty())
        options.probe_layers[columns.read(*file, row).name] = layer_in(*file, row);
    }
  }
  if (!options.observed) return;
  try {
    const Table& table = *options.observed;
    const PlaceColumns columns(table);
    const std::optional<std::size_t> head = table.find({"head", "level"});
    if (!columns.name || !head)
      throw InputError("", table.file + ": needs the column titles name and head");
    const std::vector<double> times = files.elapsed_seconds(table);
    for (const Table::Row& row : table.rows) {
      const NamedPoint point = columns.read(table, row);
      place_observation(table, row, point, options);
      const double time = times.empty() ? NAN : times[options.observations.size()];
      options.observations.push_back(
          {point.name, time, table.number(row, *head, Table::Quantity::length)});
    }
  } catch (const InputError& error) {
    throw InputError(observed_entry, error.cause());
  }
}

void compare_observations(const Options& options, Summary& summary, Log& log) {
  if (options.observations.empty()) return;
  const Summary* const series = find_member(find_member(&summary, "tables"), "series");
  const std::vector<double> times = numbers_in(find_member(series, "time"));
  std::map<std::string, std::vector<double>> levels;
  double sum = 0, squares = 0, largest = 0;
  std::size_t count = 0;
  for (const auto& [name, given_time, head] : options.observations) {
    const Summary* const last =
        find_member(find_member(find_member(&summary, "probes"), name), "level");
    const double end = times.empty() ? 0 : times.back();
    const double time = std::isnan(given_time) ? end : given_time;
    if (last == nullptr || (!times.empty() && (time < 0 || time > end * (1 + 1e-9)))) continue;
    if (levels.count(name) == 0) levels[name] = numbers_in(find_member(series, series_title(name)));
    const double computed = times.empty() ? last->number() : level_at(times, levels[name], time);
    Summary& table = summary["tables"]["residuals"];
    table["name"].append() = name;
    table["time"].append() = time;
    table["observed"].append() = head;
    table["computed"].append() = computed;
    table["residual"].append() = computed - head;
    sum += computed - head;
    squares += (computed - head) * (computed - head);
    largest = std::max(largest, std::abs(computed - head));
    ++count;
  }
  if (count < options.observations.size()) {
    log.warn(concat("left out ", options.observations.size() - count, " of ", observed_entry,
                    ", outside the grid or the time of the run"));
  }
  if (count == 0) return;
  Summary& fit = summary["results"]["observed_heads"];
  fit["count"] = count;
  fit["mean_residual"] = sum / static_cast<double>(count);
  fit["rms_residual"] = std::sqrt(squares / static_cast<double>(count));
  fit["largest_residual"] = largest;
}

}  // namespace ampotis::detail::aquifer
