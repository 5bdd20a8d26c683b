#include <Teuchos_BLAS.hpp>
#include <algorithm>
#include <ampotis/models/shallow_water/results/line_modulation.hpp>
#include <ampotis/models/shallow_water/results/tide_predictor.hpp>

namespace ampotis::detail::shallow_water {

TidePredictor::TidePredictor(std::vector<TidalLine> lines, const std::vector<std::string>& forced)
    : lines_(std::move(lines)) {
  std::vector<Doodson> numbers;
  numbers.reserve(lines_.size());
  for (const TidalLine& line : lines_) numbers.push_back(line.doodson);
  std::vector<ForcedTide> tides;
  for (const std::string& name : forced) {
    const Constituent* const tide = find_constituent(name);
    if (tide == nullptr) throw std::logic_error(name + " is forced, but unknown");
    if (tide->doodson == Doodson{}) continue;
    double sum = 0;
    for (const TidalLine& line : lines_) {
      if (line.doodson != tide->doodson) continue;
      for (const std::complex<double> amplitude : line.amplitudes)
        sum += std::fmax(std::abs(amplitude), 0);
    }
    tides.push_back({tide, sum});
  }
  modulations_ = line_modulations(numbers, tides);
}

std::vector<double> TidePredictor::tabulate_waves(double step, std::size_t count) const {
  std::vector<double> waves(2 * lines_.size() * count);
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    const double turn = 2 * M_PI * doodson_frequency(lines_[k].doodson) * step;
    for (std::size_t n = 0; n < count; ++n) {
      waves[2 * k * count + n] = std::cos(turn * static_cast<double>(n));
      waves[(2 * k + 1) * count + n] = -std::sin(turn * static_cast<double>(n));
    }
  }
  return waves;
}

void TidePredictor::weigh(double start, const NodalFactors& nodal, std::size_t first_place,
                          std::vector<double>& weights) const {
  const Angles angles = astronomical_angles(start);
  const std::size_t rows = 2 * lines_.size();
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    const std::complex<double> phasor =
        nodal.of(modulations_[k]) *
        std::polar(1.0, argument(lines_[k].doodson, angles) * M_PI / 180);
    for (std::size_t place = 0; place < weights.size() / rows; ++place) {
      const std::complex<double> weight = phasor * lines_[k].amplitudes[first_place + place];
      weights[place * rows + 2 * k] = weight.real();
      weights[place * rows + 2 * k + 1] = weight.imag();
    }
  }
}

// Every stretch of time has the same waves under other weights, so it is one product of matrices.
void TidePredictor::predict(
    const Sampling& dates, double nodal_days,
    const std::function<void(std::size_t, const std::vector<double>&)>& take) const {
  if (lines_.empty() || dates.count == 0) return;
  const std::size_t places = lines_[0].amplitudes.size();
  const std::size_t together = std::clamp<std::size_t>(6'000'000 / dates.count, 1, 32);
  const auto stretch =
      static_cast<std::size_t>(std::clamp(nodal_days * 86400 / dates.step, 1.0, 512.0));
  const std::vector<double> waves = tabulate_waves(dates.step, stretch);
  const int columns = 2 * static_cast<int>(lines_.size());
  const Teuchos::BLAS<int, double> blas;
  std::vector<double> sums, weights, series;
  for (std::size_t first = 0; first < places; first += together) {
    const std::size_t group = std::min(together, places - first);
    sums.resize(group * dates.count);
    weights.resize(group * columns);
    for (std::size_t done = 0; done < dates.count; done += stretch) {
      const int length = static_cast<int>(std::min(stretch, dates.count - done));
      const double start = dates.time(static_cast<double>(done));
      weigh(start, NodalFactors(start + (length - 1) * dates.step / 2), first, weights);
      blas.GEMM(Teuchos::NO_TRANS, Teuchos::NO_TRANS, length, static_cast<int>(group), columns, 1.0,
                waves.data(), static_cast<int>(stretch), weights.data(), columns, 0.0,
                sums.data() + done, static_cast<int>(dates.count));
    }
    for (std::size_t place = 0; place < group; ++place) {
      series.assign(sums.data() + place * dates.count, sums.data() + (place + 1) * dates.count);
      take(first + place, series);
    }
  }
}

}  // namespace ampotis::detail::shallow_water
