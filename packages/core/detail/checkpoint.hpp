// How a model stores its state on the way, and starts from one that was stored.
#pragma once

#include <ampotis/core/detail/lattice.hpp>
#include <ampotis/core/report.hpp>
#include <functional>
#include <string>

namespace ampotis::detail {

/// Takes the state of a run. All ranks make the same calls; the root's numbers are kept.
class StateWriter {
 public:
  virtual ~StateWriter() = default;

  /// One time level of a field, which may have points of its own, such as the cells' faces. The
  /// ranks' patches must not overlap, and may be empty.
  virtual void field(const std::string& name, const Lattice& points, const Patch& patch,
                     int level) = 0;
  /// The times of the levels.
  virtual void times(const std::vector<double>& values) = 0;
  virtual void numbers(const std::string& name, const std::vector<double>& values) = 0;

  void field(const std::string& name, const Lattice& points, const Patch& patch) {
    field(name, points, patch, 0);
  }
  void number(const std::string& name, double value) { numbers(name, {value}); }
  /// The residual and the iterations so far.
  void report(const SolveReport& so_far) {
    numbers("report", {so_far.residual, static_cast<double>(so_far.nonlinear_iterations),
                       static_cast<double>(so_far.linear_iterations)});
  }
};

/// Decides when a checkpoint is written. This one never does.
class Checkpoints {
 public:
  using Describe = std::function<void(StateWriter&)>;

  virtual ~Checkpoints() = default;

  /// Marks a point from which the run could go on; `describe` is called only if a checkpoint is
  /// due. Collective, at the cost of one reduction. Throws to end a run that was told to stop.
  virtual void offer(const Describe& /*describe*/) {}

  static Checkpoints& never() {
    static Checkpoints none;
    return none;
  }
};

/// A checkpoint or a solution, of the same kind of problem. No call is collective.
class StoredRun {
 public:
  static constexpr int last = -1;

  virtual ~StoredRun() = default;

  /// Whether this is the run's own checkpoint, to go on from. Then the grid, the times and the
  /// method are the same, and the summary and the snapshots are back as they were. Otherwise it is
  /// a first guess or an initial state, and only fields and times can be relied on.
  [[nodiscard]] virtual bool resumes() const = 0;

  /// Of the fields' levels; empty for a steady solution.
  [[nodiscard]] virtual std::vector<double> times() const = 0;
  /// Whether there is a field, or there are numbers, of that name.
  [[nodiscard]] virtual bool has(const std::string& name) const = 0;
  /// Like the samples, throws InputError if there is no such name.
  [[nodiscard]] virtual std::vector<double> numbers(const std::string& name) const = 0;

  /// Where a field was stored.
  [[nodiscard]] virtual Lattice points(const std::string& name) const = 0;
  /// Exact at the stored points, and linear between them. NaN where no neighbour has a value.
  [[nodiscard]] virtual std::vector<double> sample_with_gaps(const std::string& name,
                                                             const Lattice& points,
                                                             int level) const = 0;
  /// The same, but gaps such as land take the nearest values, or 0 if there are none at all.
  [[nodiscard]] virtual std::vector<double> sample(const std::string& name, const Lattice& points,
                                                   int level) const = 0;

  [[nodiscard]] std::vector<double> sample(const std::string& name, const Lattice& points) const {
    return sample(name, points, last);
  }
  [[nodiscard]] double number(const std::string& name) const { return numbers(name).at(0); }
  /// What StateWriter::report was given, as a run that has converged so far.
  [[nodiscard]] SolveReport report() const {
    const std::vector<double> kept = numbers("report");
    return {true, kept.at(0), static_cast<int>(kept.at(1)), static_cast<long long>(kept.at(2)), ""};
  }
};

}  // namespace ampotis::detail
