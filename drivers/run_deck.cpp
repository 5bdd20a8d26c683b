#include "run_deck.hpp"

#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/modflow/head_file.hpp>
#include <ampotis/io/output_folder.hpp>
#include <ampotis/io/report/report.hpp>
#include <ampotis/io/result_tables.hpp>
#include <ampotis/io/summary_json.hpp>

#include "checkpointer.hpp"
#include "prepared_model.hpp"

namespace ampotis::detail {
namespace {

template <class Work>
auto naming_the_line(const Deck& deck, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError("", deck.root.origin_of(error.entry()) + ": " + error.what());
  }
}

/// A solve, and the driver's part of its summary, which takes in that of the run before a restart.
class RecordedSolve {
 public:
  RecordedSolve(const PreparedModel& prepared, const Context& context, const RunOptions& options)
      : prepared_(prepared),
        context_(context),
        monitor_(options.progress, options.progress_style,
                 options.progress_style == Monitor::Style::status_line ? 2 : 10),
        written_before_(context.timers.seconds(NetcdfWriter::timer)) {
    if (!context.resumes()) return;
    earlier_seconds_ = context.summary.number("seconds/solve");
    for (const Summary& warning : context.summary.at("warnings").children())
      earlier_warnings_.push_back(std::get<std::string>(warning.scalar()));
  }

  [[nodiscard]] Summary summary_so_far() const {
    Summary summary = context_.summary;
    add_course(summary, ", before a restart");
    return summary;
  }

  void finish(const SolveReport& report) const {
    Summary& summary = context_.summary;
    summary["converged"] = report.converged;
    if (!report.converged) summary["failure"] = report.failure;
    summary["residual"] = report.residual;
    summary["iterations"]["nonlinear"] = report.nonlinear_iterations;
    summary["iterations"]["linear"] = report.linear_iterations;
    summary["ranks"] = context_.comm.size();
    summary["peak_memory"]["total"] = context_.comm.sum(peak_memory());
    summary["peak_memory"]["largest_rank"] = context_.comm.max(peak_memory());
    for (const Timers::Entry& entry : context_.timers.entries())
      summary["timers"][entry.name] = entry.seconds;
    add_course(summary, "");
  }

 private:
  void add_course(Summary& summary, const char* remark) const {
    const double writing = context_.timers.seconds(NetcdfWriter::timer) - written_before_;
    summary["seconds"]["solve"] =
        earlier_seconds_ + prepared_.seconds + stopwatch_.seconds() - writing;
    std::vector<std::string> warnings = earlier_warnings_;
    for (const std::string& warning : context_.log.warnings()) {
      if (std::count(earlier_warnings_.begin(), earlier_warnings_.end(), warning) == 0)
        warnings.push_back(warning);
    }
    summary["warnings"] = warnings;
    monitor_.write_history(summary, remark);
  }

  const PreparedModel& prepared_;
  const Context& context_;
  Monitor monitor_;
  Stopwatch stopwatch_;
  double written_before_;
  double earlier_seconds_ = 0;
  std::vector<std::string> earlier_warnings_;
};

SolveReport solve_model(const PreparedModel& prepared, Context& context, FieldWriter& fields) {
  const Timers::Scope scope(context.timers, "other");
  return prepared.model->solve(context, fields);
}

// Beyond the stored points a start is merely continued, which is seldom what was meant.
void warn_of_poor_cover(const Lattice& stored, const Lattice& used, Log& log) {
  const auto covers = [](double first, double last, double step, double low, double high) {
    return first - 1.01 * step <= low && high <= last + 1.01 * step;
  };
  if (stored.size() == 0 ||
      (covers(stored.x0, stored.x(stored.nx - 1), stored.dx, used.x0, used.x(used.nx - 1)) &&
       (stored.ny == 1 ||
        covers(stored.y0, stored.y(stored.ny - 1), stored.dy, used.y0, used.y(used.ny - 1)))))
    return;
  log.warn("the file given to --start does not cover the grid; its nearest values were taken");
}

/// A run from a deck to the files in its folder.
class FileRun {
 public:
  FileRun(const Deck& deck, Context& context, std::filesystem::path folder,
          const RunOptions& options)
      : deck_(deck),
        context_(context),
        folder_(std::move(folder)),
        options_(options),
        prepared_(deck, context) {
    start_ =
        open_start(folder_ / OutputFolder::checkpoint, options, deck, prepared_.problem, context_);
    if (start_ && !prepared_.model->takes_start()) {
      throw InputError(start_->resumes() ? "--restart" : "--start",
                       "this problem, with this method, cannot start from a stored state");
    }
    context_.start = start_.get();
    prepared_.prepare(context_);
    on_root([&] { lock_.emplace(folder_); });
  }

