#include <udunits2.h>

#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/units.hpp>
#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <regex>

namespace ampotis::detail {
namespace {

using Unit = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;

const ut_system& known_units() {
  static const ut_system* const units = [] {
    ut_set_error_message_handler(ut_ignore);
    return ut_read_xml(nullptr);
  }();
  if (units == nullptr)
    throw std::runtime_error("cannot read the units of UDUNITS; set UDUNITS2_XML_PATH to its file");
  return *units;
}

// Its parser can crash on odd input, such as a huge power, so it sees only what looks like a unit.
Unit parse_unit(const std::string& text) {
  static const std::regex plain(
      R"(([0-9.]{1,14}(e-?[0-9]{1,2})? ?)?/?([A-Za-z_%]{1,24}((\^|\*\*)?-?[1-9])?( ?[ ./*] ?|$)){0,5})");
  const bool is_plain = !text.empty() && text.size() < 64 && std::regex_match(text, plain);
  const std::string whole = is_plain && text[0] == '/' ? "1" + text : text;
  return {is_plain ? ut_parse(&known_units(), whole.c_str(), UT_ASCII) : nullptr, ut_free};
}

/// The ways to read `text`, the most literal first.
std::vector<std::string> spellings(std::string text) {
  static const std::vector<std::pair<std::regex, const char*>> usages{
      {std::regex(R"(^(ft_?us|us[ _-]?ft|foot_us|us[ _]survey[ _]f(oo|ee)t)\b)", std::regex::icase),
       "US_survey_foot"},
      {std::regex(R"((/| per )(a|y|annum)$)"), "/year"},
      {std::regex(R"( (a|y)(\^?-1)$)"), " year$2"},
      {std::regex(" per "), "/"},
      {std::regex("\xC2\xB5|\xCE\xBC"), "u"},
      {std::regex("\xC2\xB2"), "2"},
      {std::regex("\xC2\xB3"), "3"}};
  text = trim(text);
  for (const auto& [usage, plain] : usages) text = std::regex_replace(text, usage, plain);
  return {text, lower_case(text)};
}

std::optional<double> ratio(const Unit& from, const Unit& to) {
  if (!from || !to) return std::nullopt;
  // UDUNITS would also convert a unit to its reciprocal.
  const Unit quotient(ut_divide(from.get(), to.get()), ut_free);
  if (!quotient || ut_is_dimensionless(quotient.get()) == 0) return std::nullopt;
  cv_converter* const converter = ut_get_converter(from.get(), to.get());
  if (converter == nullptr) return std::nullopt;
  const double factor = cv_convert_double(converter, 1), zero = cv_convert_double(converter, 0);
  cv_free(converter);
  return zero == 0 && factor > 0 && std::isfinite(factor) ? std::optional(factor) : std::nullopt;
}

std::optional<double> find_factor(const std::string& unit, const std::string& wanted) {
  const Unit to = parse_unit(wanted);
  std::vector<std::string> readings = spellings(unit);
  for (const std::string& reading : readings) {
    if (const auto factor = ratio(parse_unit(reading), to)) return factor;
  }
  if (wanted == "m/s") return ratio(parse_unit(readings[0]), parse_unit("1000 kg m-2 s-1"));
  static const std::regex with_datum(R"(([a-z_]+)[ ,]+\(?[a-z]{2}[^/]*)", std::regex::icase);
  std::smatch parts;
  const bool has_datum = wanted == "m" && readings[0].size() < 200 &&
                         std::regex_match(readings[0], parts, with_datum) &&
                         !parse_unit(readings[0]);
  return has_datum ? find_factor(parts[1], wanted) : std::nullopt;
}

}  // namespace

std::optional<double> conversion_factor(const std::string& unit, const std::string& wanted) {
  if (unit == wanted) return 1;
  if (unit.empty() || unit.size() > 200) return std::nullopt;
  // Tables ask for each of their cells.
  static std::map<std::pair<std::string, std::string>, std::optional<double>> found;
  constexpr std::size_t most_kept = 1000;
  if (found.size() > most_kept) found.clear();
  const auto [place, is_new] = found.try_emplace({unit, wanted});
  if (is_new) place->second = find_factor(unit, wanted);
  return place->second;
}

bool is_scaled_unit(const std::string& unit) {
  if (unit.size() > 200) return false;
  const Unit parsed = parse_unit(spellings(unit)[0]);
  std::array<char, 128> base{};
  if (!parsed || ut_format(parsed.get(), base.data(), base.size() - 1, UT_DEFINITION) < 0)
    return false;
  return std::isdigit(static_cast<unsigned char>(base[0])) != 0 && std::string(base.data()) != "1";
}

}  // namespace ampotis::detail
