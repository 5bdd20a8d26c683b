#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/modflow/input_file.hpp>
#include <ampotis/io/text_file.hpp>
#include <charconv>
#include <climits>
#include <cmath>
#include <cstring>

namespace ampotis::detail::modflow {
namespace {

/// Models made on Windows have backslashes, and take no care of letter case.
std::filesystem::path locate(const std::filesystem::path& folder, std::string name) {
  std::replace(name.begin(), name.end(), '\\', '/');
  std::filesystem::path path = folder;
  for (const std::filesystem::path& part : std::filesystem::path(name)) {
    std::filesystem::path found = path / part;
    std::error_code unreadable;
    if (!exists(found, unreadable)) {
      for (const auto& entry :
           std::filesystem::directory_iterator(path.empty() ? "." : path, unreadable)) {
        if (upper_case(entry.path().filename().string()) == upper_case(part.string()))
          found = entry.path();
      }
    }
    path = found;
  }
  return path;
}

std::optional<double> to_number(std::string_view word) {
  double value = 0;
  const char* const end = word.data() + word.size();
  const auto [reached, error] = std::from_chars(word.data(), end, value);
  if (error == std::errc() && reached == end && std::isfinite(value)) return value;
  return parse_number(std::string(word));
}

void split_words(std::string_view line, std::vector<std::string_view>& words) {
  const auto separates = [](char c) { return c == ' ' || c == ',' || c == '\t' || c == '\r'; };
  words.clear();
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char first = line[at];
    if (separates(first)) continue;
    if (first == '#' || first == '!' || (words.empty() && line.substr(at, 2) == "//")) return;
    const bool quoted = first == '"' || first == '\'';
    const std::size_t begin = quoted ? ++at : at;
    while (at < line.size() && (quoted ? line[at] != first : !separates(line[at]))) ++at;
    words.push_back(line.substr(begin, at - begin));
  }
}

template <class T>
T bytes_at(const std::string& bytes, std::size_t offset) {
  T value{};
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

}  // namespace

std::string upper_case(std::string_view text) {
  std::string capitals(text);
  for (char& c : capitals) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  return capitals;
}

InputFile::InputFile(std::filesystem::path folder, const std::string& name)
    : folder_(std::move(folder)), path_(locate(folder_, name)), text_(read_text_file(path_)) {}

// Each record becomes a line, and so meets the same checks.
InputFile::InputFile(const InputFile& naming, std::size_t reals)
    : folder_(naming.folder_), path_(locate(folder_, naming.word(1))) {
  const std::string bytes = read_bytes(path_);
  constexpr std::size_t cell = 3 * sizeof(std::int32_t);
  const std::size_t record = cell + reals * sizeof(double);
  if (bytes.size() % record != 0)
    naming.refuse(
        concat(naming.word(1), " does not hold records of a cell and ", reals, " numbers"));
  for (std::size_t at = 0; at < bytes.size(); at += record) {
    for (std::size_t k = 0; k < cell; k += sizeof(std::int32_t))
      text_ += format("%d ", bytes_at<std::int32_t>(bytes, at + k));
    for (std::size_t k = cell; k < record; k += sizeof(double))
      text_ += format("%.17g ", bytes_at<double>(bytes, at + k));
    text_ += '\n';
  }
}

bool InputFile::next_line() {
  words_.clear();
  while (words_.empty() && position_ < text_.size()) {
    const std::size_t end = std::min(text_.find('\n', position_), text_.size());
    split_words(std::string_view(text_).substr(position_, end - position_), words_);
    position_ = end + 1;
    ++line_;
  }
  return !words_.empty();
}

std::optional<std::string> InputFile::next_block() {
  if (!next_line()) return std::nullopt;
  if (key() != "BEGIN" || size() < 2) {
    refuse("\"" + word(0) + "\" stands outside a block; only MODFLOW 6's files can be read");
  }
  block_ = key(1);
  return block_;
}

bool InputFile::next_in_block() {
  if (!next_line() || key() == "BEGIN") refuse("the block " + block_ + " has no END");
  return key() != "END";
}

void InputFile::for_each_line(const std::function<void(InputFile&)>& visit, std::size_t reals) {
  while (next_in_block()) {
    if (key() != "OPEN/CLOSE") {
      visit(*this);
      continue;
    }
    const bool binary = key(2) == "(BINARY)";
    if (binary && reals == 0) refuse_unsupported("a (BINARY) file in this block");
    InputFile external = binary ? InputFile(*this, reals) : InputFile(folder_, word(1));
    while (external.next_line()) visit(external);
  }
}

void InputFile::skip_block() {
  while (next_in_block()) continue;
}

std::string InputFile::word(std::size_t index) const {
  if (index >= size()) refuse(concat("the line ends after ", size(), " words, but needs more"));
  return std::string(words_[index]);
}

std::string InputFile::key(std::size_t index) const {
  return index < size() ? upper_case(words_[index]) : "";
}

bool InputFile::is_one_of(const std::string& keys) const {
  return (" " + keys + " ").find(" " + key() + " ") != std::string::npos;
}

std::optional<double> InputFile::try_number(std::size_t index) const {
  return to_number(word(index));
}

double InputFile::number(std::size_t index) const {
  const std::optional<double> value = try_number(index);
  if (!value) refuse("\"" + word(index) + "\" is not a number");
  return *value;
}

int InputFile::integer(std::size_t index, int least, int most) const {
  const double value = number(index);
  if (value != std::floor(value) || value < least || value > most) {
    refuse(concat('"', word(index), "\" must be a whole number from ", least,
                  most == INT_MAX ? " up" : concat(" to ", most)));
  }
  return static_cast<int>(value);
}

void InputFile::read_values(std::size_t count, const std::string& name,
                            std::vector<double>& values) {
  const std::size_t end = values.size() + count;
  const auto progress = [&] {
    return concat(name, " needs ", count, " numbers, but after ", count - (end - values.size()));
  };
  while (values.size() < end) {
    if (!next_line()) refuse(progress() + " the file ends");
    for (const std::string_view item : words_) {
      const std::size_t star = item.find('*');  // Fortran's 3*1.5.
      const bool repeats = star != std::string_view::npos;
      const std::optional<double> times = repeats ? to_number(item.substr(0, star)) : 1.0;
      const std::optional<double> value = to_number(repeats ? item.substr(star + 1) : item);
      if (!value && values.size() == end) break;
      if (!value || !times || *times < 1) refuse(concat(progress(), " comes \"", item, '"'));
      if (*times > static_cast<double>(end - values.size()))
        refuse(concat(name, " has more than its ", count, " numbers"));
      values.insert(values.end(), static_cast<std::size_t>(*times), *value);
    }
  }
}

void InputFile::read_binary(std::size_t count, Numbers numbers, std::vector<double>& values) const {
  constexpr std::size_t header = 52, shape = 40;
  const std::string bytes = read_bytes(locate(folder_, word(1)));
  const std::size_t width = numbers == Numbers::whole ? sizeof(std::int32_t) : sizeof(double);
  for (std::size_t at = 0; count > 0;) {
    // flopy heads DELR and DELC with the shape of a layer, so the file's size counts first.
    std::size_t items = count;
    if (at + header + count * width != bytes.size() && at + header <= bytes.size()) {
      items = std::size_t{bytes_at<std::uint32_t>(bytes, at + shape)} *
              bytes_at<std::uint32_t>(bytes, at + shape + 4);
    }
    at += header;
    if (items == 0 || items > count || at + items * width > bytes.size())
      refuse(word(1) + " does not hold an array of this size in double precision");
    for (std::size_t item = 0; item < items; ++item, at += width) {
      values.push_back(numbers == Numbers::whole ? bytes_at<std::int32_t>(bytes, at)
                                                 : bytes_at<double>(bytes, at));
      if (!std::isfinite(values.back())) refuse(word(1) + " holds a value that is not finite");
    }
    count -= items;
  }
}

void InputFile::read_part(std::size_t count, const std::string& name, Numbers numbers,
                          bool may_shrink, std::vector<double>& values) {
  if (!next_line() || !is_one_of("CONSTANT INTERNAL OPEN/CLOSE"))
    refuse(name + " needs a line that begins with CONSTANT, INTERNAL or OPEN/CLOSE");
  if (key() == "CONSTANT") {
    values.insert(values.end(), may_shrink ? 1 : count, number(1));
    return;
  }
  const bool internal = key() == "INTERNAL";
  double factor = 1;
  bool binary = false;
  for (std::size_t k = internal ? 1 : 2; k < size(); ++k) {
    if (key(k) == "FACTOR" && number(k + 1) != 0) factor = number(k + 1);  // 0 means none.
    binary = binary || key(k) == "(BINARY)";
  }
  const std::size_t first = values.size();
  if (internal) {
    read_values(count, name, values);
  } else if (binary) {
    read_binary(count, numbers, values);
  } else {
    InputFile(folder_, word(1)).read_values(count, name, values);
  }
  for (std::size_t k = first; k < values.size(); ++k) values[k] *= factor;
}

std::vector<double> InputFile::array(std::size_t count, int layers, Numbers numbers,
                                     bool may_shrink) {
  const std::string name = key();
  if (key(1) == "NETCDF" || key(1) == "TIMEARRAYSERIES") refuse_unsupported(key(1));
  const int parts = key(1) == "LAYERED" ? layers : 1;
  std::vector<double> values;
  if (!may_shrink) values.reserve(count);
  for (int part = 0; part < parts; ++part)
    read_part(count / parts, name, numbers, may_shrink, values);
  return values;
}

std::string InputFile::origin() const { return concat(path_.string(), ':', line_); }

void InputFile::refuse(const std::string& cause) const {
  throw InputError("", origin() + ": " + cause);
}

void InputFile::refuse_unsupported(const std::string& what) const {
  refuse(what + " is not supported, and could change the answer; docs/modflow.md lists what is");
}

}  // namespace ampotis::detail::modflow
