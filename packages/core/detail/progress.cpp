#include <algorithm>
#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/core/detail/monitor.hpp>
#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ostream>

namespace ampotis::detail {

void Log::line(const std::string& text) const {
  if (lines_ == nullptr) return;
  Monitor::clear_status_line();
  *lines_ << text << std::endl;
}

void Log::warn(const std::string& text) {
  warnings_.push_back(text);
  if (warning_lines_ == nullptr) return;
  Monitor::clear_status_line();
  *warning_lines_ << "warning: " + text << std::endl;
}

Timers::Scope::Scope(Timers& timers, const char* name) : timers_(timers), outer_(timers.running_) {
  std::vector<Entry>& entries = timers.entries_;
  auto found = std::find_if(entries.begin(), entries.end(),
                            [&](const Entry& entry) { return entry.name == name; });
  if (found == entries.end()) found = entries.insert(found, Entry{name});
  ++found->calls;
  timers.switch_to(static_cast<int>(found - entries.begin()));
}

Timers::Scope::~Scope() { timers_.switch_to(outer_); }

void Timers::switch_to(int entry) {
  ExecutionSpace().fence();
  if (running_ >= 0) entries_[running_].seconds += since_switch_.seconds();
  running_ = entry;
  since_switch_ = Stopwatch();
}

double Timers::seconds(const std::string& name) const {
  for (const Entry& entry : entries_) {
    if (entry.name == name) return entry.seconds;
  }
  return 0;
}

std::string Timers::table() const {
  double total = 0;
  for (const Entry& entry : entries_) total += entry.seconds;
  std::string text = format("%-28s %10s %6s %9s", "Timer", "seconds", "share", "calls");
  for (const Entry& entry : entries_) {
    text += format("\n%-28s %10.3f %5.0f%% %9lld", entry.name.c_str(), entry.seconds,
                   100 * entry.seconds / total, entry.calls);
  }
  return text + format("\n%-28s %10.3f", "total", total);
}

}  // namespace ampotis::detail
