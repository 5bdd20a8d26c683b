#pragma once

#include <algorithm>
#include <ampotis/core/detail/lattice.hpp>
#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace ampotis::detail {

struct SeparateTerm;

/// A raster as it was read. It lives as long as its field.
struct Pixels {
  Lattice cells;
  const double* values;
  /// From the grid's coordinates to the raster's; empty if they are the same.
  std::function<Point(Point)> locate;
};

/// Where a field's values come from: a formula, a raster or a function.
class FieldSource {
 public:
  virtual ~FieldSource() = default;
  /// Fills a value for each point, or NaN where there is none.
  virtual void sample(const Lattice& points, double time, double* values) const = 0;
  [[nodiscard]] virtual bool varies_in_time() const { return false; }
  [[nodiscard]] virtual bool varies_in_space() const { return true; }
  /// The cells of a raster.
  [[nodiscard]] virtual std::optional<Lattice> native_cells() const { return std::nullopt; }
  [[nodiscard]] virtual std::optional<Pixels> pixels() const { return std::nullopt; }
  /// See Field::separated.
  [[nodiscard]] virtual std::vector<SeparateTerm> separated() const;
};

/// A quantity over space and time. It is evaluated on the host, during set-up.
class Field {
 public:
  /// A field that has not been given.
  Field() = default;
  Field(double constant) : constant_(constant) {}  // Implicit, for defaults in option structs.
  explicit Field(std::shared_ptr<const FieldSource> source) : source_(std::move(source)) {}

  [[nodiscard]] bool given() const { return constant_ || source_; }
  [[nodiscard]] std::optional<double> constant() const { return constant_; }
  [[nodiscard]] bool is_zero() const { return constant_ == 0.0; }
  [[nodiscard]] bool varies_in_time() const { return source_ && source_->varies_in_time(); }
  [[nodiscard]] bool varies_in_space() const { return source_ && source_->varies_in_space(); }
  [[nodiscard]] std::optional<Lattice> native_cells() const;
  [[nodiscard]] std::optional<Pixels> pixels() const {
    return source_ ? source_->pixels() : std::nullopt;
  }

  /// The path in the deck, for InputError.
  [[nodiscard]] const std::string& entry() const { return entry_; }
  void set_entry(std::string entry) { entry_ = std::move(entry); }

  /// NaN where a raster has no data. A formula that is not finite throws InputError.
  [[nodiscard]] std::vector<double> sample_with_gaps(const Lattice& points, double time = 0) const;
  /// Throws InputError, with the place, where there is no finite value. Where only some ranks may
  /// meet that, call it inside Communicator::together.
  [[nodiscard]] std::vector<double> sample(const Lattice& points, double time = 0) const;
  [[nodiscard]] double at(Point point, double time = 0) const;
  /// The values need not be finite.
  void sample_unchecked(const Lattice& points, double time, double* values) const {
    if (source_) return source_->sample(points, time, values);
    std::fill_n(values, points.size(), constant_.value_or(0));
  }
  /// The same at time 0.
  [[nodiscard]] double unchecked_at(Point point) const {
    double value = 0;
    sample_unchecked({point.x, point.y, 0, 0, 1, 1}, 0, &value);
    return value;
  }

  /// Terms that add up to this field, so that it need not be sampled anew at each time. Empty if
  /// it is not written in that form.
  [[nodiscard]] std::vector<SeparateTerm> separated() const;

  /// Throws InputError if the field depends on t.
  void require_steady() const;
  /// Throws InputError, with the place, at the first value for which `holds` is false. `values`
  /// are samples at `points`; NaN is passed over. `demand` reads like "must be positive".
  void require(const std::vector<double>& values, const Lattice& points, bool (*holds)(double),
               const std::string& demand) const;

 private:
  std::optional<double> constant_;
  std::shared_ptr<const FieldSource> source_;
  std::string entry_;
};

/// The product of a field of place alone and one of time alone.
struct SeparateTerm {
  Field shape, factor;
};

/// "(x, y)", for messages.
std::string place(Point point);
std::string place(const Lattice& points, std::int64_t offset);

}  // namespace ampotis::detail
