#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/lubrication/coefficients.hpp>
#include <ampotis/models/lubrication/flows.hpp>
#include <ampotis/models/lubrication/journal.hpp>
#include <ampotis/models/lubrication/results.hpp>
#include <ampotis/models/lubrication/tilting_pads.hpp>
#include <ampotis/models/lubrication/working_point.hpp>

namespace ampotis::detail::lubrication {
namespace {

constexpr double load_tolerance = 1e-7;  // Both relative.
constexpr double heat_tolerance = 1e-5;
constexpr double usual_warming = 15;  // In K.
constexpr int most_heat_balances = 30, most_overheatings = 3;

class SteadySupport final : public Support {
 public:
  explicit SteadySupport(SteadyFilm& film) : film_(film), pads_(film.mesh().pads.size()) {}

  std::optional<Point> force(Point position) override {
    if (!solve(position, {})) return std::nullopt;
    return journal_force(film_.mesh(), film_.state().p);
  }

  std::optional<PlaneMatrix> stiffness() override {
    LinearisedFilm linearised = film_.linearised(rough_reduction);
    return find_stiffness(linearised);
  }

  [[nodiscard]] double gap(Point position) const override { return gap_at(film_, position); }

  /// Returns the cause of any failure.
  std::string settle(const Duty& duty, std::optional<Point>& position, const Log& log) {
    if (!duty.load) {
      position = position.value_or(Point{});
      return solve(*position, log) ? "" : cause_of_failed_solve();
    }
    // Under no load, what rounding leaves of the supplies' own thrust must pass as a balance.
    const Mesh& mesh = film_.mesh();
    const double thrust = integral(mesh, mesh.lines.owned(film_.film_at({}).given_pressure));
    const Demand demand{*duty.load,
                        load_tolerance * std::max(magnitude(*duty.load), 1e-2 * thrust)};
    const Findings findings =
        find_balance(*this, position ? *position : first_guess(duty), demand, log);
    position = findings.balanced.position;
    tips = findings.balanced.tips;
    if (std::isnan(findings.balanced.unbalanced)) return cause_of_failed_solve();
    if (findings.balanced.found) return "";
    return explain_imbalance(film_.mesh(), duty.speed, *duty.load, findings);
  }

  bool tips = false;

 private:
  bool solve(Point position, const Log& log) {
    return pads_.empty() ? film_.solve({position}, log) : settle_pads(film_, position, pads_);
  }

  [[nodiscard]] std::string cause_of_failed_solve() const {
    if (!film_.report().converged) return film_.report().failure;
    return "the pads found no tilts at which their films balance; try a finer grid";
  }

  /// Half way to the wall, where a film that is linear about the centre is so no longer.
  [[nodiscard]] Point first_guess(const Duty& duty) const {
    const Point load = duty.load.value_or(Point{});
    if (magnitude(load) == 0) return {};
    const double attitude = pads_.empty() && duty.speed != 0 ? 50 * degree : 0;
    const double angle = angle_of(load) + std::copysign(attitude, duty.speed);
    return 0.5 * reach(*this, angle) * towards(angle);
  }

  SteadyFilm& film_;
  std::vector<PadMemory> pads_;
};

/// That at which the oil would carry its share of the present power loss away, in K.
double warming_of(const OilOptions& oil, const SteadyFilm& film) {
  Summary results;
  summarise_film(film.mesh(), film.film(), film.state(), {}, film.reference_flow(), results);
  const double heat = oil.heat_share * results.number("power_loss");
  const double flow = oil.flow.value_or(side_flow(film.mesh(), results));
  return heat > 0 ? heat / (oil.density * oil.specific_heat * flow) : 0;
}

/// Secants for log(warming caused / warming assumed) = 0, within a bracket. A warmer film loses
/// less power and leaks more, so there is one root.
class WarmingSearch {
 public:
  WarmingSearch(double first, double most) : most_(std::log(most)), now_(std::log(first)) {
    now_ = std::min(now_, most_);
  }

  [[nodiscard]] double warming() const { return std::exp(now_); }
  [[nodiscard]] bool is_hottest() const { return now_ == most_; }

  /// `miss` is that logarithm for the present warming, and may be infinite.
  void improve(double miss) {
    constexpr double longest_step = 1;
    (miss > 0 ? low_ : high_) = now_;
    const double secant = (miss - last_miss_) / (now_ - last_);
    const double slope = std::isfinite(secant) ? std::min(secant, -1.0) : -1.6;
    last_ = now_;
    last_miss_ = miss;
    now_ = std::min(now_ + std::clamp(-miss / slope, -longest_step, longest_step), most_);
    if (now_ <= low_ || now_ >= high_) now_ = (low_ + high_) / 2;
  }

 private:
  double most_, now_;
  double low_ = -HUGE_VAL, high_ = HUGE_VAL, last_ = NAN, last_miss_ = NAN;
};

void balance_heat(const OilOptions& options, SteadyFilm& film, SteadySupport& support,
                  const Duty& duty, WorkingPoint& point, const Log& log) {
  const Oil oil(options);
  const double supply = options.supply_temperature.value_or(0);
  WarmingSearch search(point.warming.value_or(usual_warming),
                       std::max(oil_temperatures.high - supply, heat_tolerance));
  int overheatings = 0;
  for (int round = 0; round < most_heat_balances; ++round) {
    const double warming = duty.speed == 0 ? 0 : search.warming();
    point.warming = warming;
    film.operate(duty.speed, oil.viscosity(supply + warming));
    point.failure = support.settle(duty, point.position, log);
    if (!point.failure.empty()) {
      point.failure.insert(0, format("with the oil at %.1f C, ", supply + warming));
      // A cooler film may yet carry the load.
      if (++overheatings == most_overheatings) return;
      search.improve(-HUGE_VAL);
      continue;
    }
    const double caused = warming_of(options, film);
    log.line(format("oil at %.3f C warms to %.3f C", supply + warming, supply + caused));
    if (std::abs(caused - warming) <= heat_tolerance * warming) return;
    if (caused > warming && search.is_hottest()) {
      point.failure = concat("the oil would be hotter than ", oil_temperatures.high,
                             " C, since too little flows to carry the heat away; raise the supply "
                             "pressure or the clearance, or give Oil/Flow");
      return;
    }
    search.improve(std::log(caused / warming));
  }
  if (point.failure.empty()) point.failure = "the heat balance did not settle";
}

}  // namespace

double gap_at(const SteadyFilm& film, Point position) {
  const Mesh& mesh = film.mesh();
  if (mesh.pads.empty()) return find_thinnest(mesh, film.film_at({position})).thickness;
  double least = HUGE_VAL;
  for (const Arc& pad : mesh.pads) least = std::min(least, pad.pivot_film(position));
  return least;
}

WorkingPoint find_working_point(const Options& options, SteadyFilm& film, const Duty& duty,
                                const WorkingPoint& guess, Log& log) {
  WorkingPoint point{guess.position, guess.warming};
  SteadySupport support(film);
  if (options.oil.supply_temperature) {
    balance_heat(options.oil, film, support, duty, point, log);
  } else {
    film.operate(duty.speed, std::nullopt);
    point.failure = support.settle(duty, point.position, log);
  }
  if (point.failure.empty() && support.tips) {
    log.warn("the only position found that carries the load is statically unstable");
  }
  return point;
}

}  // namespace ampotis::detail::lubrication
