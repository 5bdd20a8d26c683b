#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/lubrication/film.hpp>

namespace ampotis::detail::lubrication {
namespace {

// A formula that touches zero often misses it by a rounding.
bool is_positive(double value) { return value > 1e-15; }

/// Puts values over `box` into a padded array, which holds `rest` elsewhere.
template <class T>
Array<T> to_padded(const Mesh& mesh, const Box& box, const std::vector<T>& values, T rest) {
  std::vector<T> padded(mesh.lines.padded_size(), rest);
  for (int j = box.j0; j < box.j1; ++j) {
    std::copy_n(values.begin() + box.offset(0, j), box.columns(),
                padded.begin() + mesh.geometry.padded(0, j - mesh.lines.first()));
  }
  return to_device("padded field", padded);
}

std::vector<double> sample_positive(const Field& field, const Lattice& points, double time) {
  std::vector<double> values = field.sample(points, time);
  field.require(values, points, is_positive, "must be positive");
  return values;
}

/// The points of one part of a Staggered: the nodes, moved by half a cell where told.
struct Stagger {
  bool east, north;

  [[nodiscard]] Box box(const Mesh& mesh) const {
    Box part = mesh.reach();
    if (east) part.i1 = mesh.grid.nx;
    if (north) part.j1 = std::max(part.j0, std::min(part.j1, mesh.nodes.ny - 1));
    return part;
  }
};

template <class Sample>
Staggered staggered(const Mesh& mesh, const Sample& sample) {
  const auto part = [&](Stagger at) { return to_padded(mesh, at.box(mesh), sample(at), 1.0); };
  return {part({false, false}), part({true, false}), part({false, true})};
}

// A raster is averaged over the cells, since nodes on the edge are only partly covered by it.
Staggered average_raster(const Mesh& mesh, const Field& field, const Lattice& pixels) {
  const Grid& grid = mesh.grid;
  Lattice cells = grid.cells();
  if (grid.dimension == 1) {
    cells.y0 = (pixels.y(0) + pixels.y(pixels.ny - 1)) / 2;
    cells.dy = pixels.ny * pixels.dy;
  }
  const Box near{0, grid.nx, std::max(mesh.reach().j0 - 1, 0), std::min(mesh.reach().j1, grid.ny)};
  const std::vector<double> means = sample_positive(field, cells.part(near), 0);
  const auto cell = [&](int i, int j) {
    i = grid.periodic_x ? (i + grid.nx) % grid.nx : std::clamp(i, 0, grid.nx - 1);
    return means[near.offset(i, std::clamp(j, 0, grid.ny - 1))];
  };
  return staggered(mesh, [&](Stagger at) {
    const Box box = at.box(mesh);
    std::vector<double> values;
    for (int j = box.j0; j < box.j1; ++j) {
      for (int i = 0; i < box.i1; ++i) {
        const int west = at.east ? i : i - 1, south = at.north ? j : j - 1;
        values.push_back((cell(west, south) + cell(i, south) + cell(west, j) + cell(i, j)) / 4);
      }
    }
    return values;
  });
}

void sample_at_groove_edges(const Mesh& mesh, const Field& field, const Lattice& faces, double time,
                            std::vector<double>& values) {
  const std::vector<double> places = face_places(mesh.sources, mesh.grid);
  for (int i = 0; i < faces.nx; ++i) {
    if (places[i] == i + 0.5) continue;
    const Lattice edge{
        mesh.grid.west + places[i] * faces.dx, faces.y0, faces.dx, faces.dy, 1, faces.ny};
    const std::vector<double> column = sample_positive(field, edge, time);
    for (int j = 0; j < faces.ny; ++j) values[Index{j} * faces.nx + i] = column[j];
  }
}

Staggered sample_staggered(const Mesh& mesh, const Field& field, double time) {
  if (const auto pixels = field.native_cells()) return average_raster(mesh, field, *pixels);
  return staggered(mesh, [&](Stagger at) {
    Lattice points = mesh.nodes.part(at.box(mesh));
    points.x0 += at.east ? points.dx / 2 : 0;
    points.y0 += at.north ? points.dy / 2 : 0;
    std::vector<double> values = sample_positive(field, points, time);
    if (at.east) sample_at_groove_edges(mesh, field, points, time, values);
    return values;
  });
}

Values sample_pressures(const Mesh& mesh, double time) {
  const Box box = mesh.reach();
  const std::vector<int> marks = mark_sources(mesh.sources, mesh.grid, box);
  std::vector<double> pressures(marks.size());
  for (int j = box.j0; j < box.j1; ++j) {
    for (int i = 0; i < box.i1; ++i) {
      const int mark = marks[box.offset(i, j)];
      if (mark < 0) continue;
      const Source& source = mesh.sources[mark];
      const Point point{mesh.nodes.x(i), mesh.nodes.y(j)};
      const double pressure = source.pressure.at(point, time);
      // A formula such as sin(pi x) ends a rounding below zero.
      if (pressure < -1e-6) {
        throw InputError(source.entry + "/Pressure",
                         concat("counts from the cavitation pressure and must not be negative, ",
                                "but is ", pressure, " at ", place(point)));
      }
      pressures[box.offset(i, j)] = std::max(pressure, 0.0);
    }
  }
  return to_padded(mesh, box, pressures, 0.0);
}

Lands sample_lands(const Mesh& mesh) {
  const auto is_machined = [](const Source& source) { return source.machined; };
  if (std::none_of(mesh.sources.begin(), mesh.sources.end(), is_machined)) return {};
  const Box box = mesh.reach();
  const std::vector<int> marks = mark_sources(mesh.sources, mesh.grid, box);
  const auto part = [&](bool northwards) {
    std::vector<double> lands(marks.size(), 1.0);
    for (int j = box.j0; j < box.j1 - (northwards ? 1 : 0); ++j) {
      for (int i = 0; i < box.i1; ++i) {
        const auto next =
            northwards ? box.offset(i, j + 1) : box.offset(cavitation::after(i, box.i1), j);
        lands[box.offset(i, j)] =
            land_between(mesh.sources, mesh.grid, {marks[box.offset(i, j)], marks[next]},
                         {mesh.nodes.x(i), mesh.nodes.y(j)}, northwards);
      }
    }
    return to_padded(mesh, box, lands, 1.0);
  };
  return {part(false), part(true)};
}

Values narrowed(const Mesh& mesh, const Values& thickness, const Values& closing) {
  const Geometry g = mesh.geometry;
  Values result = uninitialised<double>("displaced film", mesh.lines.padded_size());
  for_each_2d(
      "displace the journal", g.nx, mesh.lines.count() + 2, KOKKOS_LAMBDA(int i, int j) {
        result(g.padded(i, j - 1)) = thickness(g.padded(i, j - 1)) - closing(i);
      });
  return result;
}

Thinnest thinnest_of(const Mesh& mesh, const Values& thickness, Stagger at) {
  using Least = Kokkos::MinLoc<double, Index>;
  const Geometry g = mesh.geometry;
  Least::value_type least{};
  Kokkos::parallel_reduce(
      "thinnest film", Range(0, mesh.lines.size()),
      KOKKOS_LAMBDA(Index k, Least::value_type & best) {
        const int i = static_cast<int>(k % g.nx), j = static_cast<int>(k / g.nx);
        if ((at.east && !g.has_east(i)) || (at.north && !g.has_north(j))) return;
        if (thickness(k + g.nx) >= best.val) return;
        best.val = thickness(k + g.nx);
        best.loc = k;
      },
      Least(least));
  if (least.loc < 0 || least.loc >= mesh.lines.size()) return {HUGE_VAL, {}};
  return {least.val,
          {mesh.nodes.x(static_cast<int>(least.loc % g.nx)) + (at.east ? g.dx / 2 : 0),
           mesh.nodes.y(static_cast<int>(least.loc / g.nx) + g.first) + (at.north ? g.dy / 2 : 0)}};
}

}  // namespace

Mesh::Mesh(const Grid& cells, std::vector<Source> all_sources, std::vector<Arc> tilting_pads,
           const Communicator& comm)
    : grid(cells),
      nodes(grid.nodes()),
      lines(comm, nodes.nx, nodes.ny, grid.periodic_x),
      geometry{nodes.nx,
               nodes.ny,
               lines.first(),
               nodes.dx,
               nodes.dy,
               grid.periodic_x,
               2 * pi * grid.west / (grid.east - grid.west),
               to_device("widths of the lines", line_widths(all_sources, grid))},
      sources(std::move(all_sources)),
      pads(std::move(tilting_pads)),
      surfaces(pads, grid.periodic_x ? face_places(sources, grid) : std::vector<double>{},
               geometry.first_angle) {
  source = to_padded(*this, reach(), mark_sources(sources, grid, reach()), -1);
}

Box Mesh::reach() const {
  const Box owned = lines.box();
  return {0, nodes.nx, std::max(owned.j0 - 1, 0), std::min(owned.j1 + 1, nodes.ny)};
}

Film sample_film(const Mesh& mesh, const Options& options) {
  Film film{{}, {}, {}, options.speed, sample_lands(mesh)};
  mesh.comm().together([&] {
    film.thickness = sample_staggered(mesh, options.film, 0);
    film.viscosity = sample_staggered(mesh, options.viscosity, 0);
    film.given_pressure = sample_pressures(mesh, 0);
  });
  return film;
}

Film film_later(const Mesh& mesh, const Options& options, const Film& first, double time) {
  const auto varies = [](const Source& source) { return source.pressure.varies_in_time(); };
  Film film = first;
  mesh.comm().together([&] {
    if (options.film.varies_in_time()) film.thickness = sample_staggered(mesh, options.film, time);
    if (options.viscosity.varies_in_time()) {
      film.viscosity = sample_staggered(mesh, options.viscosity, time);
    }
    if (std::any_of(mesh.sources.begin(), mesh.sources.end(), varies)) {
      film.given_pressure = sample_pressures(mesh, time);
    }
  });
  return film;
}

void check_height_map(const Field& film, const Grid& grid, const Communicator& comm) {
  const std::optional<Lattice> pixels = film.native_cells();
  if (!pixels) return;
  const auto index = [](double offset, double spacing, int count) {
    return static_cast<int>(std::clamp(std::ceil(offset / spacing), 0.0, 1.0 * count));
  };
  Box inside = pixels->box();
  inside.i0 = index(grid.west - pixels->x0, pixels->dx, pixels->nx);
  inside.i1 = index(grid.east - pixels->x0, pixels->dx, pixels->nx);
  if (grid.dimension == 2) {
    inside.j0 = index(grid.south - pixels->y0, pixels->dy, pixels->ny);
    inside.j1 = index(grid.north - pixels->y0, pixels->dy, pixels->ny);
  }
  const Lattice covered = pixels->part(inside);
  const Lattice share = covered.part(share_of_rows(covered, comm.size(), comm.rank()));
  comm.together(
      [&] { film.require(film.sample_with_gaps(share), share, is_positive, "must be positive"); });
}

Film displaced(const Mesh& mesh, const Film& film, const Pose& pose) {
  if (magnitude(pose.shift) == 0 && pose.tilts.empty()) return film;
  const Closing closing = mesh.surfaces.closing(pose);
  Film moved = film;
  moved.thickness = {narrowed(mesh, film.thickness.node, closing.node),
                     narrowed(mesh, film.thickness.east, closing.east),
                     narrowed(mesh, film.thickness.north, closing.node)};
  return moved;
}

std::vector<Thrust> thrusts_of(const Mesh& mesh, const ConstValues& pressure) {
  const Geometry g = mesh.geometry;
  const int lines = mesh.lines.count();
  const Values columns = uninitialised<double>("loads of the columns", g.nx);
  for_each(
      "loads of the columns", g.nx, KOKKOS_LAMBDA(Index i) {
        double sum = 0;
        for (int j = 0; j < lines; ++j) sum += pressure(Index{j} * g.nx + i) * g.width(j);
        columns(i) = sum * g.dx;
      });
  std::vector<double> loads = to_host(columns);
  mesh.comm().sum_in_place(loads);
  return mesh.surfaces.thrusts(loads);
}

Point journal_force(const Mesh& mesh, const ConstValues& pressure) {
  Point force;
  for (const Thrust& thrust : thrusts_of(mesh, pressure)) force = force - thrust.journal;
  return force;
}

Thinnest find_thinnest(const Mesh& mesh, const Film& film) {
  const std::vector<Thinnest> all = mesh.comm().all_gather(
      std::vector<Thinnest>{thinnest_of(mesh, film.thickness.node, {false, false}),
                            thinnest_of(mesh, film.thickness.east, {true, false}),
                            thinnest_of(mesh, film.thickness.north, {false, true})});
  return *std::min_element(all.begin(), all.end(), [](const Thinnest& a, const Thinnest& b) {
    return a.thickness < b.thickness;
  });
}

}  // namespace ampotis::detail::lubrication
