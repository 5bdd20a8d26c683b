#pragma once

#include <algorithm>
#include <initializer_list>
#include <string_view>

namespace ampotis::detail {

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> choices) {
  return std::find(choices.begin(), choices.end(), word) != choices.end();
}

}  // namespace ampotis::detail
