#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/runs/line_sequence.hpp>
#include <ampotis/models/shallow_water/runs/spectrum.hpp>
#include <ampotis/models/shallow_water/runs/spectrum_size.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// Of what a checkpoint holds of the lines.
constexpr int lines_format = 1;
/// The fine grid's error is judged in so many cells.
constexpr long long most_judged_cells = 20000;

bool resumes_on_coarse_grid(const Context& context) {
  return context.resumes() && context.start->number("on coarse grid") > 0;
}

void describe_grid_in_use(bool is_coarse, StateWriter& writer) {
  writer.number("lines format", lines_format);
  writer.number("on coarse grid", is_coarse ? 1 : 0);
}

/// The same water with larger cells; null if that is too coarse for a boundary, or cuts off a
/// river.
std::unique_ptr<Basin> coarsened(const Basin& basin, Options& options, const Communicator& comm) {
  const int factor = coarsening_for(basin);
  if (factor == 1) return nullptr;
  const Grid& grid = basin.domain.grid();
  options.grid.cells = {(grid.nx - 1) / factor + 1, (grid.ny - 1) / factor + 1};
  options.grid.cells.resize(grid.dimension);
  try {
    Log said_before;
    auto coarse = std::make_unique<Basin>(options, comm, said_before);
    return coarse->domain.closed_pieces().empty() ? std::move(coarse) : nullptr;
  } catch (const InputError&) {
    return nullptr;
  }
}

CoarseCorrection stored_correction(const Basin& coarse, const TideLines& tide,
                                   const StoredRun& stored) {
  return {coarse.domain.grid().cells(),
          LevelSampler(coarse, tide.reported_lines(), coarse.domain.water_cells()).cells(),
          load_constants("coarse constants", stored), stored.number("coarse error")};
}

CoarseCorrection find_correction(const Basin& basin, const TideLines& tide, Context& context) {
  Options options = basin.options;
  const std::unique_ptr<Basin> coarse = coarsened(basin, options, context.comm);
  if (!coarse) return {};
  if (context.resumes() && !resumes_on_coarse_grid(context))
    return stored_correction(*coarse, tide, *context.start);
  const Grid& grid = coarse->domain.grid();
  context.log.line(concat("Many lines on a coarser grid, of ", grid.nx, " x ", grid.ny, " cells"));
  const CoarseCorrection none;
  LineSequence sequence(
      *coarse, tide,
      {coarse_share * options.solver.wanted_accuracy(), coarse->domain.water_cells()}, none,
      context, [](StateWriter& writer) { describe_grid_in_use(true, writer); });
  context.resumes() ? sequence.resume(*context.start) : sequence.begin();
  const SolveReport report = sequence.run();
  if (const std::optional<double> lines = sequence.lines_lacking()) {
    throw InputError(
        "Solver/Accuracy",
        explain_too_many(*coarse, tide, *lines, sequence.estimated_error() / coarse_share));
  }
  context.log.line(report.converged ? "Fewer lines on the deck's grid"
                                    : "That found no flow, so the deck's grid takes all lines");
  if (!report.converged) return {};
  Summary& record = context.summary["results"]["coarse_grid"];
  record["cells"] = options.grid.cells;
  record["lines"] = sequence.stages().back().at_probes.size();
  record["iterations"] = report.linear_iterations;
  return {grid.cells(), sequence.cells(), sequence.stages(), sequence.estimated_error()};
}

}  // namespace

SolveReport run_spectrum(const Basin& basin, const TideLines& tide, Context& context,
                         FieldWriter& fields) {
  if (context.start != nullptr && !context.resumes()) {
    throw InputError("--start",
                     "a run with Time/Constituents takes no first guess. To go on from its own "
                     "checkpoint, use --restart");
  }
  if (context.resumes() && context.start->number("lines format") > lines_format)
    throw InputError("--restart", "the checkpoint is from a later version of Ampotis");
  const CoarseCorrection correction = find_correction(basin, tide, context);
  LineSequence sequence(basin, tide, {basin.options.solver.wanted_accuracy(), most_judged_cells},
                        correction, context, [&](StateWriter& writer) {
                          describe_grid_in_use(false, writer);
                          store_constants("coarse constants", correction.stages(), writer);
                          writer.number("coarse error", correction.error());
                        });
  context.resumes() && !resumes_on_coarse_grid(context) ? sequence.resume(*context.start)
                                                        : sequence.begin();
  SolveReport report = sequence.run();
  if (report.converged && basin.options.solver.tolerance)
    report = sequence.refine(*basin.options.solver.tolerance);
  sequence.write(fields);
  return report;
}

}  // namespace ampotis::detail::shallow_water
