#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/results/spectrum_results.hpp>
#include <ampotis/models/shallow_water/runs/line_error.hpp>
#include <ampotis/models/shallow_water/runs/spectrum.hpp>
#include <ampotis/models/shallow_water/runs/spectrum_size.hpp>
#include <ampotis/spacetime/detail/lines/harmonic_balance.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// Of what a checkpoint holds of the lines.
constexpr int lines_format = 1;
/// Newton's method goes on until what it leaves, as a level, is this part of the accuracy.
const double iteration_share = getenv("ITS") ? atof(getenv("ITS")) : 0.4;
/// Single precision allows little less.
constexpr double finest_tolerance = 3e-6;

/// Harmonic balance on ever more lines, each solve starting from the one before.
class LineSequence {
 public:
  LineSequence(const Basin& basin, const TideLines& tide, Context& context)
      : basin_(basin),
        tide_(tide),
        context_(context),
        accuracy_(basin.options.solver.wanted_accuracy()),
        flow_(basin, context.timers),
        solver_(flow_,
                {basin.options.solver.newton.maximum_iterations, basin.options.solver.newton.restart},
                context.log, context.timers),
        levels_(basin),
        error_(basin, levels_.water()),
        norm_of_a_metre_(std::sqrt(gravity * basin.volume_of(ones().data()) / basin.cell_area())) {
    solver_.on_pause([this] { offer_checkpoint();
      static int last = -1;
      if (getenv("DUMPIT") && count_ > 0 && last != solver_.report().linear_iterations) { last = solver_.report().linear_iterations;
      FILE* f = fopen(concat(getenv("DUMPIT"), "_", last, ".bin").c_str(), "wb");
      for (const Line& line : tide_.reported_lines()) for (const int part : {0, 1}) { auto& p = levels_.of(flow_.rows().level(solver_.state().data(), 2 * solver_.lines().find(line) + part, 1)); fwrite(p.values.data(), 8, p.values.size(), f); }
      fclose(f); }
    });
  }

  SolveReport run(FieldWriter& fields) {
    context_.resumes() ? resume(*context_.start) : begin();
    SolveReport report = solve_stage();
    while (report.converged && !(estimated_error() <= accuracy_)) {
      const int next = next_count(report);
      if (!report.converged) break;
      use_lines(next);
      report = solve_stage();
    }
    if (report.converged && basin_.options.solver.tolerance)
      report = solve_to(*basin_.options.solver.tolerance);
    summarise(context_.summary);
    write_spectrum(flow_, tide_, solver_.lines(), solver_.state().data(), context_, fields);
    return report;
  }

 private:
  [[nodiscard]] Values ones() const {
    return to_device("ones", std::vector<double>(basin_.block.slots(), 1.0));
  }

  /// 0 stands for the forced lines alone.
  void use_lines(int count) {
    const Timers::Scope scope(context_.timers, "choose lines");
    count_ = count;
    solver_.set_lines(count == 0 ? tide_.forced_lines() : tide_.lines(count));
    context_.log.line(
        concat("On ", solver_.lines().count(), " lines and ", solver_.lines().samples, " samples:"));
  }

  void begin() {
    if (context_.start != nullptr) {
      throw InputError("--start",
                       "a run with Time/Constituents takes no first guess. To go on from its own "
                       "checkpoint, use --restart");
    }
    use_lines(0);
    flow_.simplify(true);
    solver_.take_linear_step();
    flow_.simplify(false);
  }

  // Of the state as a level, the norm being an energy.
  [[nodiscard]] double size_in_metres() const { return solver_.state_norm() / norm_of_a_metre_; }

  SolveReport solve_to(double tolerance) {
    SolveReport report = solver_.solve(tolerance);
    const std::string dry = flow_.find_dry_cell(solver_.state().data());
    if (!dry.empty()) {
      report.converged = false;
      report.failure = dry;
    } else if (!report.converged) {
      report.failure += report.residual < 10 * finest_tolerance
                            ? "That is the limit of rounding: raise Solver/Accuracy or Tolerance."
                            : "Allow more iterations if the residual was still falling. Else eddies "
                              "may need more damping: raise Physics/Eddy Damping, Viscosity or "
                              "Minimum Depth, or set Physics/Advection = false.";
    }
    return report;
  }

