#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/aquifer/ground.hpp>
#include <ampotis/models/aquifer/walls.hpp>
#include <numeric>

namespace ampotis::detail::aquifer {
namespace {

std::vector<double> sample_bed(const Options& options, const Lattice& centres) {
  std::vector<double> bed = options.bed.sample_with_gaps(centres);
  const std::vector<double> active = options.active.sample_with_gaps(centres);
  for (std::size_t i = 0; i < bed.size(); ++i) {
    if (!(active[i] > 0)) bed[i] = NAN;
  }
  return bed;
}

void weigh_faces(Matrix& laplacian, const ConstValues& conductivity) {
  const DeviceRows<double> rows = write_rows(laplacian);
  for_each(
      "face conductivity", rows.rows, KOKKOS_LAMBDA(Index i) {
        for (std::size_t k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          const double here = conductivity(i), there = conductivity(rows.columns(k));
          const bool open = rows.columns(k) != i && here > 0 && there > 0;
          rows.values(k) *= open ? -2 / (1 / here + 1 / there) : 0;
        }
      });
}

void place_boundaries(Ground& ground, const std::vector<double>& conductivity) {
  const std::vector<Boundary>& boundaries = ground.options.boundaries;
  std::vector<int> offsets(ground.mesh.size() + 1, 0);
  std::vector<double> conductance;
  std::vector<double> touched(boundaries.size(), 0.0);
  for (const BoundaryFace& face : ground.mesh.faces_on(boundaries)) {
    if (std::isnan(ground.host_bed[face.cell])) continue;
    ++touched[face.boundary];
    if (boundaries[face.boundary].flux.given()) {
      ground.flux_faces.push_back(face);
      continue;
    }
    ground.level_faces.push_back(face);
    conductance.push_back(2 * conductivity[face.cell] / (face.spacing * face.spacing));
    ++offsets[face.cell + 1];
  }
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  ground.level_offsets = to_device("level face offsets", offsets);
  ground.level_conductance = to_device("level face conductance", conductance);
  ground.mesh.comm().sum_in_place(touched);
  const bool touches_any = std::accumulate(touched.begin(), touched.end(), 0.0) > 0;
  for (std::size_t b = 0; b < boundaries.size(); ++b) {
    if (touched[b] > 0 || (boundaries[b].side == Side::all && touches_any)) continue;
    if (!touches_any) {
      throw InputError(boundaries[b].entry(),
                       "touches only inactive cells: there is no active cell on that edge of the "
                       "grid. Crop the Grid to the data, or use Inner Boundaries");
    }
    throw InputError(boundaries[b].entry(),
                     "touches only inactive cells, or later boundaries override all of it");
  }
}

int cell_of(const Well& well, const Ground& ground) {
  const Grid& grid = ground.mesh.grid();
  const std::string entry = "Wells/" + well.name + "/Position";
  if (static_cast<int>(well.position.size()) < grid.dimension || well.position.size() > 2) {
    throw InputError(entry, grid.dimension == 2 ? "must be {x, y}" : "must be {x}");
  }
  const double x = well.point().x, y = grid.dimension == 2 ? well.point().y : 0;
  if (x < grid.west || x > grid.east || y < grid.south || y > grid.north) {
    throw InputError(
        entry, concat(place(well.point()), " lies outside the grid, which spans ",
                      place({grid.west, grid.south}), " to ", place({grid.east, grid.north})));
  }
  const int cell = ground.cell_at({x, y});
  if (cell >= 0 && std::isnan(ground.host_bed[cell])) {
    throw InputError(entry, place(well.point()) + " lies in an inactive cell");
  }
  return cell;
}

double lowest_boundary_level(const Ground& ground) {
  double lowest = HUGE_VAL;
  ground.mesh.comm().together([&] {
    for (const BoundaryFace& face : ground.level_faces) {
      lowest = std::min(lowest, ground.options.boundaries[face.boundary].level.at(face.centre));
    }
  });
  lowest = ground.mesh.comm().min(lowest);
  return lowest < HUGE_VAL ? lowest : -HUGE_VAL;
}

double largest(const Communicator& comm, const ConstValues& values) {
  return comm.max(local_max(
      "largest value", static_cast<Index>(values.size()),
      KOKKOS_LAMBDA(Index i, double& top) { top = fmax(top, values(i)); }));
}

}  // namespace

Ground::Ground(const Options& given, const Grid& grid, const Communicator& comm)
    : options(given), mesh(grid, comm) {
  const Lattice centres = mesh.centres();
  std::vector<double> conductivity;
  comm.together([&] {
    host_bed = sample_bed(options, centres);
    conductivity = sample(options.conductivity, 0, 0);
    options.conductivity.require(
        conductivity, centres, [](double k) { return k >= 0; }, "must not be negative");
    keep_walls(options.conductivity, centres, conductivity);
    const std::vector<double> yield =
        sample(options.porosity.given() ? options.porosity : 1.0, 0, 1);
    options.porosity.require(
        yield, centres, [](double n) { return n > 0 && n <= 1; }, "must be above 0 and at most 1");
    porosity = to_device("porosity", yield);
    for (const Well& well : options.wells) well_cells.push_back(cell_of(well, *this));
  });
  std::vector<double> finite_bed = host_bed;
  double active = 0, least = HUGE_VAL, greatest = 0;
  for (std::size_t i = 0; i < finite_bed.size(); ++i) {
    active += std::isnan(finite_bed[i]) ? 0 : 1;
    if (std::isnan(finite_bed[i])) finite_bed[i] = 0;
    if (conductivity[i] > 0) least = std::min(least, conductivity[i]);
    greatest = std::max(greatest, conductivity[i]);
  }
  if (comm.sum(active) == 0) throw InputError("Physics", "Bed and Active leave no active cell");
  least_conductivity = comm.min(least);
  greatest_conductivity = comm.max(greatest);
  if (greatest_conductivity == 0)
    throw InputError(options.conductivity.entry(), "is zero everywhere");

  const Teuchos::RCP<Matrix> matrix = mesh.laplacian();
  weigh_faces(*matrix, ColumnImport(matrix)(*mesh.vector(conductivity)));
  faces = matrix;
  bed = ColumnImport(matrix)(*mesh.vector(finite_bed));
  place_boundaries(*this, conductivity);
}

std::vector<double> Ground::sample(const Field& field, double time, double inactive) const {
  std::vector<double> values = field.sample_with_gaps(mesh.centres(), time);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isnan(host_bed[i])) values[i] = inactive;
    if (std::isfinite(values[i])) continue;
    throw InputError(field.entry(), "the raster has no data for the active cell at " +
                                        place(mesh.centres(), static_cast<Index>(i)));
  }
  return values;
}

