#include <algorithm>
#include <ampotis/core/detail/deck_values.hpp>
#include <ampotis/core/detail/schema.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>

namespace ampotis::detail {
namespace {

using Text = Schema::Text;

constexpr const char* any_name = "NAME";

std::string inside(Text path, Text name) { return path.empty() ? name : path + "/" + name; }

template <class T>
struct NumberOption {
  static std::string type() { return std::is_integral_v<T> ? "integer" : "number"; }
  static std::string show(T value) { return concat(value); }
  static T read(Text text, Interval range, Text path) {
    return static_cast<T>(read_number(text, std::is_integral_v<T>, range, path));
  }
};

template <class T>
struct NumberOption<std::optional<T>> : NumberOption<T> {
  static std::string show(const std::optional<T>& value) { return value ? concat(*value) : ""; }
};

template <class T>
struct NumberOption<std::vector<T>> {
  static std::string type() { return NumberOption<T>::type() + "s"; }
  static std::string show(const std::vector<T>& values) {
    std::vector<std::string> items(values.size());
    std::transform(values.begin(), values.end(), items.begin(), NumberOption<T>::show);
    return values.empty() ? "" : "{" + join(items, ", ") + "}";
  }
  static std::vector<T> read(Text text, Interval range, Text path) {
    const std::vector<double> values = read_numbers(text, std::is_integral_v<T>, range, path);
    return {values.begin(), values.end()};
  }
};

Field read_field(const DeckNode& node, Text path, const DeckFiles& files, Text unit,
                 bool is_elevation) {
  if (!node.is_list) {
    const bool numeric = node.type == "double" || node.type == "int" || parse_number(node.value);
    return numeric ? Field(read_number(node.value, false, any_number, path))
                   : files.formula(node.value);
  }
  RasterRequest request;
  request.is_elevation = is_elevation;
  request.unit = unit;
  Schema schema;
  schema.add("File", request.file, "").required();
  schema.add("Variable", request.variable, "");
  schema.add("Scale", request.scale, any_number, "", "");
  schema.add("Offset", request.offset, any_number, "", "");
  schema.add("Largest Gap", request.largest_gap, positive, "", "");
  schema.read(node, files, path);
  return files.raster(request);
}

void add_given(const DeckNode& node, Text path, Text unit, Text help,
               std::vector<Setting>& settings) {
  if (!node.is_list) settings.push_back({path, trim(node.value), unit, help, true});
  for (const DeckNode& inner : node.children) {
    add_given(inner, inside(path, inner.name), "", "", settings);
  }
}

}  // namespace

Schema::Option& Schema::append(Text name, Text type, Text default_value, Text unit, Text help) {
  Option& option = options_.emplace_back();
  option.name = name;
  option.type = type;
  option.default_value = default_value;
  option.unit = unit;
  option.help = help;
  option.takes_value = type != "list";
  option.takes_list = type == "list" || type == "field";
  return option;
}

template <class T>
Schema::Option& Schema::add(Text name, T& target, Interval range, Text unit, Text help) {
  Option& option = append(name, NumberOption<T>::type(), NumberOption<T>::show(target), unit, help);
  option.range = describe(range);
  option.read = [&target, range](const DeckNode& node, Text path, const DeckFiles& /*files*/) {
    target = NumberOption<T>::read(node.value, range, path);
  };
  return option;
}

template Schema::Option& Schema::add(Text, double&, Interval, Text, Text);
template Schema::Option& Schema::add(Text, int&, Interval, Text, Text);
template Schema::Option& Schema::add(Text, std::optional<double>&, Interval, Text, Text);
template Schema::Option& Schema::add(Text, std::optional<int>&, Interval, Text, Text);
template Schema::Option& Schema::add(Text, std::vector<double>&, Interval, Text, Text);
template Schema::Option& Schema::add(Text, std::vector<int>&, Interval, Text, Text);

Schema::Option& Schema::add(Text name, bool& target, Text help) {
  Option& option = append(name, "switch", target ? "true" : "false", "", help);
  option.read = [&target](const DeckNode& node, Text path, const DeckFiles& /*files*/) {
    target = read_switch(node.value, path);
  };
  return option;
}

Schema::Option& Schema::add(Text name, std::string& target, Text help) {
  Option& option = append(name, "text", target, "", help);
  option.read = [&target](const DeckNode& node, Text /*path*/, const DeckFiles& /*files*/) {
    target = trim(node.value);
  };
  return option;
}

Schema::Option& Schema::add(Text name, Field& target, Text unit, Text help) {
  Option& option = append(name, "field",
                          NumberOption<std::optional<double>>::show(target.constant()), unit, help);
  option.read = [&target, unit = std::string(unit)](const DeckNode& node, Text path,
                                                    const DeckFiles& files) {
    target = read_field(node, path, files, unit, false);
  };
  option.note_path = [&target](Text path) { target.set_entry(path); };
  return option;
}

Schema::Option& Schema::add_elevation(Text name, Field& target, Text help) {
  Option& option = add(name, target, "m", help);
  option.read = [&target](const DeckNode& node, Text path, const DeckFiles& files) {
    target = read_field(node, path, files, "m", true);
  };
  return option;
}

Schema::Option& Schema::add(Text name, SparseInput& target, Text help) {
  Option& option = append(name, "file", "", "", help);
  option.read = [&target](const DeckNode& node, Text path, const DeckFiles& files) {
    target = files.matrix(trim(node.value));
    target.entry = path;
  };
  return option;
}

Schema::Option& Schema::add(Text name, std::shared_ptr<Teuchos::ParameterList>& target, Text help) {
  Option& option = append(name, "list", "", "", help);
  option.read = [&target](const DeckNode& node, Text path, const DeckFiles& /*files*/) {
    target = read_parameter_list(node, path);
  };
  return option;
}

Schema::Option& Schema::add_points(Text name, std::vector<NamedPoint>& target, Text help) {
  Option& option = append(name, "list", "", "m", help);
  option.points = &target;
  option.read = [&target](const DeckNode& list, Text path, const DeckFiles& /*files*/) {
    for (const DeckNode& node : list.children) {
      const std::string inner = inside(path, node.name);
      const std::vector<double> at = read_numbers(node.value, false, any_number, inner);
      if (at.size() > 2) throw InputError(inner, "a position is {x, y}, or {x} in 1D");
      const int dimension = static_cast<int>(at.size());
      target.push_back({node.name, {at[0], dimension == 2 ? at[1] : 0}, dimension});
    }
  };
  return option;
}

Schema::Option& Schema::add(Text name, std::shared_ptr<const Table>& target, Text help) {
  Option& option = append(name, "file", "", "", help);
  option.read = [&target](const DeckNode& node, Text /*path*/, const DeckFiles& files) {
    target = files.table(trim(node.value));
  };
  return option;
}

Schema::Option& Schema::add_choice(Text name, const std::vector<std::string>& words, Text current,
                                   Text help, const std::function<void(std::size_t)>& set) {
  Option& option = append(name, "choice", current, "", help);
  option.range = join(words, ", ");
  option.read = [words, set](const DeckNode& node, Text path, const DeckFiles& /*files*/) {
    for (std::size_t k = 0; k < words.size(); ++k) {
      if (same_name(words[k], node.value)) return set(k);
    }
    throw InputError(path, "\"" + node.value + "\" is unknown; " + suggest(node.value, words));
  };
  return option;
}

Schema::Option& Schema::list(Text name, Text help, const Declare& declare) {
  for (Option& option : options_) {
    if (option.name != name || !option.members) continue;
    declare(*option.members);
    return option;
  }
  const auto members = std::make_shared<Schema>();
  declare(*members);
  Option& option = append(name, "list", "", "", help);
  option.members = members;
  option.read = [members](const DeckNode& node, Text path, const DeckFiles& files) {
    members->read(node, files, path);
  };
  return option;
}

Schema::Option& Schema::add_lists(Text name, Text help, const Declare& example,
                                  const std::function<void(Schema&, Text)>& declare_item) {
  Option& option = list(name, help, [&](Schema& any) { any.list(any_name, "", example); });
  option.read = [declare_item](const DeckNode& list, Text path, const DeckFiles& files) {
    for (const DeckNode& node : list.children) {
      const std::string inner = inside(path, node.name);
      if (!node.is_list) {
        throw InputError(inner, "must stand in a sublist of " + path + ", with any name");
      }
      Schema schema;
      declare_item(schema, node.name);
      schema.read(node, files, inner);
    }
  };
  return option;
}

void Schema::read(const DeckNode& list, const DeckFiles& files, Text path) const {
  std::vector<std::string> names;
  for (const Option& option : options_) names.push_back(option.name);
  for (const DeckNode& node : list.children) {
    if (std::none_of(names.begin(), names.end(), [&](Text n) { return same_name(n, node.name); })) {
      throw InputError(inside(path, node.name), "unknown entry; " + suggest(node.name, names));
    }
  }
  for (const Option& option : options_) {
    const std::string inner = inside(path, option.name);
    if (const DeckNode* const node = list.child(option.name)) {
      if (node->is_list ? !option.takes_list : !option.takes_value) {
        throw InputError(inner, node->is_list ? "must be a Parameter, not a ParameterList"
                                              : "must be a ParameterList, not a Parameter");
      }
      try {
        option.read(*node, inner, files);
      } catch (const InputError& error) {
        throw InputError(error.entry().empty() ? inner : error.entry(), error.cause());
      }
    } else if (option.is_required) {
      throw InputError(inner, "is missing. " + option.help);
    } else if (option.members) {
      option.read(DeckNode{}, inner, files);  // Finds its required members missing.
    }
    if (option.note_path) option.note_path(inner);
  }
  for (const auto& step : steps_) step(files);
}

void Schema::add_settings(const DeckNode& list, Text path, std::vector<Setting>& settings) const {
  const DeckNode nothing;
  if (options_.size() == 1 && options_[0].name == any_name) {
    for (const DeckNode& item : list.children) {
      options_[0].members->add_settings(item, inside(path, item.name), settings);
    }
    return;
  }
  for (const Option& option : options_) {
    const std::string inner = inside(path, option.name);
    const DeckNode* const node = list.child(option.name);
    if (option.members) {
      option.members->add_settings(node != nullptr ? *node : nothing, inner, settings);
    } else if (node != nullptr) {
      add_given(*node, inner, option.unit, option.help, settings);
    } else if (option.takes_value) {
      settings.push_back({inner, option.default_value, option.unit, option.help, false});
    }
  }
}

std::vector<Setting> Schema::settings(const DeckNode& deck) const {
  std::vector<Setting> all;
  add_settings(deck, "", all);
  return all;
}

std::vector<NamedPoint> Schema::points() const {
  std::vector<NamedPoint> all;
  const auto take = [&](const std::vector<NamedPoint>& more) {
    all.insert(all.end(), more.begin(), more.end());
  };
  for (const Option& option : options_) {
    if (option.points != nullptr) take(*option.points);
    if (option.members) take(option.members->points());
  }
  return all;
}

void Schema::add_rows(Text path, std::string& table) const {
  for (const Option& option : options_) {
    const std::string inner = inside(path, option.name);
    if (!option.help.empty()) {
      table += concat("| `", inner, "` | ", option.type, option.range.empty() ? "" : ": ",
                      option.range, " | ", option.is_required ? "required" : option.default_value,
                      " | ", option.unit, " | ", option.help, " |\n");
    }
    if (option.members) option.members->add_rows(inner, table);
  }
}

std::string Schema::reference() const {
  std::string table = "| Entry | Type | Default | Unit | Meaning |\n|---|---|---|---|---|\n";
  add_rows("", table);
  return table;
}

}  // namespace ampotis::detail
