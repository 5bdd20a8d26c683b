// Runs the kernels that need only Kokkos on seeded data. A build on the Serial back end writes the
// results to a file, and a build on OpenMP compares its own with them.
#include <ampotis/complementarity/detail/jacobi_newton/curve.hpp>
#include <ampotis/models/shallow_water/all_at_once/kernels.hpp>
#include <ampotis/models/shallow_water/explicit/kernels.hpp>
#include <ampotis/spacetime/detail/basis_kernels.hpp>
#include <ampotis/spacetime/detail/modes/band_kernels.hpp>
#include <ampotis/spacetime/detail/time_stencil.hpp>
#include <fstream>
#include <iostream>
#include <map>
#include <random>

namespace {

using namespace ampotis::detail;
using Numbers = std::vector<double>;
using Results = std::map<std::string, Numbers>;

template <class T = double>
std::vector<T> seeded(Index size, double low, double high, unsigned seed) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<double> uniform(low, high);
  std::vector<T> values(size);
  for (T& value : values) value = static_cast<T>(uniform(generator));
  return values;
}

void run_time_stencil(Results& results) {
  constexpr int levels = 7, width = 20011;
  const std::vector<int> lags{1, 2, 3, levels - 1};
  const Numbers weights{-1.5, 0.5, -1.0 / 12, 0.25};
  const Numbers mass = seeded(width, 1, 2, 1), x = seeded(levels * width, -1, 1, 2);
  Numbers& y = results["time derivative"] = Numbers(x.size());
  TimeStencil{levels, width, 4, lags.data(), weights.data(), mass.data(), x.data(), y.data()}.run();
}

void run_basis(Results& results) {
  constexpr int count = 11, size = 50021;
  const Numbers basis = seeded(count * size, -1, 1, 3), x = seeded(size, -1, 1, 4);
  std::vector<const double*> columns(count);
  for (int c = 0; c < count; ++c) columns[c] = basis.data() + c * size;
  Numbers& dots = results["basis dots"] = Numbers(count);
  dot_columns(columns.data(), count, x.data(), size, dots.data());
  Numbers& sum = results["basis sum"] = Numbers(size);
  sum_columns(columns.data(), x.data(), columns_per_pass, sum.data(), size);
}

void run_bands(Results& results) {
  constexpr int systems = 203, rows = 60;
  const auto as_complex = [](Numbers& pairs) { return reinterpret_cast<Complex*>(pairs.data()); };
  Numbers& bands = results["banded factors"] =
      seeded(2 * systems * rows * BandedSystems::diagonals, -1, 1, 5);
  const BandedSystems a{systems, rows, as_complex(bands)};
  for (int k = 0; k < rows * systems; ++k) a.at(k / systems, k / systems, k % systems) += 10.0;
  a.factorise();
  a.solve(as_complex(results["banded solve"] = seeded(2 * systems * rows, -1, 1, 6)), systems);
}

void run_shallow_water(Results& results) {
  using namespace shallow_water;
  // A rectangle of water within a frame of slots that are only read.
  constexpr int levels = 5, nx = 40 * chunk_cells, ny = 60, row = nx + 2, slots = row * (ny + 2);
  std::vector<Chunk> chunks;
  for (int j = 1; j <= ny; ++j) {
    for (int here = j * row + 1; here <= j * row + nx; here += chunk_cells)
      chunks.push_back({here, here + row, here - row, 0});
  }
  ChunkTerms terms{};
  std::memcpy(&terms, seeded<float>(sizeof terms / sizeof(float), 0.1, 1, 7).data(), sizeof terms);
  const Numbers depth = seeded(slots, 5, 10, 8), ground = seeded(levels * slots, -1, 1, 9);
  const std::vector<float> weight = seeded<float>(slots, 1, 2, 10);
  Coefficients c{depth.data(), weight.data(), weight.data(), weight.data(), 0.1, 0.2};
  c.damps_eddies = true;
  const Water water{chunks.data(), &terms, static_cast<int>(chunks.size()), slots, true, c};
  const Numbers x = seeded(3 * levels * slots, -1, 1, 11);
  const Numbers direction = seeded(3 * levels * slots, -1, 1, 12);

  const auto output = [&](const std::string& name, int size) {
    return (results["shallow water " + name] = Numbers(size)).data();
  };
  add_spatial_residual(water, levels, x.data(), ground.data(),
                       output("residual", 3 * levels * slots));
  Slopes slopes;
  find_slopes(water, levels, x.data(), slopes);
  add_spatial_jacobian(water, levels, x.data(), slopes, direction.data(),
                       output("Jacobian", 3 * levels * slots));
  const Flow flow = Flow::at(x.data(), slots, 0);
  const WaveRates rates{depth.data(), depth.data(), depth.data()};
  step_rise(water, rates, flow, 0.1, 0.1, output("rise", slots), output("head", slots));
  step_velocity(water, flow, {ground.data(), 0.5}, 0.1, 1, output("u", slots), output("v", slots));
  *output("step rate", 1) = least_step_rate(water, rates, depth.data(), flow);
  const std::array<double, 2> zigzag = sum_zigzag(water, flow.w);
  std::copy(zigzag.begin(), zigzag.end(), output("zigzag", 2));
}

void run_curve(Results& results) {
  using namespace jacobi_newton;
  constexpr int size = 20000;
  const GraphPoints points{zeros<double>("u", size), zeros<double>("v", size),
                           zeros<double>("du/dv", size)};
  CurveOf<ampotis::Freundlich>({}).at_xi(to_device("xi", seeded(size, 0, 5, 13)),
                                         to_device("d", seeded(size, 1, 2, 14)), points);
  results["inverse of f"] = to_host(points.u);
}

Results run_kernels() {
  Results results;
  for (const auto run : {run_time_stencil, run_basis, run_bands, run_shallow_water, run_curve})
    run(results);
  return results;
}

std::streamsize bytes(const Numbers& values) {
  return static_cast<std::streamsize>(values.size() * sizeof(double));
}

bool write(const char* path) {
  std::ofstream file(path, std::ios::binary);
  for (const auto& [name, values] : run_kernels())
    file.write(reinterpret_cast<const char*>(values.data()), bytes(values));
  return file.flush().good();
}

/// Sums may differ by their order. Results that are all zero or not finite count as wrong.
bool agree(const Numbers& values, const Numbers& serial) {
  double largest = 0;
  for (const double value : serial) largest = std::max(largest, std::abs(value));
  const auto close = [&](double a, double b) { return std::abs(a - b) < 1e-12 * largest; };
  return std::equal(values.begin(), values.end(), serial.begin(), close);
}

bool compare(const char* path) {
  if (ExecutionSpace().concurrency() < 2) {
    std::cout << ExecutionSpace::name() << " has only one thread.\n";
    return false;
  }
  constexpr int repeats = 20;  // A race does not show every time.
  for (int repeat = 0; repeat < repeats; ++repeat) {
    std::ifstream file(path, std::ios::binary);
    for (const auto& [name, values] : run_kernels()) {
      Numbers serial(values.size());
      file.read(reinterpret_cast<char*>(serial.data()), bytes(serial));
      const bool same = file.good() && agree(values, serial);
      if (!same || repeat + 1 == repeats) std::cout << name << (same ? ": ok\n" : ": DIFFERS\n");
      if (!same) return false;
    }
  }
  return true;
}

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const std::string action = argc == 3 ? argv[1] : "";
  if (action == "write") return write(argv[2]) ? 0 : 1;
  if (action == "compare") return compare(argv[2]) ? 0 : 1;
  std::cerr << "usage: kernels write|compare FILE\n";
  return 2;
}
