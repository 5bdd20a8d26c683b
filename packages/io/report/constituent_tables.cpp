// The named constituents of a run that found them all at once.
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/markup.hpp>
#include <ampotis/io/report/run.hpp>

namespace ampotis::detail::html {
namespace {

double largest_amplitude(const Summary& constituent) {
  return value_of(member(constituent, "largest_amplitude"));
}

bool is_forced(const Summary& constituent) {
  return text_of(member(constituent, "forced")) == "yes";
}

std::string overview(const Run& run) {
  Table table{"Constituents", {"Name", "Forced", ">Period (h)", ">Largest amplitude (m)"}};
  for (const Summary& each : run["constituents"].children()) {
    table.rows.push_back({each.name(), text_of(member(each, "forced")),
                          fixed(value_of(member(each, "period")) / 3600, 4),
                          fixed(largest_amplitude(each), 3)});
  }
  return render(table);
}

std::string constants_at_probes(const Run& run, const std::string& name) {
  Table table{name + " at the probes", {"Probe", ">Amplitude (m)", ">Greenwich phase lag (°)"}};
  for (const Summary& probe : run["probes"].children()) {
    const Summary& constant = member(member(member(probe, "elevation"), "constituents"), name);
    table.rows.push_back({probe.name(), fixed(value_of(member(constant, "amplitude")), 3),
                          fixed(value_of(member(constant, "phase")), 1)});
  }
  return render(table);
}

std::string means_at_probes(const Run& run) {
  Table table{"Mean level at the probes", {">No.", "Probe", ">Level (m)"}};
  for (const Summary& probe : run["probes"].children()) {
    table.rows.push_back({std::to_string(table.rows.size() + 1), probe.name(),
                          fixed(value_of(member(member(probe, "elevation"), "mean")), 3)});
  }
  return render(table);
}

}  // namespace

std::string constituent_of(const Run& run, const Variable& variable) {
  const std::vector<std::string> words = split(variable.name, '_');
  return words.size() == 3 ? member(run["constituents"], words[1]).name() : "";
}

std::vector<std::string> leading_constituents(const Run& run) {
  constexpr std::size_t most_forced = 3;
  std::vector<const Summary*> all;
  for (const Summary& each : run["constituents"].children()) all.push_back(&each);
  std::stable_sort(all.begin(), all.end(), [](const Summary* a, const Summary* b) {
    return largest_amplitude(*a) > largest_amplitude(*b);
  });
  std::vector<std::string> names;
  for (const Summary* const each : all) {
    if (is_forced(*each) && names.size() < most_forced) names.push_back(each->name());
  }
  const auto compound = std::find_if_not(all.begin(), all.end(),
                                         [](const Summary* each) { return is_forced(*each); });
  if (compound != all.end()) names.push_back((*compound)->name());
  return names;
}

std::string constituent_tables(const Run& run) {
  std::string tables = overview(run) + means_at_probes(run);
  for (const std::string& name : leading_constituents(run))
    tables += constants_at_probes(run, name);
  return tables;
}

}  // namespace ampotis::detail::html
