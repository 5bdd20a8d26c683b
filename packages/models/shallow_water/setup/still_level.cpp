#include <ampotis/models/shallow_water/setup/still_level.hpp>

namespace ampotis::detail::shallow_water {
namespace {

class LoweredSource final : public FieldSource {
 public:
  LoweredSource(Field field, double height)
      : field_(std::move(field)), height_(height), pixels_(field_.pixels()) {
    if (!pixels_) return;
    values_.assign(pixels_->values, pixels_->values + pixels_->cells.size());
    for (double& value : values_) value -= height;
    pixels_->values = values_.data();
  }

  void sample(const Lattice& points, double time, double* values) const override {
    field_.sample_unchecked(points, time, values);
    for (std::int64_t k = 0; k < points.size(); ++k) values[k] -= height_;
  }
  [[nodiscard]] bool varies_in_time() const override { return field_.varies_in_time(); }
  [[nodiscard]] bool varies_in_space() const override { return field_.varies_in_space(); }
  [[nodiscard]] std::optional<Lattice> native_cells() const override {
    return field_.native_cells();
  }
  [[nodiscard]] std::optional<Pixels> pixels() const override { return pixels_; }

 private:
  Field field_;
  double height_;
  std::optional<Pixels> pixels_;
  std::vector<double> values_;
};

}  // namespace

Field lowered(const Field& field, double height) {
  if (height == 0 || !field.given()) return field;
  const std::optional<double> constant = field.constant();
  Field result =
      constant ? Field(*constant - height) : Field(std::make_shared<LoweredSource>(field, height));
  result.set_entry(field.entry());
  return result;
}

void count_from_still_level(PhysicsOptions& physics) {
  physics.bed = lowered(physics.bed, physics.still_level);
  physics.initial_level = lowered(physics.initial_level, physics.still_level);
  if (physics.land_above) *physics.land_above -= physics.still_level;
}

}  // namespace ampotis::detail::shallow_water
