#include <Tpetra_Vector.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/spacetime/detail/lines/harmonic_balance.hpp>
#include <ampotis/spacetime/detail/lines/line_transform.hpp>
#include <ampotis/spacetime/detail/user_jacobians.hpp>
#include <ampotis/spacetime/quasi_periodic.hpp>

namespace ampotis {
namespace detail {
namespace {

/// A user's problem, sample by sample.
class UserLines final : public LineSystem<double> {
 public:
  UserLines(QuasiPeriodicProblem& problem, const Teuchos::RCP<const Map>& map,
            const std::vector<double>& frequencies)
      : problem_(problem),
        // A communicator of its own keeps the solver's messages apart from the caller's.
        comm_(communicator_of(*map).split(0)),
        in_(make_vector(map)),
        out_(make_vector(map)),
        width_(static_cast<int>(in_->getLocalLength())),
        mass_(to_device("mass", std::vector<double>(width_, 1.0))),
        angles_(frequencies.size()),
        slowest_(*std::min_element(frequencies.begin(), frequencies.end())) {
    std::vector<SamplePlace> places(width_);
    for (int row = 0; row < width_; ++row) places[row] = {row, row};
    places_ = to_device("places", places);
  }

  [[nodiscard]] const Communicator& comm() const override { return comm_; }
  [[nodiscard]] ConstValues mass() const override { return mass_; }

  void set_lines(const LineSet& lines) override {
    lines_ = lines;
    transform_.emplace(lines);
    samples_ = uninitialised<double>("samples", Index{width_} * lines.samples);
  }

  void find_terms(const TrialState<double>& x, double* f) override {
    for_samples(x, [&](const Values& sample) {
      Kokkos::deep_copy(write_values(*out_), 0.0);
      problem_.residual(angles_, *in_, *out_);
      Kokkos::deep_copy(sample, read_values(*out_));
    });
    transform_->take_lines({samples_.data(), width_}, places_, f);
  }

  MeanJacobian average_jacobian(const double* x) override {
    JacobianMean mean(in_->getMap(), comm_);
    for_samples({x}, [&](const Values& /*sample*/) {
      mean.add(checked_jacobian(problem_.jacobian(angles_, *in_), *in_));
    });
    return {mean.solvers(slowest_), slowest_ / 2};
  }

 private:
  void for_samples(const TrialState<double>& x, const std::function<void(const Values&)>& visit) {
    transform_->to_samples(x, places_, {samples_.data(), width_});
    for (int j = 0; j < lines_.samples; ++j) {
      for (std::size_t d = 0; d < angles_.size(); ++d)
        angles_[d] = std::remainder(j * lines_.step[d], 2 * pi);
      const Values sample = slice(samples_, Index{j} * width_, width_);
      Kokkos::deep_copy(write_values(*in_), sample);
      visit(sample);
    }
  }

