#include <ampotis/models/shallow_water/all_at_once/line_rows.hpp>
#include <ampotis/models/shallow_water/all_at_once/tide_lines.hpp>
#include <numeric>

namespace ampotis::detail::shallow_water {

LineRows::LineRows(const Basin& basin) : basin_(basin) {
  const std::vector<double> weights = to_host(basin.coefficients.weights());
  std::copy_if(weights.begin(), weights.end(), std::back_inserter(host_mass_),
               [](double weight) { return weight > 0; });
  mass_ = to_device("mass", host_mass_);
  const Communicator& comm = basin.block.comm();
  std::vector<int> ends = comm.all_gather(std::vector<int>{static_cast<int>(host_mass_.size())});
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  // One more than each unknown's number among those of all ranks.
  std::vector<double> numbers(weights.size(), 0.0);
  double last = ends[comm.rank()] - static_cast<int>(host_mass_.size());
  for (std::size_t k = 0; k < weights.size(); ++k) numbers[k] = weights[k] > 0 ? ++last : 0;
  rows_.assign(weights.size(), -1);
  for (const Opening& opening : basin.forcing.openings()) {
    if (opening.outer >= 0 && rows_[opening.outer] == -1) rows_[opening.outer] = add_other_row();
  }
  plan_halo(basin.block.with_halo(to_device("numbers", numbers)), ends);
  rows_on_device_ = to_device("rows", rows_);
}

void LineRows::plan_halo(const std::vector<double>& numbers, const std::vector<int>& ends) {
  struct Request {
    int asker, owner, row;
  };
  const Communicator& comm = basin_.block.comm();
  std::map<int, std::vector<int>> wanted, asked;
  const auto row_with = [&](int owner, int place) {
    return static_cast<int>(numbers[place]) - 1 - (owner == 0 ? 0 : ends[owner - 1]);
  };
  for (int place = 0; place < static_cast<int>(numbers.size()); ++place) {
    if (numbers[place] == 0) continue;
    const auto owner =
        static_cast<int>(std::lower_bound(ends.begin(), ends.end(), numbers[place]) - ends.begin());
    if (owner == comm.rank()) {
      rows_[place] = row_with(owner, place);
    } else {
      wanted[owner].push_back(place);
    }
  }
  std::vector<Request> requests;
  for (const auto& [owner, places] : wanted) {
    received_.push_back({owner, other_count_, static_cast<Index>(places.size())});
    for (const int place : places) {
      rows_[place] = add_other_row();
      requests.push_back({comm.rank(), owner, row_with(owner, place)});
    }
  }
  for (const Request& request : comm.all_gather(requests)) {
    if (request.owner == comm.rank()) asked[request.asker].push_back(request.row);
  }
  std::vector<int> sent_rows;
  for (const auto& [asker, rows] : asked) {
    sent_.push_back({asker, other_count_, static_cast<Index>(rows.size())});
    other_count_ += static_cast<int>(rows.size());
    sent_rows.insert(sent_rows.end(), rows.begin(), rows.end());
  }
  sent_rows_ = to_device("sent rows", sent_rows);
}

SampleSources LineRows::sources(const std::vector<int>& places) const {
  std::vector<SamplePlace> own, others;
  std::vector<int> zeros;
  for (int k = 0; k < static_cast<int>(places.size()); ++k) {
    if (places[k] < 0) continue;
    const int row = rows_[places[k]];
    if (row >= 0) {
      own.push_back({row, k, 1 / host_mass_[row]});
    } else if (row < -1) {
      others.push_back({-2 - row, k});
    } else {
      zeros.push_back(k);
    }
  }
  return {to_device("own places", own), to_device("other places", others),
          to_device("empty places", zeros)};
}

void LineRows::set_lines(const LineSet& lines) {
  columns_ = 2 * lines.count();
  samples_ = lines.samples;
  transform_.emplace(lines);
  std::vector<double> others(static_cast<std::size_t>(other_count_) * columns_, 0.0);
  basin_.ranks.all.together([&] {
    for (std::size_t k = 0; k < basin_.forcing.faces().size(); ++k) {
      const OpenFace& face = basin_.forcing.faces()[k];
      if (face.is_river) continue;
      double* row = &others[Index{-2 - rows_[basin_.forcing.openings()[k].outer]} * columns_];
      for (const std::complex<double> amplitude :
           sea_amplitudes(basin_.options.boundaries[face.boundary], face, lines)) {
        *row++ = amplitude.real();
        *row++ = amplitude.imag();
      }
    }
  });
  others_ = to_device("other rows", others);
}

void LineRows::fetch_halo(const TrialState<float>& x) {
  const Array<int> rows = sent_rows_;
  const Values mass = mass_;
  const Index columns = columns_;
  const auto count = static_cast<int>(rows.size());
  double* const copies = others_.data() + (other_count_ - count) * columns;
  for_each_2d(
      "tides: pack halo", columns_, count, KOKKOS_LAMBDA(int i, int k) {
        copies[k * columns + i] = x[rows(k) * columns + i] / mass(rows(k));
      });
  exchange_runs(basin_.block.comm(), others_, received_, sent_, columns);
}

void LineRows::sample(const TrialState<float>& x, const SampleSources& sources, Samples to) {
  transform_->to_samples(x, sources.own, to);
  transform_->to_samples(TrialState<double>{others_.data()}, sources.others, to);
  const int* const zeros = sources.zeros.data();
  for_each_2d(
      "tides: walls", static_cast<int>(sources.zeros.size()), samples_,
      KOKKOS_LAMBDA(int k, int j) { to.data[j * to.stride + zeros[k]] = 0; });
}

Values LineRows::level(const float* x, int column, int fields) const {
  const Values values = uninitialised<double>("level", Index{fields} * basin_.block.slots());
  const Array<int> rows = rows_on_device_;
  const Values mass = mass_, others = others_;
  const Index columns = columns_;
  for_each(
      "tides: get level", static_cast<Index>(values.size()), KOKKOS_LAMBDA(Index place) {
        const int row = rows(place);
        values(place) = row >= 0    ? x[row * columns + column] / mass(row)
                        : row == -1 ? 0
                                    : others((-2 - row) * columns + column);
      });
  return values;
}

void LineRows::set_level(float* x, int column, const ConstValues& level) const {
  const Array<int> rows = rows_on_device_;
  const Values weights = basin_.coefficients.weights();
  const Index columns = columns_;
  for_each(
      "tides: set level", static_cast<Index>(level.size()), KOKKOS_LAMBDA(Index place) {
        if (weights(place) > 0)
          x[rows(place) * columns + column] = static_cast<float>(weights(place) * level(place));
      });
}

}  // namespace ampotis::detail::shallow_water
