#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/constituents.hpp>
#include <utility>

namespace ampotis::detail::shallow_water {
namespace {

struct ConstantColumns {
  std::string constituent;  ///< Empty if each row names its own.
  std::optional<std::size_t> amplitude, phase;
};

// The titles have the constituent before or after the word.
std::vector<ConstantColumns> find_constant_columns(const Table& table) {
  std::vector<ConstantColumns> found;
  for (const Table::Column& column : table.columns) {
    const std::string& title = column.title;
    for (const std::string_view word : {"amplitude", "amp", "phaselag", "phase", "pha"}) {
      const std::size_t at = title.find(word);
      if (at == std::string::npos || (at > 0 && at + word.size() < title.size())) continue;
      const std::string name = constituent_name(std::string(title).erase(at, word.size()));
      auto pair = std::find_if(found.begin(), found.end(), [&](const ConstantColumns& each) {
        return each.constituent == name;
      });
      if (pair == found.end()) pair = found.insert(pair, {name, {}, {}});
      (word[0] == 'a' ? pair->amplitude : pair->phase) = table.find({title});
      break;
    }
  }
  return found;
}

std::optional<TidalConstant> read_constant(const Table& table, const Table::Row& row,
                                           const ConstantColumns& columns,
                                           const std::string& name) {
  const bool is_mean = name == "Z0";
  if (!columns.amplitude || (!columns.phase && !is_mean)) {
    throw InputError(
        "", concat(table.file, ": ", name, " needs a column of amplitudes and one of phases"));
  }
  if (row.cells[*columns.amplitude].empty()) return std::nullopt;
  const double amplitude = table.number(row, *columns.amplitude, Table::Quantity::length);
  if (is_mean || !columns.phase) return TidalConstant{amplitude, 0};
  if (amplitude < 0) table.refuse(row, "the amplitude of " + name + " is negative");
  const double phase = table.number(row, *columns.phase, Table::Quantity::angle);
  if (std::abs(phase) > 720) table.refuse(row, "the phase of " + name + " is beyond two turns");
  return TidalConstant{amplitude, phase};
}

Station& station_at(const NamedPoint& point, int line, std::vector<Station>& stations) {
  const auto key = [](const NamedPoint& each) {
    const Point degrees = each.degrees.value_or(Point{});
    return std::tuple(each.position.x, each.position.y, degrees.x, degrees.y,
                      std::string_view(each.name));
  };
  const auto same = std::find_if(stations.rbegin(), stations.rend(), [&](const Station& other) {
    return key(other.point) == key(point);
  });
  return same != stations.rend() ? *same : stations.emplace_back(Station{point, line, {}});
}

}  // namespace

std::optional<double> constituent_frequency(const std::string& name) {
  const Constituent* const tide = find_constituent(name);
  return tide == nullptr ? std::nullopt : std::optional(doodson_frequency(tide->doodson));
}

std::string constituent_name(const std::string& text) {
  std::string name = as_title(text);
  for (char& letter : name)
    letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  return name;
}

std::vector<std::string> chosen_constituents(std::string list) {
  std::replace_if(
      list.begin(), list.end(), [](char c) { return c == ',' || c == ';' || c == '{' || c == '}'; },
      ' ');
  std::vector<std::string> names;
  for (const std::string& word : split(list, ' ')) {
    const std::string name = constituent_name(word);
    if (!name.empty() && std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
  }
  return names;
}

std::optional<int> harmonic_number(double frequency, double period) {
  const double cycles = frequency * period;
  const bool whole = std::abs(cycles - std::round(cycles)) <= std::min(5e-4 * cycles, 0.01);
  return whole && cycles < 1e9 ? std::optional(static_cast<int>(std::lround(cycles)))
                               : std::nullopt;
}

TideTable read_tide_table(const Table& table, const std::function<bool(const std::string&)>& wanted,
                          const std::function<void(const std::string&)>& on_fault) {
  PlaceColumns place(table);
  std::optional<std::size_t> named_by = table.find({"constituent"});
  const std::vector<ConstantColumns> pairs = find_constant_columns(table);
  // A single station's list, as NOAA prints it, numbers the constituents and names them under Name.
  const bool has_numbers =
      named_by && !table.rows.empty() && parse_number(table.rows[0].cells[*named_by]);
  if (!place.has_position() && (!named_by || has_numbers))
    named_by = std::exchange(place.name, std::nullopt);
  TideTable tides;
  for (const Table::Row& row : table.rows) {
    Station& station = station_at(place.read(table, row), row.line, tides.stations);
    for (const ConstantColumns& columns : pairs) {
      if (columns.constituent.empty() && !named_by) continue;
      const std::string name = columns.constituent.empty()
                                   ? constituent_name(row.cells[named_by.value_or(0)])
                                   : columns.constituent;
      if (std::count(tides.constituents.begin(), tides.constituents.end(), name) == 0) {
        tides.constituents.push_back(name);
      }
      if (!wanted(name)) continue;
      try {
        const std::optional<TidalConstant> constant = read_constant(table, row, columns, name);
        if (constant && !station.constants.emplace(name, *constant).second) {
          table.refuse(row, name + " is given twice for this point");
        }
      } catch (const InputError& error) {
        on_fault(error.cause());
      }
    }
  }
  return tides;
}

}  // namespace ampotis::detail::shallow_water