Teuchos::RCP<Vector> Ground::initial_thickness() const {
  const Field level =
      options.initial_level.given() ? options.initial_level : lowest_boundary_level(*this);
  std::vector<double> values;
  mesh.comm().together([&] { values = level.sample_with_gaps(mesh.centres()); });
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = values[i] > host_bed[i] ? values[i] - host_bed[i] : 0;
  }
  return mesh.vector(values);
}

int Ground::cell_at(Point point) const {
  const Grid& grid = mesh.grid();
  const int i = std::min(static_cast<int>((point.x - grid.west) / grid.dx()), grid.nx - 1);
  const int j = std::min(static_cast<int>((point.y - grid.south) / grid.dy()), grid.ny - 1);
  return mesh.box().contains(i, j) ? static_cast<int>(mesh.box().offset(i, j)) : -1;
}

double Ground::crossing_length(const ConstValues& thickness, const ConstValues& level_depth) const {
  const Grid& grid = mesh.grid();
  const Communicator& comm = mesh.comm();
  const double length =
      std::max(grid.east - grid.west, grid.dimension == 2 ? grid.north - grid.south : 0);
  const double depth = std::max(largest(comm, thickness), largest(comm, level_depth));
  return largest(comm, porosity) * length * length / (depth > thinnest_film ? depth : 1);
}

double Ground::volume(const Vector& thickness) const {
  const ConstValues depth = read_values(thickness), yield = porosity;
  const Values stored = uninitialised<double>("stored water", mesh.size());
  for_each(
      "stored water", mesh.size(), KOKKOS_LAMBDA(Index i) { stored(i) = yield(i) * depth(i); });
  return mesh.integral(stored);
}

}  // namespace ampotis::detail::aquifer
