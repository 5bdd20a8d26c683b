// The steps, and what is kept of them: TDIS, OC and OBS.
#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/modflow/packages.hpp>
#include <climits>

namespace ampotis::detail::modflow {
namespace {

std::optional<double> read_time_unit(InputFile& file) {
  const std::map<std::string, double> units{
      {"SECONDS", 1}, {"MINUTES", 60}, {"HOURS", 3600}, {"DAYS", 86400}, {"YEARS", 365.25 * 86400}};
  std::optional<double> seconds;
  file.for_each_line([&](const InputFile& line) {
    if (!line.is_one_of("TIME_UNITS START_DATE_TIME")) line.refuse_unsupported(line.key());
    if (line.key() != "TIME_UNITS" || line.key(1) == "UNKNOWN" || line.key(1) == "UNDEFINED")
      return;
    if (units.count(line.key(1)) == 0)
      line.refuse("TIME_UNITS must be SECONDS, MINUTES, HOURS, DAYS, YEARS or UNKNOWN");
    seconds = units.at(line.key(1));
  });
  return seconds;
}

void add_period(const InputFile& line, int period, LayeredAquifer& aquifer) {
  const double length = line.number(0) * aquifer.seconds, growth = line.number(2);
  const int count = line.integer(1, 1, INT_MAX);
  if (length < 0 || growth <= 0) line.refuse("PERLEN must not be negative, and TSMULT be positive");
  require_memory(1000.0 * (count + static_cast<double>(aquifer.steps.size())), "");
  const double first = aquifer.steps.empty() ? 0 : aquifer.steps.back().end;
  const auto after = [&](int steps) {
    return first + length * (growth == 1
                                 ? 1.0 * steps / count
                                 : (std::pow(growth, steps) - 1) / (std::pow(growth, count) - 1));
  };
  if (!std::isfinite(after(count))) line.refuse("TSMULT is too large for so many steps");
  for (int k = 0; k < count; ++k)
    aquifer.steps.push_back({period, k, first, after(k), after(k + 1), true, false});
}

using SaveRule = std::function<bool(int number, bool last)>;

SaveRule read_save_rule(const InputFile& line) {
  const std::string when = line.key(2);
  if (when == "ALL") return [](int, bool) { return true; };
  if (when == "FIRST") return [](int number, bool) { return number == 1; };
  if (when == "LAST") return [](int, bool last) { return last; };
  if (when == "FREQUENCY") {
    return [every = line.integer(3, 1, INT_MAX)](int number, bool) { return number % every == 0; };
  }
  if (when != "STEPS") line.refuse("SAVE HEAD takes ALL, FIRST, LAST, FREQUENCY or STEPS");
  std::vector<int> chosen;
  for (std::size_t k = 3; k < line.size(); ++k) chosen.push_back(line.integer(k, 0, INT_MAX));
  return
      [chosen](int number, bool) { return std::count(chosen.begin(), chosen.end(), number) > 0; };
}

}  // namespace

int read_period(const InputFile& file, int last) {
  if (file.key(1) != "PERIOD") file.refuse_unsupported("the block " + file.key(1));
  const int period = file.integer(2, 1, INT_MAX) - 1;
  if (period <= last) file.refuse("the periods must increase");
  return period;
}

void read_tdis(InputFile& file, LayeredAquifer& aquifer, Log& log) {
  std::optional<double> seconds;
  int periods = 0, read = 0;
  while (const auto block = file.next_block()) {
    if (block == "OPTIONS" && read == 0) {
      seconds = read_time_unit(file);
      aquifer.seconds = seconds.value_or(1);
    } else if (block == "DIMENSIONS") {
      file.for_each_line([&](const InputFile& line) { periods = line.integer(1, 1, INT_MAX); });
    } else if (block == "PERIODDATA") {
      file.for_each_line([&](const InputFile& line) {
        if (read < periods) add_period(line, read++, aquifer);
      });
    } else {
      file.refuse("TDIS has the blocks OPTIONS, DIMENSIONS and PERIODDATA, in that order");
    }
  }
  if (read == 0 || read < periods)
    file.refuse(concat("NPER is ", periods, ", and PERIODDATA gives ", read, " periods"));
  if (!seconds) log.warn("TDIS states no TIME_UNITS, so its times are taken for seconds");
}

void read_oc(InputFile& file, LayeredAquifer& aquifer) {
  std::map<int, std::vector<SaveRule>> rules{{0, {}}};
  int period = -1;
  while (const auto block = file.next_block()) {
    if (block == "OPTIONS") {
      file.skip_block();
      continue;
    }
    period = read_period(file, period);
    std::vector<SaveRule>& own = rules[period];
    file.for_each_line([&](const InputFile& line) {
      if (line.key() == "SAVE" && line.key(1) == "HEAD") own.push_back(read_save_rule(line));
    });
  }
  std::vector<FlowStep>& steps = aquifer.steps;
  for (std::size_t k = 0; k < steps.size(); ++k) {
    const bool last = k + 1 == steps.size() || steps[k + 1].number == 0;
    for (const SaveRule& rule : *in_force(rules, steps[k].period))
      steps[k].saved = steps[k].saved || rule(steps[k].number + 1, last);
  }
}

void read_obs(InputFile& file, LayeredAquifer& aquifer, Log& log) {
  int others = 0;
  while (const auto block = file.next_block()) {
    file.for_each_line([&](const InputFile& line) {
      if (block != "CONTINUOUS") return;
      if (line.key(1) == "HEAD") {
        aquifer.observed_cells.push_back({line.word(0), read_cell(line, 2, aquifer)});
      } else {
        ++others;
      }
    });
  }
  if (others > 0) log.warn(concat("left out ", others, " of OBS6, which are not of the type HEAD"));
}

}  // namespace ampotis::detail::modflow
