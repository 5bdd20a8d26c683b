#include <Tpetra_Vector.hpp>
#include <ampotis/core/detail/matrices.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/spacetime/detail/periodic_solver.hpp>
#include <ampotis/spacetime/detail/user_jacobians.hpp>
#include <ampotis/spacetime/periodic.hpp>

namespace ampotis {
namespace detail {
namespace {

/// A user's problem, level by level. Continuation fades out what the first guess leaves over.
class UserSystem final : public PeriodicSystem {
 public:
  UserSystem(PeriodicProblem& problem, const Teuchos::RCP<const Map>& map,
             const SpaceTimeLayout& layout, const Values& guess)
      : problem_(problem),
        layout_(layout),
        guess_(guess),
        in_(make_vector(map)),
        out_(make_vector(map)),
        mass_(to_device("mass", std::vector<double>(layout.width(), 1.0))),
        jacobians_(layout.levels().count) {}

  [[nodiscard]] const SpaceTimeLayout& layout() const override { return layout_; }
  [[nodiscard]] ConstValues mass() const override { return mass_; }

  void add_residual(const ConstValues& x, const Values& f) override {
    const auto evaluate = [&](int k) { problem_.residual(layout_.levels().time(k), *in_, *out_); };
    add_by_levels(x, 1, f, evaluate);
    if (strength_ < 1) add_by_levels(guess_, strength_ - 1, f, evaluate);
  }

  void linearise(const ConstValues& x) override {
    for (int k = 0; k < layout_.levels().count; ++k) {
      Kokkos::deep_copy(write_values(*in_), level(x, k));
      jacobians_[k] = checked_jacobian(problem_.jacobian(layout_.levels().time(k), *in_), *in_);
    }
  }

  void add_jacobian(const ConstValues& direction, const Values& y) override {
    add_by_levels(direction, 1, y, [&](int k) { multiply(*jacobians_[k], *in_, *out_); });
  }

  std::unique_ptr<ModeSolverFactory> average_jacobian() override {
    JacobianMean mean(in_->getMap(), layout_.ranks().all);
    for (const Teuchos::RCP<Matrix>& jacobian : jacobians_) mean.add(jacobian);
    return mean.solvers(layout_.levels().frequency());
  }

  void start(double strength, const Values& x) override {
    strength_ = strength;
    Kokkos::deep_copy(x, guess_);
  }
  void continue_to(double strength, double /*from*/, const Values& /*x*/) override {
    strength_ = strength;
  }

  [[nodiscard]] std::string advice() const override {
    return "Check the Jacobian against the residual, and try more levels or a better first guess.";
  }

 private:
  template <class T>
  [[nodiscard]] Array<T> level(const Array<T>& x, int k) const {
    return slice(x, Index{k} * layout_.width(), layout_.width());
  }

  void add_by_levels(const ConstValues& x, double factor, const Values& y,
                     const std::function<void(int)>& in_to_out) {
    for (int k = 0; k < layout_.levels().count; ++k) {
      Kokkos::deep_copy(write_values(*in_), level(x, k));
      Kokkos::deep_copy(write_values(*out_), 0.0);
      in_to_out(k);
      combine(level(y, k), 1, level(y, k), factor, read_values(*out_));
    }
  }

  PeriodicProblem& problem_;
  const SpaceTimeLayout& layout_;
  Values guess_;
  Teuchos::RCP<Vector> in_, out_;
  Values mass_;
  std::vector<Teuchos::RCP<Matrix>> jacobians_;
  double strength_ = 1;
};

}  // namespace
}  // namespace detail

SolveReport solve_periodic(PeriodicProblem& problem, Tpetra::MultiVector<double>& levels,
                           const PeriodicOptions& options) {
  using namespace detail;
  const int count = static_cast<int>(levels.getNumVectors());
  if (count < 3)
    throw InputError("levels", "needs at least 3 columns, but has " + std::to_string(count));
  if (!(options.period > 0) || std::isinf(options.period))
    throw InputError("period", "must be positive and finite");
  if (!(options.tolerance > 0)) throw InputError("tolerance", "must be positive");
  // A communicator of its own keeps the solver's messages apart from the caller's.
  const Communicator comm = communicator_of(*levels.getMap()).split(0);
  const int width = static_cast<int>(levels.getLocalLength());
  const SpaceTimeLayout layout(RankGrid(comm, 1), {options.period, count, options.scheme}, width);
  const Values guess = uninitialised<double>("first guess", layout.size());
  for (int k = 0; k < count; ++k)
    Kokkos::deep_copy(slice(guess, Index{k} * width, width), read_values(*levels.getVector(k)));

  UserSystem system(problem, levels.getMap(), layout, guess);
  PeriodicSettings settings;
  settings.tolerance = options.tolerance;
  settings.maximum_iterations = options.maximum_iterations;
  const Log log(comm.is_root() ? options.progress : nullptr, nullptr);
  Timers timers;
  PeriodicSolver solver(system, settings, log, timers);
  SolveReport report = solver.solve();
  for (int k = 0; k < count; ++k)
    Kokkos::deep_copy(write_values(*levels.getVectorNonConst(k)),
                      slice(solver.state(), Index{k} * width, width));
  return report;
}

}  // namespace ampotis
