#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/raster_formats.hpp>
#include <charconv>
#include <map>

namespace ampotis::detail {
namespace {

/// The words of a text, line by line.
class Words {
 public:
  explicit Words(std::string_view text) : rest_(text) {}

  [[nodiscard]] int line() const { return line_; }
  [[nodiscard]] const std::vector<std::string_view>& words() const { return words_; }

  /// Moves to the next line that has words, if there is one.
  bool advance() {
    for (words_.clear(); words_.empty() && !rest_.empty(); ++line_) {
      std::size_t at = 0;
      for (; at < rest_.size() && !ends_line(at); ++at) {
        if (is_blank(at)) continue;
        const std::size_t first = at;
        while (at + 1 < rest_.size() && !is_blank(at + 1)) ++at;
        words_.push_back(rest_.substr(first, at + 1 - first));
      }
      rest_.remove_prefix(std::min(at + 1, rest_.size()));
      if (!words_.empty() && words_[0][0] == '#') words_.clear();
    }
    return !words_.empty();
  }

 private:
  [[nodiscard]] bool is_blank(std::size_t at) const {
    return static_cast<unsigned char>(rest_[at]) <= ' ';
  }
  [[nodiscard]] bool ends_line(std::size_t at) const {
    return rest_[at] == '\n' || (rest_[at] == '\r' && rest_.substr(at, 2) != "\r\n");
  }

  std::string_view rest_;
  std::vector<std::string_view> words_;
  int line_ = 0;
};

// NaN for the words that mean no data.
std::optional<double> grid_number(std::string_view word) {
  double value = 0;
  const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error == std::errc() && stop == word.data() + word.size()) {
    return std::isfinite(value) ? value : NAN;
  }
  std::string text(word);
  if (same_name(text, "null")) return NAN;
  std::replace(text.begin(), text.end(), ',', '.');
  return parse_number(text);
}

class GridHeader {
 public:
  /// Leaves `text` at the first line of values.
  GridHeader(Words& text, std::string file) : file_(std::move(file)) {
    while (text.advance()) {
      const std::vector<std::string_view>& words = text.words();
      const auto key = std::find_if_not(words.begin(), words.end(), grid_number);
      if (key == words.end() || key > words.begin() + 2 ||
          std::isalpha(static_cast<unsigned char>(key->front())) == 0) {
        return;
      }
      std::vector<double> numbers;
      for (auto word = words.begin() + (key == words.begin() ? 1 : 0); word != words.end();
           ++word) {
        const std::optional<double> number = grid_number(*word);
        if (!number) break;
        numbers.push_back(*number);
      }
      if (numbers.empty() || !entries_.emplace(lower_case(std::string(*key)), numbers).second) {
        throw InputError("", concat(file_, ':', text.line(), ": ", *key,
                                    numbers.empty() ? " needs a number" : " is given twice"));
      }
    }
  }

  /// Removes the first of `keys` that is there, and gives its numbers.
  std::vector<double> take(std::initializer_list<const char*> keys) {
    for (const char* const key : keys) {
      if (auto entry = entries_.extract(key)) return entry.mapped();
    }
    return {};
  }

  int count(const char* key, const char* alias) {
    const std::vector<double> found = take({key, alias});
    if (found.empty() || !(found[0] >= 1 && found[0] < 2e9) || found[0] != std::floor(found[0])) {
      refuse(concat(key, ", a whole number from 1 to 2e9"));
    }
    return static_cast<int>(found[0]);
  }

  Point spacing() {
    const std::vector<double> both = take({"cellsize"});
    const std::vector<double> dx = both.empty() ? take({"dx"}) : both;
    const std::vector<double> dy = both.empty() ? take({"dy"}) : both;
    if (dx.empty() || dy.empty() || !(dx.front() > 0 && dy.back() > 0))
      refuse("a positive cellsize");
    return {dx.front(), dy.back()};
  }

  /// GeoClaw's xlower, like xllcenter, is the place of the first value itself.
  double first_centre(const std::string& axis, double spacing) {
    const std::vector<double> corner = take({(axis + "llcorner").c_str()});
    const std::vector<double> centre =
        take({(axis + "llcenter").c_str(), (axis + "llcentre").c_str(), (axis + "lower").c_str()});
    if (corner.empty() == centre.empty() || std::isnan(corner.empty() ? centre[0] : corner[0])) {
      refuse(concat("either ", axis, "llcorner or ", axis, "llcenter"));
    }
    return corner.empty() ? centre[0] : corner[0] + spacing / 2;
  }

  [[nodiscard]] std::vector<std::string> keys_left() const {
    std::vector<std::string> keys;
    for (const auto& entry : entries_) keys.push_back(entry.first);
    return keys;
  }

 private:
  [[noreturn]] void refuse(const std::string& need) const {
    throw InputError("", file_ + ": the header needs " + need);
  }

  std::string file_;
  std::map<std::string, std::vector<double>> entries_;
};

}  // namespace

RasterFile in_memory(const Lattice& cells, std::vector<double> values) {
  const auto whole = std::make_shared<std::vector<double>>(std::move(values));
  return {cells, "", {}, [cells, whole](const Box& box) {
            std::vector<double> part(box.size());
            for (int j = box.j0; j < box.j1; ++j) {
              std::copy_n(&(*whole)[cells.box().offset(box.i0, j)], box.columns(),
                          &part[box.offset(box.i0, j)]);
            }
            return part;
          }};
}

void reverse_rows(std::vector<double>& values, int columns) {
  for (auto low = values.begin(), high = values.end(); high - low > columns; low += columns) {
    high -= columns;
    std::swap_ranges(low, low + columns, high);
  }
}

bool is_ascii_grid(const std::string& head) {
  std::string letters = lower_case(head);
  letters.erase(std::remove(letters.begin(), letters.end(), '\0'), letters.end());
  const auto has = [&](const char* word) { return letters.find(word) != std::string::npos; };
  return (has("ncols") || has("mx")) && (has("xllc") || has("xlower")) && !has("<");
}

RasterFile parse_ascii_grid(const std::string& text, const std::string& file) {
  Words lines(text);
  GridHeader header(lines, file);
  const int nx = header.count("ncols", "mx");
  const int ny = header.count("nrows", "my");
  const auto [dx, dy] = header.spacing();
  const Lattice cells{header.first_centre("x", dx), header.first_centre("y", dy), dx, dy, nx, ny};
  if (!std::isfinite(std::abs(cells.x(nx)) + std::abs(cells.y(ny)))) {
    throw InputError("", file + ": its coordinates are not finite");
  }
  const std::vector<double> declared = header.take({"nodata_value", "nodatavalue", "nodata"});
  const double no_data = declared.empty() ? -9999 : declared[0];
  std::vector<double> values;
  for (bool more = !lines.words().empty(); more; more = lines.advance()) {
    for (const std::string_view word : lines.words()) {
      const std::optional<double> value = grid_number(word);
      if (!value) {
        throw InputError(
            "", concat(file, ':', lines.line(), ": \"", word.substr(0, 40), "\" is not a number"));
      }
      // The header and the values may round a large no-data value differently.
      values.push_back(std::abs(*value - no_data) <= 2e-7 * std::abs(no_data) ? NAN : *value);
    }
  }
  if (static_cast<std::int64_t>(values.size()) != cells.size()) {
    throw InputError("", concat(file, ": the header claims ", nx, " x ", ny,
                                " values, but there are ", values.size()));
  }
  reverse_rows(values, nx);
  RasterFile raster = in_memory(cells, std::move(values));
  raster.labels.unknown_keys = header.keys_left();
  return raster;
}

}  // namespace ampotis::detail
