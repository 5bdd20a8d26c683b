// How far a solve has got. Solvers report from wherever they are, at the cost of a look at the
// clock. Nothing is collective, and nothing happens unless a Monitor exists.
#pragma once

#include <iosfwd>
#include <memory>

namespace ampotis::detail {

class Summary;

/// The share of the run that is done, from 0 to 1. Once it is given, residuals are not shown.
void report_fraction(double done);
/// The residual of the outermost iteration, on its way down to `tolerance`.
void report_residual(double residual, double tolerance);

/// The residuals of one solve, for the summary's history. Solves within it are left out.
class Trace {
 public:
  explicit Trace(const char* method);
  Trace(const Trace&) = delete;
  Trace& operator=(const Trace&) = delete;
  ~Trace();

  /// Call it for the start and after each iteration.
  void add(double residual) const;
};

/// Listens while it exists, and shows the progress and the time left.
class Monitor {
 public:
  enum class Style {
    plain_lines,  ///< A line now and then, ever more rarely.
    status_line   ///< One line that is rewritten, for a terminal.
  };

  /// `stream` may be null. Nothing is shown in the first `quiet_seconds`.
  Monitor(std::ostream* stream, Style style, double quiet_seconds);
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;
  ~Monitor();

  /// Appends to the summary's `history` a bounded choice of the solves and of their iterations.
  /// `remark` ends the name of each stage.
  void write_history(Summary& summary, const char* remark = "") const;

  /// Makes way for other output.
  static void clear_status_line();

  struct State;

 private:
  std::unique_ptr<State> state_;
};

}  // namespace ampotis::detail