  SolveReport run() {
    NetcdfWriter fields(folder_ / OutputFolder::solution, context_.comm, context_.timers);
    fields.set_coordinate_system(prepared_.reading.coordinate_system);
    if (context_.resumes()) take_back_results(fields);
    const RecordedSolve record(prepared_, context_, options_);
    Checkpointer checkpointer(
        folder_ / OutputFolder::checkpoint, options_,
        {prepared_.problem, deck_, [&] { return with_total_time(record.summary_so_far()); }},
        fields, context_);
    Context solving{context_.comm,    context_.log, context_.timers,
                    context_.summary, checkpointer, context_.start};
    modflow::WithHeadFile with_heads(fields, folder_ / OutputFolder::heads, context_.comm);
    SolveReport report = solve_model(prepared_, solving, with_heads);
    Monitor::clear_status_line();
    if (start_) warn_of_poor_cover(start_->grid(), fields.points(), context_.log);
    record.finish(report);
    publish(fields, with_heads, report);
    if (report.converged && (checkpointer.has_written() || context_.resumes()))
      on_root([&] { remove(folder_ / OutputFolder::checkpoint); });
    if (prepared_.reading.writes_report) on_root([&] { write_report(); });
    return report;
  }

 private:
  void on_root(const std::function<void()>& work) const {
    context_.comm.together([&] {
      if (context_.comm.is_root()) work();
    });
  }

  void take_back_results(NetcdfWriter& fields) {
    fields.continue_from(*start_);
    context_.comm.together([&] { context_.summary = summary_from_json(start_->note("summary")); });
    context_.summary["version"] = AMPOTIS_VERSION;
    earlier_seconds_ = context_.summary.number("seconds/total");
  }

  [[nodiscard]] Summary with_total_time(Summary summary) const {
    summary["seconds"]["total"] = earlier_seconds_ + stopwatch_.seconds();
    return summary;
  }

  // All files are whole before any replaces an earlier one. The summary goes first and comes last,
  // so a folder that has one holds one run.
  void publish(NetcdfWriter& fields, const modflow::WithHeadFile& heads,
               const SolveReport& report) {
    context_.summary = with_total_time(std::move(context_.summary));
    std::optional<StagedFile> summary;
    std::optional<StagedTables> tables;
    on_root([&] {
      summary.emplace(folder_ / OutputFolder::summary).write(to_json(context_.summary));
      tables.emplace(context_.summary, folder_ / OutputFolder::summary);
    });
    fields.finish(prepared_.problem, program_name, report, [&] {
      remove(folder_ / OutputFolder::summary);
      remove(folder_ / OutputFolder::report);
    });
    on_root([&] {
      tables->commit();
      heads.commit();
      summary->commit();
    });
  }

  // The results are safe by now, so a report that fails does not fail the run.
  void write_report() const {
    const RunRecord run{std::filesystem::path(deck_.root.origin).filename(), context_.summary,
                        prepared_.reading.settings, prepared_.reading.probes};
    try {
      const StagedFile page(folder_ / OutputFolder::report);
      page.write(html_report(folder_ / OutputFolder::solution, run));
      page.commit();
    } catch (const std::exception& error) {
      context_.log.warn(concat("the results are whole, but there is no report: ", error.what()));
    }
  }

  Stopwatch stopwatch_;
  const Deck& deck_;
  Context context_;
  std::filesystem::path folder_;
  const RunOptions& options_;
  std::unique_ptr<StoredFile> start_;
  PreparedModel prepared_;
  std::optional<OutputFolder> lock_;
  double earlier_seconds_ = 0;
};

}  // namespace

ProblemSize check_deck(const Deck& deck, Context& context) {
  return naming_the_line(deck, [&] {
    PreparedModel prepared(deck, context);
    prepared.prepare(context);
    return prepared.size;
  });
}

SolveReport solve_deck(const Deck& deck, Context& context, FieldWriter& fields) {
  return naming_the_line(deck, [&] {
    PreparedModel prepared(deck, context);
    prepared.prepare(context);
    const RecordedSolve record(prepared, context, {});
    SolveReport report = solve_model(prepared, context, fields);
    record.finish(report);
    return report;
  });
}

SolveReport run_deck(const Deck& deck, Context& context, const std::filesystem::path& folder,
                     const RunOptions& options) {
  return naming_the_line(deck, [&] { return FileRun(deck, context, folder, options).run(); });
}

}  // namespace ampotis::detail
