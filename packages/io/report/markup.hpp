// Pieces of HTML. Arguments are plain text, and are escaped here, unless they are called `markup`.
#pragma once

#include <string>
#include <vector>

namespace ampotis::detail::html {

/// Safe in elements and in quoted attributes.
std::string escape(const std::string& text);
/// <tag attributes>markup</tag>, or nothing if `markup` is empty.
std::string element(const std::string& tag, const std::string& markup,
                    const std::string& attributes = "");

/// At most `length` characters, the last an ellipsis if some are cut.
std::string shorten(const std::string& text, std::size_t length);
/// "peak_pressure" as "Peak pressure".
std::string heading(std::string name);

/// Four digits, with a true minus sign and a power of ten where that is shorter.
std::string number(double value);
std::string fixed(double value, int decimals);
std::string whole_number(long long value);
std::string power_of_ten(int exponent);
/// UDUNITS' "m3 s-1" as "m³/s". The unit "1" is empty.
std::string unit_symbol(const std::string& units);
/// "name (symbol)", or the name alone.
std::string with_unit(const std::string& name, const std::string& symbol);

/// A row of one cell is a subheading.
struct Table {
  std::string title;
  std::vector<std::string> columns;  ///< Those that begin with '>' are aligned right.
  std::vector<std::vector<std::string>> rows = {};
  std::string note = {};
  std::size_t most_rows = 300;
};
/// Nothing if there are no rows.
std::string render(const Table& table);

/// Half as wide as the page, unless `classes` has "wide".
std::string figure(const std::string& title, const std::string& markup, const std::string& caption,
                   const std::string& classes = "");

}  // namespace ampotis::detail::html