  QuasiPeriodicProblem& problem_;
  Communicator comm_;
  Teuchos::RCP<Vector> in_, out_;
  int width_;
  Values mass_, samples_;
  std::vector<double> angles_;
  double slowest_;
  Array<SamplePlace> places_;
  LineSet lines_;
  std::optional<LineTransform> transform_;
};

bool is_among(const std::vector<WeighedLine>& lines, const Line& line) {
  return std::any_of(lines.begin(), lines.end(), [&](const WeighedLine& other) {
    return other.line == line || other.line == opposite(line);
  });
}

std::vector<WeighedLine> checked_lines(const QuasiPeriodicOptions& options) {
  const std::size_t angles = options.frequencies.size();
  if (angles < 1 || angles > most_angles)
    throw InputError("frequencies", concat("needs one to six, but has ", angles));
  for (const double frequency : options.frequencies) {
    if (!(frequency > 0) || std::isinf(frequency))
      throw InputError("frequencies", "must be positive and finite");
  }
  std::vector<WeighedLine> lines;
  for (const std::vector<int>& indices : options.lines) {
    const auto refuse = [&](const char* cause) {
      throw InputError("lines", concat("line ", lines.size(), ' ', cause));
    };
    if (indices.size() != angles) refuse("needs one integer for each frequency");
    Line line{};
    for (std::size_t d = 0; d < angles; ++d) {
      line[d] = indices[d];
      if (line[d] < -largest_line_index || line[d] > largest_line_index)
        refuse("has an integer beyond -12 to 12");
    }
    if (is_among(lines, line)) refuse("is an earlier one, or its opposite");
    lines.push_back({line, 1});
  }
  if (!is_among(lines, {})) throw InputError("lines", "must include the mean, which is all zeros");
  return lines;
}

// What is left out is taken to fade with its degree, counted in the angles and in the given lines.
LineSet lattice_for(std::vector<WeighedLine> lines, const std::vector<double>& frequencies) {
  const int count = static_cast<int>(lines.size());
  const auto degree = [](const WeighedLine& each) {
    int sum = 0;
    for (const int index : each.line) sum += std::abs(index);
    return sum;
  };
  std::stable_sort(lines.begin(), lines.end(), [&](const WeighedLine& a, const WeighedLine& b) {
    return degree(a) < degree(b);
  });
  std::vector<WeighedLine> seeds(lines.begin() + 1, lines.end());
  Angles speeds{};
  for (std::size_t d = 0; d < frequencies.size(); ++d) {
    speeds[d] = frequencies[d];
    seeds.push_back({{}, 1});
    seeds.back().line[d] = 1;
  }
  for (WeighedLine& seed : seeds) seed.power = std::pow(0.1, degree(seed));
  const std::vector<WeighedLine> given = lines;
  const auto share = [](int n) { return std::pow(0.1, n); };
  for (const WeighedLine& mixed : mix_lines(seeds, share, 12 * lines.size())) {
    if (!is_among(given, mixed.line)) lines.push_back(mixed);
  }
  for (int samples = quick_sample_count(4 * count);; samples = quick_sample_count(samples + 1)) {
    if (std::optional<LineSet> set = fit_lattice(lines, count, count, samples, speeds)) return *set;
  }
}

/// Entry i of `column` is `sign` times number i `stride` of `state`.
void copy_column(const Values& column, double sign, double* state, Index stride, bool to_state) {
  for_each(
      "lines: copy column", static_cast<Index>(column.size()), KOKKOS_LAMBDA(Index i) {
        if (to_state) {
          state[i * stride] = sign * column(i);
        } else {
          column(i) = sign * state[i * stride];
        }
      });
}

}  // namespace
}  // namespace detail

SolveReport solve_quasi_periodic(QuasiPeriodicProblem& problem,
                                 Tpetra::MultiVector<double>& amplitudes,
                                 const QuasiPeriodicOptions& options) {
  using namespace detail;
  const std::vector<WeighedLine> given = checked_lines(options);
  if (amplitudes.getNumVectors() != 2 * given.size()) {
    throw InputError("amplitudes", concat("needs two columns for each of the ", given.size(),
                                          " lines, but has ", amplitudes.getNumVectors()));
  }
  if (!(options.tolerance > 0)) throw InputError("tolerance", "must be positive");
  UserLines system(problem, amplitudes.getMap(), options.frequencies);
  const Log log(system.comm().is_root() ? options.progress : nullptr, nullptr);
  Timers timers;
  HarmonicBalance<double> solver(system, {options.maximum_iterations, {}}, log, timers);
  solver.set_lines(lattice_for(given, options.frequencies));
  const auto copy = [&](bool to_state) {
    const LineSet& lines = solver.lines();
    for (std::size_t column = 0; column < 2 * given.size(); ++column) {
      const Line& line = given[column / 2].line;
      const Index k = lines.find(line), part = static_cast<Index>(column % 2);
      const double sign = part == 0 ? 1 : k == 0 ? 0 : lines.lines[k] == line ? -1 : 1;
      copy_column(write_values(*amplitudes.getVectorNonConst(column)), sign,
                  solver.state().data() + 2 * k + part, Index{2} * lines.count(), to_state);
    }
  };
  copy(true);
  SolveReport report = solver.solve(options.tolerance);
  copy(false);
  if (!report.converged)
    report.failure += "Check the Jacobian against the residual, and try a better first guess.";
  return report;
}

}  // namespace ampotis
