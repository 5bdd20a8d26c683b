// CHD, WEL, RCH, EVT, RIV, DRN and GHB, from lists or arrays.
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/modflow/packages.hpp>
#include <ampotis/io/modflow/time_series.hpp>
#include <climits>

namespace ampotis::detail::modflow {
namespace {

/// A period's data, in the units of the file: a list, or else arrays over the columns of cells.
struct PeriodData {
  std::vector<int> cells;
  std::vector<double> values;  ///< A record for each cell.
  std::vector<std::pair<std::size_t, std::shared_ptr<const TimeSeries>>> series;
  std::map<std::string, std::shared_ptr<const std::vector<double>>> arrays;
};

class StressPackage {
 public:
  StressPackage(InputFile& file, std::string kind, const LayeredAquifer& aquifer, Log& log)
      : kind_(std::move(kind)),
        type_(type_of(kind_)),
        grid_(aquifer.grid),
        metres_(aquifer.metres),
        seconds_(aquifer.seconds) {
    int period = -1;
    while (const auto block = file.next_block()) {
      if (block == "OPTIONS" && period < 0) {
        file.for_each_line([&](const InputFile& line) { read_option(line, log); });
      } else if (block == "DIMENSIONS" && period < 0) {
        file.for_each_line([&](const InputFile& line) {
          if (line.key() == "NSEG") segments_ = line.integer(1, 1, 1000);
        });
      } else {
        if (period < 0) name_fields(file);
        period = read_period(file, period);
        as_arrays_ ? read_arrays(file, period) : read_list(file, period, aquifer);
      }
    }
    for (const FlowStep& step : aquifer.steps) check_series(file, step);
  }

  [[nodiscard]] bool seeks_water() const { return is_areal() && !fixed_cell_; }

  [[nodiscard]] bool differs(const FlowStep& a, const FlowStep& b) const {
    const PeriodData* const data = in_force(periods_, a.period);
    return data != in_force(periods_, b.period) || (data != nullptr && !data->series.empty());
  }

  void list(const FlowStep& step, std::vector<Exchange>& exchanges) const {
    const PeriodData* const data = in_force(periods_, step.period);
    if (data == nullptr) return;
    if (as_arrays_) return list_arrays(*data, exchanges);
    std::vector<double> values = data->values;
    for (const auto& [index, series] : data->series)
      values[index] = series->over(step.begin, step.end);
    for (std::size_t k = 0; k < data->cells.size(); ++k)
      add(data->cells[k], &values[k * fields_.size()], exchanges);
  }

 private:
  enum class Type { chd, wel, rch, evt, riv, drn, ghb };

  static Type type_of(const std::string& kind) {
    const std::map<std::string, Type> types{
        {"CHD", Type::chd}, {"WEL", Type::wel}, {"RCH", Type::rch}, {"EVT", Type::evt},
        {"RIV", Type::riv}, {"DRN", Type::drn}, {"GHB", Type::ghb}};
    return types.at(kind);
  }

  [[nodiscard]] bool is_areal() const { return type_ == Type::rch || type_ == Type::evt; }
  [[nodiscard]] bool has_conductance() const { return type_ >= Type::riv; }

  void read_option(const InputFile& line, Log& log) {
    const std::string key = line.key();
    if (line.is_one_of("AUXILIARY AUX")) {
      for (std::size_t k = 1; k < line.size(); ++k) auxiliary_.push_back(line.key(k));
    } else if (key == "AUXMULTNAME") {
      multiplier_name_ = upper_case(line.word(1));
    } else if (key == "TS6") {
      InputFile series(line.folder(), line.word(2));
      read_time_series(series, seconds_, series_);
    } else if (key == "OBS6") {
      log.warn(line.origin() + ": a package's OBS6 is left out; budget.csv has its total flows");
    } else if (is_areal() && line.is_one_of("READASARRAYS FIXED_CELL")) {
      (key == "FIXED_CELL" ? fixed_cell_ : as_arrays_) = true;
    } else if (type_ == Type::wel && key == "AUTO_FLOW_REDUCE") {
      taper_ = line.number(1) > 0 ? line.number(1) : 0.1;
    } else if (!line.is_one_of("BOUNDNAMES AUTO_FLOW_REDUCE_CSV") && !is_about_output(line)) {
      line.refuse_unsupported("the option " + key + " of " + kind_);
    }
  }

