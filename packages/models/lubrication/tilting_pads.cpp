// At an angle a downstream of its pivot, a pad's film is bore + hollow cos(a) - wedge sin(a). The
// journal's position sets `hollow`. The centre of pressure moves downstream as `wedge` grows.
#include <ampotis/models/lubrication/few_unknowns.hpp>
#include <ampotis/models/lubrication/tilting_pads.hpp>

namespace ampotis::detail::lubrication {
namespace {

constexpr int most_tilting_steps = 60;
constexpr double moment_tolerance = 1e-9;  // Over the pivot's radius and the sum of the loads.
constexpr double settled_wedge = 1e-9;     // Over the one at which the pad touches.
constexpr double flat_share = 1e-6;        // Of the bore's clearance: no hollow to speak of.

/// One pad's search, within a bracket.
class PadSearch {
 public:
  PadSearch(const Arc& pad, Point shift, PadMemory& memory)
      : pad_(pad),
        memory_(memory),
        hollow_(pad.pivot_film(shift) - pad.bore_clearance),
        sideways_(pad.turning * cross(towards(pad.pivot), shift)),
        may_idle_(hollow_ > -flat_share * pad.bore_clearance) {
    const double touches_at = std::min(pad.after, std::acos(std::max(-hollow_ / bore(), -1.0)));
    high_ = touching_ = (bore() + hollow_ * std::cos(touches_at)) / std::sin(touches_at);
    wedge_ = (memory.idle ? PadMemory{}.share : memory.share) * touching_;
    // A hollow film presses behind the pad's middle, whatever the wedge.
    const bool pivot_is_behind = pad.before > pad.after * (1 + 1e-9);
    if (may_idle_ && (!pivot_is_behind || hollow_ >= memory.idle_from)) rest();
  }

  [[nodiscard]] double tilt() const { return wedge_ - sideways_; }
  [[nodiscard]] bool is_done() const { return idle_ || settled_; }
  [[nodiscard]] double load(const Thrust& thrust) const {
    return dot(thrust.journal, towards(pad_.pivot));
  }

  /// Newton's step for the centre of pressure, which unlike the moment has no root at zero load.
  void improve(const Thrust& thrust, const Thrust& slope_by_tilt) {
    if (idle_) return;
    const double centre = thrust.tilt / load(thrust);
    const double slope = (slope_by_tilt.tilt - centre * load(slope_by_tilt)) / load(thrust);
    if (may_idle_ && low_ == 0 && (!(load(thrust) > 0) || (centre > 0 && slope <= 0))) {
      return give_up();
    }
    (centre > 0 ? high_ : low_) = wedge_;
    double next = wedge_ - centre / slope;
    settled_ = std::fmin(std::abs(next - wedge_), high_ - low_) < settled_wedge * touching_;
    if (!settled_ && !(low_ < next && next < high_)) next = (low_ + high_) / 2;
    // A long step down might pass the only wedges that can carry a hollow film.
    wedge_ = std::clamp(next, may_idle_ ? 0.7 * wedge_ : 0, (wedge_ + touching_) / 2);
  }

  void remember() const {
    memory_.idle = idle_;
    if (!idle_) memory_.share = wedge_ / touching_;
  }

 private:
  [[nodiscard]] double bore() const { return pad_.bore_clearance; }

  /// Takes a wedge with which the film is nowhere thinner than at the leading edge.
  void rest() {
    constexpr double margin = 1e-3;
    idle_ = true;
    wedge_ = hollow_ * (std::cos(pad_.after) - std::cos(pad_.before)) /
                 (std::sin(pad_.after) + std::sin(pad_.before)) -
             margin * bore();
  }

  /// The load of an offset pad ends with a jump, round which the journal's search could cycle. So
  /// a pad that drops its load again stays idle wherever that too is a balance.
  void give_up() {
    memory_.drops += memory_.idle ? 0 : 1;
    memory_.idle_from = memory_.drops > 2 ? 0 : hollow_;
    rest();
  }

  const Arc& pad_;
  PadMemory& memory_;
  double hollow_, sideways_;
  bool may_idle_;
  double wedge_, touching_, low_ = 0, high_;
  bool idle_ = false, settled_ = false;
};

/// The moment on each pad = 0. No pad's film feels another's, so they share each solve.
class PadBalance final : public NewtonProblem {
 public:
  PadBalance(SteadyFilm& film, Point shift, std::vector<PadMemory>& memory)
      : film_(film), shift_(shift) {
    pads_.reserve(memory.size());
    for (const Arc& pad : film.mesh().pads) pads_.emplace_back(pad, shift, memory[pads_.size()]);
  }

  bool run() {
    std::vector<double> unknowns = tilts();
    const NewtonResult result =
        solve_for_few(*this, unknowns, {most_tilting_steps, LineSearch::full_step});
    if (result.stop != NewtonStop::converged) return false;
    for (const PadSearch& pad : pads_) pad.remember();
    return true;
  }

  void residual(const Vector& x, Vector& f) override {
    const bool solved = film_.solve({shift_, numbers_of(x)});
    thrusts_ = thrusts_of(film_.mesh(), film_.state().p);
    std::vector<double> moments(pads_.size());
    for (std::size_t k = 0; k < pads_.size(); ++k) moments[k] = solved ? thrusts_[k].tilt : NAN;
    assign(f, moments);
  }

  bool direction(const Vector& x, const Vector& /*f*/, Vector& step) override {
    const std::optional<Pair> change =
        film_.linearised(rough_reduction).displaced({{}, std::vector<double>(pads_.size(), 1.0)});
    if (!change) return false;
    const std::vector<Thrust> slopes = thrusts_of(film_.mesh(), change->p);
    for (std::size_t k = 0; k < pads_.size(); ++k) pads_[k].improve(thrusts_[k], slopes[k]);
    assign(step, tilts());
    combine(write_values(step), 1, read_values(step), -1, read_values(x));
    return true;
  }

  Verdict judge(const NewtonIterate& /*iterate*/) override {
    double total = 0;
    for (std::size_t k = 0; k < pads_.size(); ++k) total += pads_[k].load(thrusts_[k]);
    for (std::size_t k = 0; k < pads_.size(); ++k) {
      const bool balanced =
          pads_[k].load(thrusts_[k]) > 0 && std::abs(thrusts_[k].tilt) <= moment_tolerance * total;
      if (!balanced && !pads_[k].is_done()) return Verdict::go_on;
    }
    return Verdict::converged;
  }

 private:
  [[nodiscard]] std::vector<double> tilts() const {
    std::vector<double> values(pads_.size());
    for (std::size_t k = 0; k < pads_.size(); ++k) values[k] = pads_[k].tilt();
    return values;
  }

  SteadyFilm& film_;
  Point shift_;
  std::vector<PadSearch> pads_;
  std::vector<Thrust> thrusts_;
};

}  // namespace

bool settle_pads(SteadyFilm& film, Point shift, std::vector<PadMemory>& memory) {
  return PadBalance(film, shift, memory).run();
}

}  // namespace ampotis::detail::lubrication
