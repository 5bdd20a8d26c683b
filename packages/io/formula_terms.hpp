#pragma once

#include <string>
#include <vector>

namespace ampotis::detail {

struct FormulaFactor {
  char operation;  ///< * or /.
  std::string text;
};

struct FormulaTerm {
  bool is_subtracted;
  std::vector<FormulaFactor> factors;
};

/// Reads a valid formula as a sum of products, without looking inside brackets. Empty if there is a
/// comparison or a choice outside them.
std::vector<FormulaTerm> split_into_terms(const std::string& formula);

}  // namespace ampotis::detail