  void name_fields(const InputFile& file) {
    const std::map<Type, const char*> names{{Type::chd, "HEAD"},
                                            {Type::wel, "Q"},
                                            {Type::rch, "RECHARGE"},
                                            {Type::evt, "SURFACE RATE DEPTH"},
                                            {Type::riv, "STAGE COND RBOT"},
                                            {Type::drn, "ELEV COND"},
                                            {Type::ghb, "BHEAD COND"}};
    fields_ = split(names.at(type_), ' ');
    if (type_ != Type::evt || as_arrays_) segments_ = 1;
    fields_.insert(fields_.end(), segments_ - 1, "PXDP");
    fields_.insert(fields_.end(), segments_ - 1, "PETM");
    if (!multiplier_name_.empty()) {
      const auto found = std::find(auxiliary_.begin(), auxiliary_.end(), multiplier_name_);
      if (found == auxiliary_.end()) file.refuse("AUXMULTNAME must be among the AUXILIARY names");
      multiplier_ = fields_.size() + (found - auxiliary_.begin());
    }
    fields_.insert(fields_.end(), auxiliary_.begin(), auxiliary_.end());
  }

  void read_list(InputFile& file, int period, const LayeredAquifer& aquifer) {
    PeriodData& data = periods_[period];
    const auto read_record = [&](const InputFile& line) {
      if (line.size() < 3 + fields_.size())
        line.refuse(kind_ + " needs a layer, a row, a column, " + join(fields_, ", "));
      const int cell = data.cells.emplace_back(read_cell(line, 0, aquifer));
      const std::size_t first = data.values.size();
      for (std::size_t k = 3; k < 3 + fields_.size(); ++k) {
        const auto series = series_.find(line.key(k));
        if (series != series_.end()) data.series.emplace_back(data.values.size(), series->second);
        data.values.push_back(series != series_.end() ? NAN : line.number(k));
      }
      check_record(line, &data.values[first]);
      if (taper_ > 0 && (aquifer.kind[cell] & CellKind::thins) != 0) {
        const double bottom = aquifer.bottom[cell];
        tapers_[cell] = {bottom, bottom + std::min(taper_, 1.0) * (aquifer.top[cell] - bottom)};
      }
    };
    file.for_each_line(read_record, fields_.size());
  }

  void check_record(const InputFile& line, const double* record) const {
    if (has_conductance() && record[1] < 0) line.refuse("COND must not be negative");
    if (type_ == Type::riv && record[0] < record[2]) line.refuse("STAGE lies below RBOT");
    if (type_ == Type::evt && (record[1] < 0 || record[2] < 0))
      line.refuse("RATE and DEPTH must not be negative");
  }

  void check_series(const InputFile& file, const FlowStep& step) const {
    const PeriodData* const data = in_force(periods_, step.period);
    if (data == nullptr) return;
    for (const auto& [index, series] : data->series) {
      if (!series->covers(step.begin, step.end))
        file.refuse(
            concat("the series ", series->name, " does not cover period ", step.period + 1));
    }
  }

  /// An array that a period leaves out stays as it was.
  void read_arrays(InputFile& file, int period) {
    PeriodData data = periods_.empty() ? PeriodData{} : periods_.rbegin()->second;
    while (file.next_in_block()) {
      const bool is_layer = file.key() == "I" + kind_;
      if (!is_layer && !file.is_one_of(join(fields_, " ")))
        file.refuse_unsupported("the array " + file.key() + " of " + kind_);
      const std::string name = is_layer ? "LAYER" : file.key();
      const auto values = std::make_shared<const std::vector<double>>(
          file.array(grid_.size() / grid_.layers, 1,
                     is_layer ? InputFile::Numbers::whole : InputFile::Numbers::real, true));
      const auto [least, most] = std::minmax_element(values->begin(), values->end());
      if (is_layer && (*least < 1 || *most > grid_.layers))
        file.refuse(concat('I', kind_, " must name layers from 1 to ", grid_.layers));
      data.arrays[name] = values;
    }
    for (const std::string& name : fields_) {
      const bool is_needed = std::count(auxiliary_.begin(), auxiliary_.end(), name) == 0;
      if (is_needed && !data.arrays.empty() && data.arrays.count(name) == 0)
        file.refuse("the array " + name + " is missing");
    }
    periods_[period] = data;
  }

