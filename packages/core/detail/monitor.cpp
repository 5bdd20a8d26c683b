#include <algorithm>
#include <ampotis/core/detail/monitor.hpp>
#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/detail/summary.hpp>
#include <ampotis/core/detail/text.hpp>
#include <cmath>
#include <optional>
#include <ostream>

namespace ampotis::detail {
namespace {

/// Every stride-th of ever more values, and the last, in bounded memory.
class ThinnedSeries {
 public:
  struct Sample {
    double at, value;
  };

  void add(Sample sample) {
    if (count_ > 0 && (count_ - 1) % stride_ != 0) samples_.pop_back();
    if (samples_.size() == capacity && count_ % stride_ == 0) {
      for (std::size_t k = 0; k < capacity / 2; ++k) samples_[k] = samples_[2 * k];
      samples_.resize(capacity / 2);
      stride_ *= 2;
    }
    samples_.push_back(sample);
    ++count_;
  }

  [[nodiscard]] const std::vector<Sample>& samples() const { return samples_; }
  [[nodiscard]] long long count() const { return count_; }

  /// The time until `goal` at the pace of the later half, if that leads there.
  [[nodiscard]] std::optional<double> time_to(double goal) const {
    const Sample& now = samples_.back();
    const Sample& then = samples_[(samples_.size() - 1) / 2];
    const double time = (goal - now.value) / (now.value - then.value) * (now.at - then.at);
    return std::isfinite(time) && time >= 0 ? std::optional(time) : std::nullopt;
  }

 private:
  static constexpr std::size_t capacity = 200;

  std::vector<Sample> samples_;
  long long count_ = 0;
  long long stride_ = 1;
};

struct TracedSolve {
  std::string stage;
  ThinnedSeries residuals;
  long long work = 0;  ///< Its iterations, and those of the solves within it.
};

std::string duration(double seconds) {
  if (seconds < 100) return format("%.0f s", std::ceil(seconds));
  if (seconds < 6000) return format("%.0f min", seconds / 60);
  return seconds < 2e5 ? format("%.1f h", seconds / 3600) : format("%.0f days", seconds / 86400);
}

Monitor::State* listening = nullptr;

}  // namespace

struct Monitor::State {
  std::ostream* stream = nullptr;
  Style style = Style::plain_lines;
  double next_showing = 0;
  Stopwatch clock;
  std::size_t status_width = 0;

  ThinnedSeries fractions, log_residuals;
  double tolerance = 0;

  std::vector<TracedSolve> solves;
  long long solves_begun = 0;
  int depth = 0;

  [[nodiscard]] bool is_time_to_show() const {
    return stream != nullptr && clock.seconds() >= next_showing;
  }

  void show(const std::string& state, std::optional<double> left) {
    const double now = clock.seconds();
    const std::string text = concat("Progress: ", state, " after ", duration(now),
                                    left ? ", about " + duration(*left) + " left" : "");
    if (style == Style::plain_lines) {
      *stream << text << std::endl;
      next_showing = now + std::min(now, 600.0);
      return;
    }
    clear_status_line();
    *stream << text << std::flush;
    status_width = text.size();
    next_showing = now + 0.25;
  }

  // Of many solves, the first, the last and the hardest tell the most.
  void begin_solve(const char* method) {
    constexpr std::size_t most_solves = 12;
    if (solves.size() == most_solves) {
      solves.erase(std::min_element(solves.begin() + 1, solves.end(),
                                    [](const auto& a, const auto& b) { return a.work < b.work; }));
    }
    solves.push_back({++solves_begun == 1 ? method : concat(method, ", solve ", solves_begun), {}});
  }
};

void report_fraction(double done) {
  if (listening == nullptr) return;
  listening->fractions.add({listening->clock.seconds(), done});
  if (!listening->is_time_to_show()) return;
  listening->show(format("%.0f%% done", std::floor(100 * done)), listening->fractions.time_to(1));
}

void report_residual(double residual, double tolerance) {
  if (listening == nullptr || listening->fractions.count() > 0 || !(residual > tolerance)) return;
  ThinnedSeries& series = listening->log_residuals;
  const double value = std::log10(residual);
  const bool starts_anew = tolerance != listening->tolerance ||
                           (series.count() > 0 && value > series.samples().back().value + 1);
  if (starts_anew) series = {};
  listening->tolerance = tolerance;
  series.add({listening->clock.seconds(), value});
  if (!listening->is_time_to_show()) return;
  listening->show(format("residual %.1e (goal %.1e)", residual, tolerance),
                  series.time_to(std::log10(tolerance)));
}

Trace::Trace(const char* method) {
  if (listening != nullptr && listening->depth++ == 0) listening->begin_solve(method);
}

Trace::~Trace() {
  if (listening != nullptr) --listening->depth;
}

void Trace::add(double residual) const {
  if (listening == nullptr) return;
  TracedSolve& solve = listening->solves.back();
  ++solve.work;
  if (listening->depth > 1) return;
  solve.residuals.add({static_cast<double>(solve.residuals.count()), residual});
}

Monitor::Monitor(std::ostream* stream, Style style, double quiet_seconds)
    : state_(std::make_unique<State>()) {
  state_->stream = stream;
  state_->style = style;
  state_->next_showing = quiet_seconds;
  listening = state_.get();
}

Monitor::~Monitor() {
  clear_status_line();
  listening = nullptr;
}

void Monitor::write_history(Summary& summary, const char* remark) const {
  for (const TracedSolve& solve : state_->solves) {
    for (const ThinnedSeries::Sample& sample : solve.residuals.samples()) {
      Summary& record = summary["history"].append();
      record["stage"] = solve.stage + remark;
      record["iteration"] = static_cast<long long>(sample.at);
      record["residual"] = sample.value;
    }
  }
}

void Monitor::clear_status_line() {
  if (listening == nullptr || listening->status_width == 0) return;
  *listening->stream << '\r' << std::string(listening->status_width, ' ') << '\r' << std::flush;
  listening->status_width = 0;
}

}  // namespace ampotis::detail
