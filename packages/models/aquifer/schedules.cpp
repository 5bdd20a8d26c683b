#include <ampotis/core/detail/table.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/aquifer/schedules.hpp>

namespace ampotis::detail::aquifer {
namespace {

class TabledRate final : public FieldSource {
 public:
  TabledRate(std::vector<double> times, std::vector<double> values)
      : times_(std::move(times)), values_(std::move(values)) {}

  void sample(const Lattice& points, double time, double* values) const override {
    const auto after = std::upper_bound(times_.begin() + 1, times_.end(), time);
    std::fill_n(values, points.size(), values_[after - times_.begin() - 1]);
  }
  [[nodiscard]] bool varies_in_time() const override { return times_.size() > 1; }
  [[nodiscard]] bool varies_in_space() const override { return false; }

 private:
  std::vector<double> times_, values_;
};

using OfTime = std::function<double(double)>;

int looks_within(TimeSpan span) {
  constexpr double hour = 3600, fewest = 16, most = 1e5;
  return static_cast<int>(std::clamp(std::ceil(span.length() / hour), fewest, most));
}

/// Halving keeps nearly all of a jump in one half, and only half of a slope.
std::optional<double> find_jump(const OfTime& rate, TimeSpan span, double first, double last) {
  for (int halvings = 0; halvings < 36; ++halvings) {
    const double middle = (span.begin + span.end) / 2, value = rate(middle);
    const double early = std::abs(value - first), late = std::abs(last - value);
    if (std::max(early, late) <= 0.75 * (early + late)) return std::nullopt;
    (early > late ? span.end : span.begin) = middle;
    (early > late ? last : first) = value;
  }
  return (span.begin + span.end) / 2;
}

/// The ends of the pieces without a jump, from the span's beginning on.
std::vector<double> smooth_pieces(const OfTime& rate, TimeSpan span) {
  // A formula need not have a value at the very ends, and a jump there does not count.
  const TimeSpan inner{span.begin + 1e-12 * span.length(), span.end - 1e-12 * span.length()};
  const int looks = looks_within(span);
  std::vector<double> ends{span.begin};
  double from = inner.begin, first = rate(from);
  for (int k = 1; k <= looks; ++k) {
    const double to = inner.begin + inner.length() * k / looks, last = rate(to);
    if (first != last) {
      if (const auto jump = find_jump(rate, {from, to}, first, last)) ends.push_back(*jump);
    }
    from = to;
    first = last;
  }
  ends.push_back(span.end);
  return ends;
}

/// Calls `visit(time, seconds)` for the Gauss points of equal panels.
template <class Visit>
void for_gauss_points(TimeSpan span, int panels, const Visit& visit) {
  const double width = span.length() / panels;
  for (int k = 0; k < panels; ++k) {
    const TimeSpan panel{span.begin + k * width, span.begin + (k + 1) * width};
    for (const double time : panel.gauss_points()) visit(time, width / 2);
  }
}

double integral_of(const OfTime& rate, TimeSpan span, int panels) {
  double sum = 0;
  for_gauss_points(span, panels, [&](double time, double weight) { sum += weight * rate(time); });
  return sum;
}

double tabled_mean(const Field& rate, const std::vector<double>& switches, TimeSpan span) {
  double sum = 0;
  auto next = std::upper_bound(switches.begin(), switches.end(), span.begin);
  for (double from = span.begin; from < span.end; ++next) {
    const bool is_last = next == switches.end() || *next >= span.end;
    const double to = is_last ? span.end : *next;
    sum += (to - from) * rate.at({}, (from + to) / 2);
    if (is_last) break;
    from = to;
  }
  return sum / span.length();
}

double formula_mean(const OfTime& rate, TimeSpan span) {
  const std::vector<double> ends = smooth_pieces(rate, span);
  double sum = 0;
  for (std::size_t k = 1; k < ends.size(); ++k) {
    const TimeSpan piece{ends[k - 1], ends[k]};
    sum += integral_of(rate, piece, looks_within(piece) / 2);
  }
  return sum / span.length();
}

}  // namespace

void read_schedule(const std::string& file, const std::vector<std::string>& titles,
                   const std::string& unit, const std::string& entry, const AquiferFiles& files,
                   Field& rate, SwitchTimes& switches) {
  try {
    const Table table = files.timed_table(file);
    const std::vector<double> times = files.elapsed_seconds(table);
    const std::optional<std::size_t> column = table.find(titles);
    if (times.empty() || !column)
      throw InputError("", table.file + ": needs a column time, and one of " + join(titles, ", "));
    if (times[0] > 0) table.refuse(table.rows[0], "the first time must be 0 or earlier");
    for (std::size_t k = 1; k < times.size(); ++k) {
      if (times[k] <= times[k - 1]) table.refuse(table.rows[k], "the times must increase");
    }
    rate = Field(std::make_shared<TabledRate>(times, files.column_in(table, *column, unit)));
    rate.set_entry(entry);
    switches[entry] = times;
  } catch (const InputError& error) {
    throw InputError(entry, error.cause());
  }
}

double MeanRates::at(const Field& rate, Point point, TimeSpan span) {
  if (!rate.varies_in_time() || span.length() == 0) return rate.at(point, span.end);
  if (switches_.count(rate.entry()) > 0) return tabled_mean(rate, switches_.at(rate.entry()), span);
  if (!rate.varies_in_space()) point = {};
  constexpr std::size_t most_known = 50000;
  if (known_.size() > most_known) known_.clear();
  const auto [mean, is_new] =
      known_.try_emplace({rate.entry(), point.x, point.y, span.begin, span.end});
  if (is_new) mean->second = formula_mean([&](double time) { return rate.at(point, time); }, span);
  return mean->second;
}

std::vector<double> MeanRates::over(const Field& rate, const Sample& sample, const Lattice& extent,
                                    TimeSpan span) {
  if (!rate.varies_in_time() || span.length() == 0) return sample(rate, span.end);
  if (!rate.varies_in_space()) return sample(at(rate, {}, span), 0);
  std::vector<double> mean;
  const auto add = [&](const std::vector<double>& values, double weight) {
    mean.resize(values.size(), 0);
    for (std::size_t i = 0; i < values.size(); ++i) mean[i] += weight * values[i];
  };
  const std::vector<SeparateTerm> terms = rate.separated();
  for (const SeparateTerm& term : terms) {
    add(sample(term.shape, 0),
        formula_mean([&](double time) { return term.factor.at({}, time); }, span));
  }
  if (!terms.empty()) return mean;

  const int nx = std::min(extent.nx, 8), ny = std::min(extent.ny, 8);
  const int skip_x = extent.nx / nx, skip_y = extent.ny / ny;
  const Lattice few{
      extent.x(skip_x / 2), extent.y(skip_y / 2), skip_x * extent.dx, skip_y * extent.dy, nx, ny};
  std::vector<double> values(few.size());
  const OfTime total = [&](double time) {
    rate.sample_unchecked(few, time, values.data());
    double sum = 0, weight = 1;  // Unequal weights keep changes at two places from cancelling.
    for (const double value : values) sum += std::isfinite(value) ? (weight += 0.01) * value : 0;
    return sum;
  };
  const std::vector<double> ends = smooth_pieces(total, span);
  for (std::size_t k = 1; k < ends.size(); ++k) {
    const TimeSpan piece{ends[k - 1], ends[k]};
    const int most = looks_within(piece) / 2;
    const double exact = integral_of(total, piece, most);
    int panels = 1;
    while (panels < most &&
           std::abs(integral_of(total, piece, panels) - exact) > 1e-5 * std::abs(exact))
      panels *= 2;
    for_gauss_points(piece, panels, [&](double time, double seconds) {
      add(sample(rate, time), seconds / span.length());
    });
  }
  return mean;
}

}  // namespace ampotis::detail::aquifer
