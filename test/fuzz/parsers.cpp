// libFuzzer's way into the parsers; FUZZ_PARSER names one. Whatever the bytes, a parser must throw
// InputError, or else return something that keeps its promises.
#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/schema.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/deck_reader.hpp>
#include <ampotis/io/formula.hpp>
#include <ampotis/io/level_series.hpp>
#include <ampotis/io/matrix_market.hpp>
#include <ampotis/io/point_file.hpp>
#include <ampotis/io/raster_formats.hpp>
#include <ampotis/io/text_file.hpp>
#include <ampotis/models/shallow_water/setup/constituents.hpp>
#include <fstream>
#include <map>

namespace ampotis::detail {

// A small machine, so that sizes which a file merely claims must be refused.
void require_memory(double bytes, const std::string& entry) {
  if (!(bytes < 5e7)) throw InputError(entry, "does not fit");
}

void Log::line(const std::string& /*text*/) const {}
void Log::warn(const std::string& text) { warnings_.push_back(text); }

namespace {

void promise(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

class FormulasOnly final : public DeckFiles {
 public:
  [[nodiscard]] Field formula(const std::string& text) const override {
    return parse_formula(text);
  }
  [[nodiscard]] Field raster(const RasterRequest& /*request*/) const override { return 0; }
  [[nodiscard]] std::shared_ptr<const Table> table(const std::string& /*file*/) const override {
    return nullptr;
  }
  [[nodiscard]] SparseInput matrix(const std::string& /*file*/) const override { return {}; }
  void plan_grid(const GridPlan& /*plan*/) const override {}
  [[nodiscard]] std::shared_ptr<const CoordinateSystem> coordinate_system() const override {
    return nullptr;
  }
};

// Reads the deck into an option of each kind.
void read_options(const DeckNode& deck) {
  struct Item {
    std::string name;
    Field value;
  };
  int count = 1;
  bool flag = false, choice = false;
  std::string text;
  std::vector<double> reals;
  std::vector<Item> items;
  std::vector<NamedPoint> points;
  std::shared_ptr<Teuchos::ParameterList> list;
  Schema schema;
  schema.add("Count", count, at_least(1), "", "");
  schema.add("Reals", reals, positive, "", "");
  schema.add("Flag", flag, "");
  schema.add("Text", text, "");
  schema.add("List", list, "");
  schema.add_points("Points", points, "");
  schema.choose<bool>("Choice", choice, {{"One", false}, {"Other", true}}, "");
  schema.lists("Items", items, "",
               [](Schema& inner, Item& item) { inner.add("Value", item.value, "", ""); });
  schema.read(deck, FormulasOnly());
  promise(count >= 1, "a count in its range");
  for (const double real : reals) promise(real > 0 && std::isfinite(real), "reals in their range");
  promise(!schema.settings(deck).empty(), "a list of settings");
}

void fuzz_deck(const std::string& text) { read_options(parse_deck(text, "deck")); }

void fuzz_settings(const std::string& text) {
  DeckNode deck;
  for (const std::string& line : split(trim(text), '\n')) apply_setting(deck, line);
  read_options(deck);
}

void fuzz_formula(const std::string& text) {
  for (const double value : parse_formula(text).sample({-1, 0, 1.5, 2, 2, 2}, 3))
    promise(std::isfinite(value), "finite values");
  const Field whole = parse_formula(text);
  try {
    for (const SeparateTerm& term : whole.separated())
      promise(!term.shape.varies_in_time() && !term.factor.varies_in_space(), "separate terms");
  } catch (const InputError&) {
    promise(false, "terms that can be read");
  }
}

void fuzz_matrix(const std::string& text) {
  const SparseInput matrix = parse_matrix_market(text, "matrix");
  for (const SparseInput::Entry& entry : matrix.entries) {
    promise(0 <= entry.row && entry.row < matrix.rows && 0 <= entry.column &&
                entry.column < matrix.columns && !std::isnan(entry.value),
            "numbers within the matrix");
  }
}

void fuzz_table(const std::string& text) {
  for (const NamedPoint& point : parse_point_file(text, "table"))
    promise(std::isfinite(point.position.x) && std::isfinite(point.position.y), "finite places");
}

void fuzz_tides(const std::string& text) {
  const shallow_water::TideTable tides = shallow_water::read_tide_table(
      parse_table(text, "tides"), [](const std::string& /*name*/) { return true; },
      [](const std::string& /*fault*/) {});
  for (const shallow_water::Station& station : tides.stations) {
    for (const auto& [name, constant] : station.constants)
      promise(std::isfinite(constant.amplitude) && std::isfinite(constant.phase), "finite tides");
  }
}

void fuzz_levels(const std::string& text) {
  LevelSeriesRequest request;
  request.start = parse_date("2025-07-01T00:10Z");
  request.duration = 600;
  Log log;
  const LevelSeries series = read_level_series(parse_timed_table(text, "levels"), request, log);
  promise(std::is_sorted(series.times.begin(), series.times.end()), "ascending times");
  for (const double level : series.levels) promise(std::isfinite(level), "finite levels");
}

void check_raster(const RasterFile& raster) {
  const Lattice& cells = raster.cells;
  promise(cells.nx > 0 && cells.ny > 0 && cells.dx > 0 && cells.dy > 0, "cells of some size");
  promise(std::isfinite(cells.x(cells.nx - 1)) && std::isfinite(cells.y(cells.ny - 1)),
          "a finite extent");
  promise(static_cast<std::int64_t>(raster.read(cells.box()).size()) == cells.size(),
          "a value for each cell");
}

void fuzz_ascii_grid(const std::string& text) {
  is_ascii_grid(text);
  check_raster(parse_ascii_grid(text, "grid"));
}

void fuzz_soundings(const std::string& text) {
  const Soundings soundings = parse_soundings(text, "soundings");
  promise(soundings.points.size() == soundings.values.size(), "a value for each point");
  if (const std::optional<RasterFile> raster = as_regular_grid(soundings)) check_raster(*raster);
}

void fuzz_encoding(const std::string& bytes) {
  std::ofstream("encoded", std::ios::binary) << bytes;
  promise(read_text_file("encoded").find('\0') == std::string::npos, "text without nulls");
}

const std::map<std::string, void (*)(const std::string&)> parsers{
    {"ascii_grid", fuzz_ascii_grid}, {"deck", fuzz_deck},
    {"encoding", fuzz_encoding},     {"levels", fuzz_levels},
    {"formula", fuzz_formula},       {"matrix", fuzz_matrix},
    {"settings", fuzz_settings},     {"soundings", fuzz_soundings},
    {"table", fuzz_table},           {"tides", fuzz_tides}};

}  // namespace
}  // namespace ampotis::detail

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  static const char* const name = std::getenv("FUZZ_PARSER");
  static const auto parser = ampotis::detail::parsers.at(name == nullptr ? "deck" : name);
  try {
    parser({bytes, size});
  } catch (const ampotis::InputError&) {
    return 0;
  }
  return 0;
}
