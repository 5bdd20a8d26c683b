#include <ampotis/io/formula_terms.hpp>
#include <cctype>

namespace ampotis::detail {
namespace {

bool belongs_to_word(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '.';
}

// Whether a sign after `text` adds or subtracts, rather than belonging to a number or a factor.
bool ends_an_operand(const std::string& text) {
  // muparser skips control characters as it does spaces.
  std::size_t end = text.size();
  while (end > 0 && static_cast<unsigned char>(text[end - 1]) <= ' ') --end;
  if (end == 0) return false;
  const std::size_t last = end - 1;
  if (!belongs_to_word(text[last])) return text[last] == ')';
  std::size_t first = last;
  while (first > 0 && belongs_to_word(text[first - 1])) --first;
  const bool is_number =
      std::isdigit(static_cast<unsigned char>(text[first])) != 0 || text[first] == '.';
  return !is_number || (text[last] != 'e' && text[last] != 'E');
}

}  // namespace

std::vector<FormulaTerm> split_into_terms(const std::string& formula) {
  std::vector<FormulaTerm> terms{{false, {{'*', ""}}}};
  int depth = 0;
  for (const char c : formula) {
    std::vector<FormulaFactor>& factors = terms.back().factors;
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    const bool outside = depth == 0;
    if (outside && std::string("<>=!&|?:").find(c) != std::string::npos) return {};
    if (outside && (c == '*' || c == '/')) {
      factors.push_back({c, ""});
    } else if (outside && (c == '+' || c == '-') && ends_an_operand(factors.back().text)) {
      terms.push_back({c == '-', {{'*', ""}}});
    } else {
      factors.back().text += c;
    }
  }
  return terms;
}

}  // namespace ampotis::detail
