#include <ampotis/spacetime/detail/fft.hpp>
#include <ampotis/spacetime/detail/lines/line_spectrum.hpp>
#include <random>

namespace ampotis::detail {
namespace {

using Series = std::vector<Complex>;

Series transformed(BatchedFft& fft, const Series& series, bool is_forward) {
  Kokkos::deep_copy(fft.data(), HostSpan<const Complex>(series.data(), series.size()));
  is_forward ? fft.forward() : fft.backward();
  return to_host(fft.data());
}

}  // namespace

// On a lattice drawn at random a weak line may share its bin with a strong one, but hardly on all
// of three.
void measure_powers(const std::vector<LineOfPair>& signals,
                    const std::vector<std::function<double(double, double)>>& functions,
                    std::vector<WeighedLine>& lines) {
  constexpr int lattices = 3;
  std::uint32_t samples = 1024;
  while (samples < 8 * lines.size()) samples *= 2;
  BatchedFft fft(static_cast<int>(samples), 1, BatchedFft::Order::consecutive);
  double first_size = 0, second_size = 0;
  for (const LineOfPair& each : signals) {
    first_size = std::hypot(first_size, std::sqrt(2.0) * std::abs(each.first));
    second_size = std::hypot(second_size, std::sqrt(2.0) * std::abs(each.second));
  }
  for (WeighedLine& each : lines) each.power = HUGE_VAL;
  std::mt19937 random;
  for (int lattice = 0; lattice < lattices; ++lattice) {
    std::array<std::uint32_t, most_angles> generator{};
    for (std::uint32_t& entry : generator) entry = random();
    const auto bin = [&](const Line& line) {
      std::uint32_t sum = 0;
      for (int d = 0; d < most_angles; ++d) sum += generator[d] * line[d];
      return sum % samples;
    };
    // The two are the real and the imaginary part of one series.
    Series both(samples);
    for (const auto& [line, first, second] : signals) {
      const std::complex<double> a = first / first_size, b = second / second_size;
      both[bin(line)] += Complex(a.real() - b.imag(), a.imag() + b.real());
      both[bin(opposite(line))] += Complex(a.real() + b.imag(), b.real() - a.imag());
    }
    both = transformed(fft, both, false);
    std::vector<double> powers(lines.size(), 0.0);
    for (const auto& function : functions) {
      Series values(samples);
      for (std::size_t j = 0; j < samples; ++j)
        values[j] = function(both[j].real(), both[j].imag()) / samples;
      values = transformed(fft, values, true);
      for (std::size_t k = 0; k < lines.size(); ++k)
        powers[k] += std::pow(Kokkos::abs(values[bin(lines[k].line)]), 2);
    }
    for (std::size_t k = 0; k < lines.size(); ++k)
      lines[k].power = std::min(lines[k].power, powers[k]);
  }
}

}  // namespace ampotis::detail
