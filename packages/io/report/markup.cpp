#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/markup.hpp>
#include <cmath>

namespace ampotis::detail::html {
namespace {

std::string true_minus(const std::string& text) {
  return text.rfind('-', 0) == 0 ? "−" + text.substr(1) : text;
}

std::string superscript(const std::string& digits) {
  static const char* const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text;
  for (const char digit : digits) text += digit == '-' ? "⁻" : raised[digit - '0'];
  return text;
}

std::string table_row(const Table& table, const std::vector<std::string>& cells, bool is_head) {
  if (cells.size() == 1) {
    return format("<tr class='group'><th colspan='%zu'>", table.columns.size()) + escape(cells[0]) +
           "</th></tr>\n";
  }
  const std::string tag = is_head ? "th" : "td";
  std::string row = "<tr>";
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const bool right = table.columns[k].rfind('>', 0) == 0;
    row += "<" + tag + (right ? " class='right'>" : ">");
    row += escape(cells[k].substr(is_head && right ? 1 : 0)) + "</" + tag + ">";
  }
  return row + "</tr>\n";
}

}  // namespace

std::string escape(const std::string& text) {
  std::string safe;
  for (const char letter : text) {
    if (letter == '<' || letter == '>' || letter == '&' || letter == '"' || letter == '\'') {
      safe += format("&#%d;", letter);
    } else {
      safe += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return safe;
}

std::string element(const std::string& tag, const std::string& markup,
                    const std::string& attributes) {
  if (markup.empty()) return "";
  return "<" + tag + (attributes.empty() ? "" : " ") + attributes + ">" + markup + "</" + tag + ">";
}

std::string shorten(const std::string& text, std::size_t length) {
  std::vector<std::size_t> starts;  // Of the characters, which may have several bytes.
  for (std::size_t k = 0; k < text.size() && starts.size() <= length; ++k) {
    if ((text[k] & 0xC0) != 0x80) starts.push_back(k);
  }
  return starts.size() <= length ? text : text.substr(0, starts[length - 1]) + "…";
}

std::string heading(std::string name) {
  std::replace(name.begin(), name.end(), '_', ' ');
  if (name.size() > 2 && name[0] >= 'a' && name[0] <= 'z') name[0] += 'A' - 'a';
  return name;
}

std::string number(double value) {
  if (!std::isfinite(value)) return "–";
  const double size = std::abs(value);
  if (size == 0) return "0";
  if (size >= 999.95 && size < 1e6) return whole_number(std::llround(value));
  if (size >= 1e-3 && size < 1e6) return true_minus(format("%.4g", value));
  const std::vector<std::string> parts = split(format("%.3e", value), 'e');
  return true_minus(format("%g", std::stod(parts[0]))) + "×" + power_of_ten(std::stoi(parts[1]));
}

std::string fixed(double value, int decimals) {
  if (!std::isfinite(value)) return "–";
  const bool rounds_to_zero = std::abs(value) < 0.5 * std::pow(10.0, -decimals);
  return true_minus(format("%.*f", decimals, rounds_to_zero ? 0.0 : value));
}

std::string whole_number(long long value) {
  std::string digits = std::to_string(value);
  const int first = value < 0 ? 1 : 0;
  for (int k = static_cast<int>(digits.size()) - 3; k > first; k -= 3) digits.insert(k, ",");
  return true_minus(digits);
}

std::string power_of_ten(int exponent) { return "10" + superscript(std::to_string(exponent)); }

std::string unit_symbol(const std::string& units) {
  if (units == "1" || units.empty()) return "";
  if (units == "degree") return "°";
  std::string symbol;
  for (const std::string& factor : split(units, ' ')) {
    const std::size_t end = factor.find_last_not_of("-0123456789") + 1;
    std::string power = factor.substr(end);
    const bool divides = !symbol.empty() && power.rfind('-', 0) == 0;
    if (divides) power.erase(0, 1);
    if (!symbol.empty()) symbol += divides ? "/" : " ";
    symbol += factor.substr(0, end) + (power == "1" ? "" : superscript(power));
  }
  return symbol;
}

std::string with_unit(const std::string& name, const std::string& symbol) {
  if (name.empty()) return symbol;
  return symbol.empty() ? name : name + " (" + symbol + ")";
}

std::string render(const Table& table) {
  if (table.rows.empty()) return "";
  const std::size_t shown = std::min(table.rows.size(), table.most_rows);
  std::string rows, note = table.note;
  for (std::size_t k = 0; k < shown; ++k) rows += table_row(table, table.rows[k], false);
  if (shown < table.rows.size())
    note += format(" %zu rows are left out.", table.rows.size() - shown);
  const std::string head = element("thead", table_row(table, table.columns, true));
  return figure(table.title, element("table", head + element("tbody", rows)), trim(note),
                table.columns.size() > 3 ? "table wide" : "table");
}

std::string figure(const std::string& title, const std::string& markup, const std::string& caption,
                   const std::string& classes) {
  return element("figure",
                 element("h3", escape(title)) + markup + element("figcaption", escape(caption)),
                 "class='" + classes + "'") +
         "\n";
}

}  // namespace ampotis::detail::html
