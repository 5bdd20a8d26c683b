#include <algorithm>
#include <ampotis/core/detail/field.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <cmath>

namespace ampotis::detail {
namespace {

void require_finite(const Field& field, const std::vector<double>& values, const Lattice& points,
                    double time) {
  const auto gap =
      std::find_if(values.begin(), values.end(), [](double v) { return !std::isfinite(v); });
  if (gap == values.end()) return;
  throw InputError(field.entry(),
                   concat(field.native_cells() ? "the raster has no data" : "is not finite", " at ",
                          place(points, gap - values.begin()),
                          field.varies_in_time() ? concat(", t = ", time) : ""));
}

}  // namespace

std::vector<SeparateTerm> FieldSource::separated() const { return {}; }

std::vector<SeparateTerm> Field::separated() const {
  if (!varies_in_time()) return {{*this, 1}};
  std::vector<SeparateTerm> terms = source_->separated();
  for (SeparateTerm& term : terms) {
    term.shape.set_entry(entry_);
    term.factor.set_entry(entry_);
  }
  return terms;
}

std::optional<Lattice> Field::native_cells() const {
  return source_ ? source_->native_cells() : std::nullopt;
}

std::vector<double> Field::sample_with_gaps(const Lattice& points, double time) const {
  if (!given()) throw InputError(entry_, "is needed but not given");
  std::vector<double> values(points.size(), constant_.value_or(0));
  if (!source_ || values.empty()) return values;
  source_->sample(points, time, values.data());
  if (!native_cells()) require_finite(*this, values, points, time);
  return values;
}

std::vector<double> Field::sample(const Lattice& points, double time) const {
  std::vector<double> values = sample_with_gaps(points, time);
  if (native_cells()) require_finite(*this, values, points, time);
  return values;
}

double Field::at(Point point, double time) const {
  return constant_ ? *constant_ : sample({point.x, point.y, 0, 0, 1, 1}, time).front();
}

void Field::require_steady() const {
  if (varies_in_time()) throw InputError(entry_, "must not depend on t");
}

void Field::require(const std::vector<double>& values, const Lattice& points, bool (*holds)(double),
                    const std::string& demand) const {
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (std::isnan(values[k]) || holds(values[k])) continue;
    throw InputError(entry_, concat(demand, ", but is ", values[k], " at ",
                                    place(points, static_cast<std::int64_t>(k))));
  }
}

std::string place(Point point) { return concat("(", point.x, ", ", point.y, ")"); }

std::string place(const Lattice& points, std::int64_t offset) {
  return place({points.x(static_cast<int>(offset % points.nx)),
                points.y(static_cast<int>(offset / points.nx))});
}

}  // namespace ampotis::detail
