#include <ampotis/core/error.hpp>
#include <ampotis/io/summary_json.hpp>
#include <cmath>
#include <nlohmann/json.hpp>

namespace ampotis::detail {
namespace {

using Json = nlohmann::ordered_json;

Json convert(const Summary& node) {
  const Summary::Scalar& scalar = node.scalar();
  if (const auto* const truth = std::get_if<bool>(&scalar)) return *truth;
  if (const auto* const whole = std::get_if<long long>(&scalar)) return *whole;
  if (const auto* const number = std::get_if<double>(&scalar)) return *number;
  if (const auto* const text = std::get_if<std::string>(&scalar)) return *text;
  Json json = node.is_array() ? Json::array() : Json::object();
  for (const Summary& child : node.children()) {
    (node.is_array() ? json.emplace_back() : json[child.name()]) = convert(child);
  }
  return json;
}

void restore(const Json& json, Summary& node) {
  if (json.is_boolean()) {
    node = json.get<bool>();
  } else if (json.is_number_integer()) {
    node = json.get<long long>();
  } else if (json.is_string()) {
    node = json.get<std::string>();
  } else if (json.is_array()) {
    node = std::vector<double>{};
    for (const Json& item : json) restore(item, node.append());
  } else if (json.is_object()) {
    for (const auto& member : json.items()) restore(member.value(), node[member.key()]);
  } else {
    node = json.is_null() ? double{NAN} : json.get<double>();
  }
}

}  // namespace

Summary summary_from_json(const std::string& text) {
  const Json json = Json::parse(text, nullptr, false);
  if (!json.is_object()) throw InputError("", "the stored summary is damaged");
  Summary summary;
  restore(json, summary);
  return summary;
}

std::string to_json(const Summary& summary) {
  return convert(summary).dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace ampotis::detail
