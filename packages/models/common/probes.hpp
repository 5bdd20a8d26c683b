// The deck's Output list: values at named points.
#pragma once

#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/detail/schema.hpp>
#include <ampotis/models/common/grid.hpp>

namespace ampotis::detail {

struct OutputOptions {
  std::vector<NamedPoint> probes;  ///< With those of the file, and in metres.
  std::shared_ptr<const Table> probe_file;
  std::size_t probes_in_deck = 0;  ///< They come first.
};
/// `more` may add a model's own entries to the list.
void declare_output(Schema& deck, OutputOptions& options, const Schema::Declare& more = {});

/// A file may list a whole region's gauges. If none is on the grid, its positions are at fault, and
/// all stay.
void leave_out_distant_probes(OutputOptions& options, const Grid& grid, Log& log);
/// Throws InputError for a probe that lies off the grid or has the wrong number of coordinates.
void check_probes(const std::vector<NamedPoint>& probes, const Grid& grid);

/// Interpolates linearly between the points that have a value. A probe with no such neighbour
/// takes the nearest point that has one, with a warning. Both calls are collective.
class Probes {
 public:
  /// `pattern` is this rank's part of any field on `points`; only its NaNs matter.
  Probes(const std::vector<NamedPoint>& probes, const Grid& grid, const Lattice& points,
         const Patch& pattern, Communicator comm, Log& log);

  /// A value for each probe, on every rank, from a patch like the pattern.
  [[nodiscard]] std::vector<double> sample(const Patch& patch) const;
  /// Where in such a patch it looks.
  [[nodiscard]] std::vector<std::int64_t> offsets() const;

 private:
  struct Term {
    std::int64_t offset;
    double weight;
  };
  Communicator comm_;
  std::vector<std::vector<Term>> terms_;
};

}  // namespace ampotis::detail
