#pragma once

#include <ampotis/core/detail/deck.hpp>
#include <functional>
#include <limits>
#include <memory>
#include <utility>

namespace Teuchos {
class ParameterList;
}

namespace ampotis::detail {

/// The numbers that an option may take.
struct Interval {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool open = false;  ///< Whether the ends are excluded.
};
inline constexpr Interval any_number{};
inline constexpr Interval positive{0, any_number.high, true};
inline constexpr Interval non_negative{0, any_number.high};
inline constexpr Interval open_unit{0, 1, true};
constexpr Interval at_least(double low) { return {low, any_number.high}; }
constexpr Interval between(double low, double high) { return {low, high}; }

/// An option as a run had it.
struct Setting {
  std::string path;
  std::string value;  ///< The deck's text, or else the default; empty if that is not fixed.
  std::string unit, help;
  bool given = false;
};

/// The options of one list, each declared once and bound to the variable that holds its default.
/// Reading, validation and the reference page all follow from the declarations.
class Schema {
 public:
  /// What the reference page says about an option, and how it is read.
  struct Option {
    std::string name, type, default_value, range, unit, help;
    bool is_required = false;
    bool takes_value = true;
    bool takes_list = false;
    std::function<void(const DeckNode&, const std::string& path, const DeckFiles&)> read;
    std::function<void(const std::string& path)> note_path;  ///< Called even if not given.
    std::shared_ptr<Schema> members;
    const std::vector<NamedPoint>* points = nullptr;

    Option& required() { return is_required = true, *this; }
  };

  using Text = const std::string&;
  using Declare = std::function<void(Schema&)>;

  /// T is double or int, or a std::optional or std::vector of either.
  template <class T>
  Option& add(Text name, T& target, Interval range, Text unit, Text help);
  Option& add(Text name, bool& target, Text help);
  Option& add(Text name, std::string& target, Text help);
  Option& add(Text name, Field& target, Text unit, Text help);
  /// A field of heights in metres, upwards; a raster of depths or in feet is converted.
  Option& add_elevation(Text name, Field& target, Text help);
  /// The name of a CSV file. Stays null if not given.
  Option& add(Text name, std::shared_ptr<const Table>& target, Text help);
  /// The name of a Matrix Market file.
  Option& add(Text name, SparseInput& target, Text help);
  /// A sublist for a Trilinos package, passed on whole. Stays null if not given.
  Option& add(Text name, std::shared_ptr<Teuchos::ParameterList>& target, Text help);
  /// A sublist of name -> position.
  Option& add_points(Text name, std::vector<NamedPoint>& target, Text help);

  /// One of several words; `Target` is the enumeration or a std::optional of it.
  template <class Enum, class Target>
  Option& choose(Text name, Target& target, std::vector<std::pair<std::string, Enum>> choices,
                 Text help) {
    std::vector<std::string> words;
    std::string current;
    for (const auto& [word, value] : choices) {
      words.push_back(word);
      if (target == value) current = word;
    }
    return add_choice(name, words, current, help,
                      [&target, choices](std::size_t k) { target = choices[k].second; });
  }

  /// A sublist, whose options `declare` adds. A second call with the same name adds more.
  Option& list(Text name, Text help, const Declare& declare);

  /// A sublist of sublists with names of the user's choice. Each becomes an Item, which has a
  /// `name`, and whose options `declare(schema, item)` adds.
  template <class Item, class DeclareItem>
  Option& lists(Text name, std::vector<Item>& items, Text help, DeclareItem declare) {
    Item example;
    return add_lists(
        name, help, [&](Schema& schema) { declare(schema, example); },
        [&items, declare](Schema& schema, Text item_name) {
          items.emplace_back().name = item_name;
          declare(schema, items.back());
        });
  }

  /// Runs `step` once this list has been read, after the steps added earlier.
  void then(std::function<void(const DeckFiles&)> step) { steps_.push_back(std::move(step)); }

  /// Sets the bound variables. Throws InputError for anything unknown, malformed or missing.
  void read(const DeckNode& list, const DeckFiles& files, Text path = "") const;

  /// Every option with the value that `deck` gives it, or its default.
  [[nodiscard]] std::vector<Setting> settings(const DeckNode& deck) const;

  /// What the vectors given to `add_points` hold now.
  [[nodiscard]] std::vector<NamedPoint> points() const;

  /// A Markdown table of all options.
  [[nodiscard]] std::string reference() const;

 private:
  Option& append(Text name, Text type, Text default_value, Text unit, Text help);
  Option& add_choice(Text name, const std::vector<std::string>& words, Text current, Text help,
                     const std::function<void(std::size_t)>& set);
  Option& add_lists(Text name, Text help, const Declare& example,
                    const std::function<void(Schema&, Text)>& declare_item);
  void add_rows(Text path, std::string& table) const;
  void add_settings(const DeckNode& list, Text path, std::vector<Setting>& settings) const;

  std::vector<Option> options_;
  std::vector<std::function<void(const DeckFiles&)>> steps_;
};

}  // namespace ampotis::detail
