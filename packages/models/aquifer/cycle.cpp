// The state is the thickness at t = 0. BDF2 is taken for the flows alone, so that sources enter
// exactly: a step's flows are a third of those of the step before and two thirds of those at its
// end. The state then has a second half, the rise that the flows caused in the step before.
#include <ampotis/models/aquifer/cycle.hpp>
#include <ampotis/models/aquifer/output.hpp>
#include <ampotis/models/aquifer/slow_flow.hpp>
#include <ampotis/models/aquifer/yearly_balance.hpp>
#include <ampotis/models/common/periodic_cycle.hpp>
#include <ampotis/models/common/periodic_series.hpp>

namespace ampotis::detail::aquifer {
namespace {

constexpr double remembered_share = 1.0 / 3;

void find_rise_by_flows(const Ground& ground, const Step& step, const ConstValues& before,
                        const ConstValues& after, const Values& rise) {
  const ConstValues porosity = ground.porosity, asked = step.asked, shortfall = step.shortfall;
  for_each(
      "rise by the flows", ground.mesh.size(), KOKKOS_LAMBDA(Index i) {
        rise(i) = after(i) - before(i) - (asked(i) + shortfall(i)) / porosity(i);
      });
}

class YearlyCycle final : public PeriodicCycle {
 public:
  YearlyCycle(const Ground& ground, Stepper& stepper, const Vector& guess, Context& context)
      : PeriodicCycle(ground.options.time, context),
        ground_(ground),
        cells_(ground.mesh.size()),
        stepper_(stepper),
        guess_(guess),
        ponds_(ground),
        thickness_(make_vector(ground.mesh.map())),
        rise_(zeros<double>("rise by the flows", time_.second_order() ? cells_ : 0)),
        record_(ground),
        budget_(ground.options) {
    for (int level = 0; level < time_.count(); ++level) {
      levels_.push_back(uninitialised<double>("thickness at a level", cells_));
    }
  }

  SolveReport solve(FieldWriter& fields) {
    const std::optional<Unbalanced> unbalanced =
        find_unbalanced_part(ground_, ponds_.parts(), guess_);
    const bool hopeless = unbalanced && unbalanced->rules_out_repeating;
    PeriodMapOptions options = ground_.options.periodic;
    if (hopeless) options.maximum_periods = 1;  // For results that show the drift.
    const auto state =
        make_vector(make_map(context_.comm, cells_ + static_cast<Index>(rise_.size())));
    Kokkos::deep_copy(thickness_in(*state), read_values(guess_));
    SolveReport report = find(*state, options);

    const std::string dry =
        report.converged ? stepper_.dry_wells(budget_, "before the aquifer repeats") : "";
    if (hopeless || (unbalanced && !dry.empty())) {
      report.failure = "there is no periodic state: " + unbalanced->description +
                       ". Balance the rates, or add a Level boundary";
    } else if (!dry.empty()) {
      report.failure = "there is no periodic state: " + dry;
    } else if (!report.converged && ground_.options.face_thickness == FaceThickness::mean) {
      report.failure += ". On steep ground the Mean Face Thickness may never repeat; try Upwind";
    } else if (unbalanced && report.converged) {
      context_.log.warn(unbalanced->description + "; it dries until its sinks fall short by that");
    }
    report.converged = report.failure.empty();
    write_results(fields);
    return report;
  }

  void project(const Vector& /*reached*/, Vector& state) override {
    Kokkos::deep_copy(write_values(*thickness_), thickness_in(state));
    ponds_.clip(*thickness_);
    Kokkos::deep_copy(thickness_in(state), read_values(*thickness_));
  }

  bool correct(const Vector& start, Vector& end) override {
    const Timers::Scope scope(context_.timers, "slow flow");
    if (!slow_flow_) slow_flow_.emplace(ground_, ponds_, guess_);
    return slow_flow_->correct(record_, thickness_in(start), thickness_in(end));
  }

 private:
  [[nodiscard]] Values thickness_in(Vector& state) const {
    return slice(write_values(state), 0, cells_);
  }
  [[nodiscard]] ConstValues thickness_in(const Vector& state) const {
    return slice(read_values(state), 0, cells_);
  }

  void begin_period(const Vector& start) override {
    Kokkos::deep_copy(write_values(*thickness_), thickness_in(start));
    if (time_.second_order()) Kokkos::deep_copy(rise_, slice(read_values(start), cells_, cells_));
    record_.clear();
    budget_ = Budget(ground_.options);
    volumes_ = {ground_.volume(*thickness_)};
  }

  SolveReport take_step(int level) override {
    const Values& before = levels_[level];
    Kokkos::deep_copy(before, read_values(*thickness_));
    if (time_.second_order()) {
      combine(write_values(*thickness_), 1, before, remembered_share, rise_);
      ponds_.clip(*thickness_);
    }
    const Step step = stepper_.advance_throttled(*thickness_, time_.span(level), flow_share());
    if (!step.report.converged) return step.report;
    if (time_.second_order()) {
      find_rise_by_flows(ground_, step, before, read_values(*thickness_), rise_);
    }
    record_.add(ground_, stepper_.forcing(), step, before, *thickness_);
    budget_ += step.budget;
    volumes_.push_back(step.volume);
    return step.report;
  }

  void end_period(Vector& end) override {
    Kokkos::deep_copy(thickness_in(end), read_values(*thickness_));
    if (time_.second_order()) Kokkos::deep_copy(slice(write_values(end), cells_, cells_), rise_);
    // Over a period that repeats, the steps' memories add up to the rest of their flows.
    for (std::size_t b = 0; b < budget_.boundaries.size(); ++b) {
      if (ground_.options.boundaries[b].level.given()) budget_.boundaries[b] /= flow_share();
    }
    budget_.storage_change = volumes_.back() - volumes_.front();
    volumes_.pop_back();
  }

  void store(const Vector& start, StateWriter& state) const override {
    store_fields(ground_, thickness_in(start), state);
  }

  [[nodiscard]] double flow_share() const {
    return time_.second_order() ? 1 - remembered_share : 1;
  }

  void write_results(FieldWriter& fields) {
    if (!complete())
      return save_fields(ground_, levels_[0], fields, Axis::time, fields.add_time(0));
    write_levels(ground_, levels_, context_, fields);
    Summary& results = context_.summary["results"];
    results["volume"] = volumes_.front();
    summarise_series(volumes_, results["cycle"]["volume"], Extremes::sampled);
    write_budget(ground_.options, budget_, 1, *std::max_element(volumes_.begin(), volumes_.end()),
                 context_);
  }

  const Ground& ground_;
  Index cells_;
  Stepper& stepper_;
  const Vector& guess_;
  Ponds ponds_;
  std::optional<SlowFlow> slow_flow_;
  Teuchos::RCP<Vector> thickness_;
  Values rise_;

  // The last period.
  std::vector<Values> levels_;
  std::vector<double> volumes_;
  PeriodRecord record_;
  Budget budget_;
};

}  // namespace

SolveReport solve_cycle(const Ground& ground, Stepper& stepper, const Vector& thickness,
                        Context& context, FieldWriter& fields) {
  return YearlyCycle(ground, stepper, thickness, context).solve(fields);
}

}  // namespace ampotis::detail::aquifer