  void list_arrays(const PeriodData& data, std::vector<Exchange>& exchanges) const {
    const auto array = [&](const std::string& name) {
      static const std::vector<double> zero{0};
      return data.arrays.count(name) > 0 ? data.arrays.at(name).get() : &zero;
    };
    std::vector<const std::vector<double>*> arrays;
    arrays.reserve(fields_.size() + 1);
    for (const std::string& name : fields_) arrays.push_back(array(name));
    arrays.push_back(array("LAYER"));
    std::vector<double> record(arrays.size());
    for (int row = 0; row < grid_.rows(); ++row) {
      for (int column = 0; column < grid_.columns(); ++column) {
        const int index = (grid_.rows() - 1 - row) * grid_.columns() + column;
        for (std::size_t k = 0; k < arrays.size(); ++k)
          record[k] = (*arrays[k])[arrays[k]->size() == 1 ? 0 : index];
        const int layer = std::max(static_cast<int>(record.back()) - 1, 0);
        add(grid_.cell({column, row, layer}), record.data(), exchanges);
      }
    }
  }

  /// Each segment of the curve is a ramp of its own.
  void add_evapotranspiration(int cell, const double* record, double rate,
                              std::vector<Exchange>& exchanges) const {
    const double surface = record[0] * metres_, depth = record[2] * metres_;
    double upper_depth = 0, upper_share = 1;
    for (int k = 0; k < segments_; ++k) {
      const bool last = k + 1 == segments_;
      const double lower_depth = last ? 1 : record[3 + k];
      const double lower_share = last ? 0 : record[2 + segments_ + k];
      exchanges.push_back(Exchange::ramp(cell, rate * (upper_share - lower_share),
                                         surface - lower_depth * depth,
                                         surface - upper_depth * depth));
      upper_depth = lower_depth;
      upper_share = lower_share;
    }
  }

  void add_well(int cell, double rate, std::vector<Exchange>& exchanges) const {
    Exchange& well = exchanges.emplace_back(Exchange::flow(cell, rate));
    if (rate >= 0 || tapers_.count(cell) == 0) return;
    well.law = Exchange::Law::tapered;
    std::tie(well.low, well.high) = tapers_.at(cell);
  }

  void add(int cell, const double* record, std::vector<Exchange>& exchanges) const {
    const double factor = multiplier_ ? record[*multiplier_] : 1;
    const double speed = factor * metres_ / seconds_, level = record[0] * metres_;
    const double conductance = has_conductance() ? record[1] * speed * metres_ : 0;
    switch (type_) {
      case Type::chd:
        return exchanges.push_back(Exchange::leak(cell, 0, factor * level));
      case Type::wel:
        return add_well(cell, record[0] * speed * metres_ * metres_, exchanges);
      case Type::rch:
        return exchanges.push_back(Exchange::flow(cell, record[0] * speed * grid_.area(cell)));
      case Type::evt:
        return add_evapotranspiration(cell, record, record[1] * speed * grid_.area(cell),
                                      exchanges);
      case Type::riv:
        return exchanges.push_back(Exchange::leak(cell, conductance, level, record[2] * metres_));
      case Type::drn:
        return exchanges.push_back(Exchange::leak(cell, conductance, level, level));
      case Type::ghb:
        return exchanges.push_back(Exchange::leak(cell, conductance, level));
    }
  }

  std::string kind_;
  Type type_;
  LayeredGrid grid_;
  double metres_, seconds_;
  bool as_arrays_ = false, fixed_cell_ = false;
  int segments_ = 1;
  double taper_ = 0;  ///< The share of a cell's thickness over which pumping falls to nothing.
  std::map<int, std::pair<double, double>> tapers_;
  std::vector<std::string> auxiliary_, fields_;
  std::string multiplier_name_;
  std::optional<std::size_t> multiplier_;
  SeriesByName series_;
  std::map<int, PeriodData> periods_;
};

}  // namespace

Stress read_stress(InputFile& file, const std::string& kind, const LayeredAquifer& aquifer,
                   Log& log) {
  const auto package = std::make_shared<const StressPackage>(file, kind, aquifer, log);
  return {"",
          kind,
          [package](const FlowStep& step, std::vector<Exchange>& all) { package->list(step, all); },
          [package](const FlowStep& a, const FlowStep& b) { return package->differs(a, b); },
          kind == "CHD",
          package->seeks_water()};
}

}  // namespace ampotis::detail::modflow