  SolveReport solve_stage() {
    constexpr double rough = 0.02;
    if (count_ == 0) return solve_to(rough);
    const double wanted = iteration_share * accuracy_ / size_in_metres();
    SolveReport report = solve_to(std::clamp(wanted, finest_tolerance, 0.1 * rough));
    if (!report.converged) return report;
    const Timers::Scope scope(context_.timers, "estimate error");
    LineError::Constants constants;
    for (const Line& line : tide_.reported_lines()) {
      for (const int part : {0, 1})
        constants.push_back(levels_.of(flow_.rows().level(
            solver_.state().data(), 2 * solver_.lines().find(line) + part, 1)));
    }
    error_.add(solver_.lines().count(), constants);
    if (const char* const dump = getenv("DUMP")) {
      FILE* f = fopen(concat(dump, "_", solver_.lines().count(), ".bin").c_str(), "wb");
      for (const Patch& p : constants) for (double v : p.values) fwrite(&v, 8, 1, f);
      fclose(f);
      f = fopen(concat(dump, "_", solver_.lines().count(), ".txt").c_str(), "w");
      const int K = solver_.lines().count(); std::vector<double> pw(K); auto st = solver_.state();
      for (size_t i = 0; i < st.size(); ++i) pw[i / 2 % K] += st(i) * st(i);
      for (int k : solver_.lines().by_rank) { for (int d : solver_.lines().lines[k]) fprintf(f, "%d ", d); fprintf(f, "%g\n", std::sqrt(pw[k]) / norm_of_a_metre_); }
      fclose(f);
    }
    if (std::isfinite(error_.estimate()))
      context_.log.line(format("The constants are good to about %.2g m", estimated_error()));
    return report;
  }

  [[nodiscard]] double estimated_error() {
    return std::hypot(error_.estimate(), solver_.report().residual * size_in_metres());
  }

  // Marks the report as failed if the accuracy is out of reach.
  int next_count(SolveReport& report) {
    if (const char* const list = getenv("COUNTS")) {
      for (const std::string& word : split(list, ','))
        if (atoi(word.c_str()) > count_) return tide_.rounded(atoi(word.c_str()));
      report.converged = false;
      return 0;
    }
    if (count_ == 0) return first_line_count(tide_);
    const double error = estimated_error();
    const double needed = std::isfinite(error) ? 1.1 * count_ * error / accuracy_ : 2.0 * count_;
    const int most = most_fitting_lines(basin_, tide_);
    // The error may well fall faster than is assumed, so it is looked at again on the way.
    constexpr double longest_leap = 2.5;
    const int next = std::min(
        tide_.rounded(static_cast<int>(std::clamp(needed, count_ + 1.0, longest_leap * count_))),
        most);
    if (next > count_ && (needed < 2.0 * most || next < most)) return next;
    report.converged = false;
    report.failure = concat(format("the constants are good to only about %.2g m. ", error),
                            explain_too_many(basin_, tide_, needed, error), ".");
    return 0;
  }

  void offer_checkpoint() {
    context_.checkpoints.offer([&](StateWriter& writer) {
      std::vector<double> indices;
      for (const Line& line : solver_.lines().lines)
        indices.insert(indices.end(), line.begin(), line.end());
      writer.number("lines format", lines_format);
      writer.number("lines wanted", count_);
      writer.numbers("lines", indices);
      for (int column = 0; column < 2 * solver_.lines().count(); ++column)
        store_level(basin_, flow_.rows().level(solver_.state().data(), column), {}, column, writer);
      error_.store(writer);
      writer.report(solver_.report());
    });
  }

  void resume(const StoredRun& stored) {
    if (stored.number("lines format") > lines_format)
      throw InputError("--restart", "the checkpoint is from a later version of Ampotis");
    use_lines(static_cast<int>(stored.number("lines wanted")));
    const std::vector<double> indices = stored.numbers("lines");
    for (int k = 0; k < static_cast<int>(indices.size()) / most_angles; ++k) {
      Line line;
      std::copy_n(&indices[Index{k} * most_angles], most_angles, line.begin());
      const int now = solver_.lines().find(line);
      for (int part = 0; part < 2 && now >= 0; ++part)
        flow_.rows().set_level(solver_.state().data(), 2 * now + part,
                               load_level(basin_, stored, 2 * k + part, {}));
    }
    error_.resume(stored, 2 * tide_.reported_lines().size());
    solver_.report() = stored.report();
  }

  void summarise(Summary& summary) {
    const LineSet& lines = solver_.lines();
    summary["unknowns"] = basin_.unknowns * (2 * lines.count() - 1);
    Summary& results = summary["results"];
    results["method"] = "harmonic balance";
    if (std::isfinite(estimated_error())) results["estimated_error"] = estimated_error();
    results["lines"] = lines.count();
    results["samples"] = lines.samples;
    results["factorisations"] = context_.comm.max(solver_.factorisations());
  }

  const Basin& basin_;
  const TideLines& tide_;
  Context& context_;
  double accuracy_;
  TidalFlow flow_;
  HarmonicBalance<float> solver_;
  WaterPatch levels_;
  LineError error_;
  double norm_of_a_metre_;
  int count_ = 0;
};

}  // namespace

SolveReport run_spectrum(const Basin& basin, const TideLines& tide, Context& context,
                         FieldWriter& fields) {
  return LineSequence(basin, tide, context).run(fields);
}

}  // namespace ampotis::detail::shallow_water
