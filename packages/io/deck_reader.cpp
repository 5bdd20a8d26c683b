#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/deck_reader.hpp>
#include <ampotis/io/text_file.hpp>
#include <cstring>
#include <map>
#include <pugixml.hpp>
#include <set>

namespace ampotis::detail {
namespace {

constexpr int deepest_nesting = 32;
constexpr int most_entries = 100'000;

// Equal for the same names, and seldom for others.
std::string name_key(const std::string& name) {
  std::string key = lower_case(name);
  key.erase(std::remove_if(key.begin(), key.end(), [](unsigned char c) { return c <= ' '; }),
            key.end());
  return key;
}

class DeckParser {
 public:
  DeckParser(const std::string& text, std::string file) : file_(std::move(file)) {
    for (std::size_t k = 0; k < text.size(); ++k) {
      if (text[k] == '\n') line_ends_.push_back(static_cast<std::ptrdiff_t>(k));
    }
  }

  [[nodiscard]] std::string origin(std::ptrdiff_t offset) const {
    const auto end = std::lower_bound(line_ends_.begin(), line_ends_.end(), offset);
    return concat(file_, ':', end - line_ends_.begin() + 1);
  }

  [[nodiscard]] DeckNode convert(const pugi::xml_node& element, int depth) {
    DeckNode node;
    node.origin = origin(element.offset_debug());
    const std::string tag = element.name();
    if (element.type() != pugi::node_element) {
      refuse(node, concat("stray text \"", trim(element.value()).substr(0, 40), '"'));
    }
    if (tag != "ParameterList" && tag != "Parameter") {
      refuse(node,
             "unknown element <" + tag + ">; " + suggest(tag, {"Parameter", "ParameterList"}));
    }
    node.is_list = tag == "ParameterList";
    read_attributes(element, node);
    if (node.name.empty() && depth > 0) refuse(node, "<" + tag + "> needs a name");
    if (depth > deepest_nesting) refuse(node, concat("lists nest deeper than ", deepest_nesting));
    if (++entries_ > most_entries)
      refuse(node, concat("a deck may have no more than ", most_entries, " entries"));
    std::map<std::string, std::string> origins;
    for (const pugi::xml_node& inner : element.children()) {
      // Teuchos writes an empty <Validators/> at the end of its files.
      if (depth == 0 && std::string(inner.name()) == "Validators") continue;
      if (!node.is_list) refuse(node, "a <Parameter> has no content; end it with \"/>\"");
      DeckNode child = convert(inner, depth + 1);
      const auto [first, is_new] = origins.emplace(name_key(child.name), child.origin);
      if (!is_new)
        refuse(child, "\"" + child.name + "\" is given twice, first at " + first->second);
      node.children.push_back(std::move(child));
    }
    return node;
  }

 private:
  [[noreturn]] static void refuse(const DeckNode& node, const std::string& cause) {
    throw InputError("", node.origin + ": " + cause);
  }

  static void read_attributes(const pugi::xml_node& element, DeckNode& node) {
    const std::set<std::string> known{"name", "type",      "value",  "docString",
                                      "id",   "isDefault", "isUsed", "validatorId"};
    std::set<std::string> seen;
    for (const pugi::xml_attribute& attribute : element.attributes()) {
      const std::string key = attribute.name();
      if (known.count(key) == 0) {
        refuse(node, "unknown attribute " + key + "; " + suggest(key, {"name", "type", "value"}));
      }
      if (!seen.insert(key).second) refuse(node, "the attribute " + key + " is given twice");
    }
    node.name = trim(element.attribute("name").value());
    node.type = trim(element.attribute("type").value());
    node.value = element.attribute("value").value();
    if (node.is_list == (seen.count("value") > 0)) {
      refuse(node, "\"" + node.name +
                       (node.is_list ? "\" is a list, and takes no value" : "\" needs a value"));
    }
  }

  std::string file_;
  std::vector<std::ptrdiff_t> line_ends_;
  int entries_ = 0;
};

}  // namespace

DeckNode read_deck_file(const std::filesystem::path& file) {
  constexpr std::uintmax_t most_megabytes = 16;
  require_file(file);
  if (lower_case(file.extension()) == ".nam") {
    const DeckNode name{"File", false, "", file.filename(), file, {}};
    const DeckNode problem{"Problem", false, "", "Aquifer", file, {}};
    return {"Ampotis", true, "", "", file, {problem, {"MODFLOW", true, "", "", file, {name}}}};
  }
  if (file_size(file) > most_megabytes * 1'000'000) {
    throw InputError("", concat(file.string(), " is larger than the ", most_megabytes,
                                " MB that a deck may have; data belong in files of their own"));
  }
  return parse_deck(read_text_file(file), file);
}

DeckNode parse_deck(const std::string& text, const std::string& file) {
  DeckParser parser(text, file);
  pugi::xml_document document;
  const pugi::xml_parse_result parsed = document.load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
  if (!parsed) {
    throw InputError("", parser.origin(parsed.offset) + ": malformed XML: " + parsed.description());
  }
  // pugixml expands no entities, so their names would pass for values.
  for (const pugi::xml_node& node : document.children()) {
    if (node.type() != pugi::node_doctype || std::strstr(node.value(), "<!ENTITY") == nullptr)
      continue;
    throw InputError("", parser.origin(node.offset_debug()) +
                             ": XML entities are not expanded; write their values out");
  }
  DeckNode deck = parser.convert(document.document_element(), 0);
  if (!deck.is_list || !document.document_element().next_sibling().empty()) {
    throw InputError("", deck.origin + ": a deck is a single <ParameterList>");
  }
  deck.origin = file;
  return deck;
}

void apply_setting(DeckNode& deck, const std::string& setting) {
  const std::string origin = "--set \"" + setting + "\"";
  const std::size_t equals = setting.find('=');
  if (equals == std::string::npos) throw InputError("", origin + ": write it as List/Entry=value");
  const std::string value = trim(setting.substr(equals + 1));
  const std::vector<std::string> names = split(setting.substr(0, equals), '/');
  if (names.size() > deepest_nesting)
    throw InputError("", concat(origin, ": lists nest deeper than ", deepest_nesting));
  DeckNode* list = &deck;
  for (const std::string& name : names) {
    if (name.empty()) throw InputError("", origin + ": a name is empty");
    auto node = std::find_if(list->children.begin(), list->children.end(),
                             [&](const DeckNode& child) { return same_name(child.name, name); });
    const bool found = node != list->children.end();
    if (value.empty() && !found)
      throw InputError("", origin + ": there is no such entry to remove");
    if (!found) node = list->children.insert(node, DeckNode{name, true, "", "", origin, {}});
    if (&name != &names.back()) {
      if (!node->is_list) *node = {node->name, true, "", "", origin, {}};
      list = &*node;
    } else if (value.empty()) {
      list->children.erase(node);
    } else {
      *node = {node->name, false, "", value, origin, {}};
    }
  }
}

}  // namespace ampotis::detail
