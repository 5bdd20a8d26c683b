// The bodies of water that keep their own volume. Every call is collective.
#pragma once

#include <ampotis/complementarity/detail/piecewise_linear/pools.hpp>
#include <ampotis/models/aquifer/ground.hpp>

namespace ampotis::detail::aquifer {

/// The pieces of the aquifer that no water can pass between, however high it stands.
class Parts {
 public:
  explicit Parts(const Ground& ground);

  /// Replaces each cell's value by the total over its part.
  void sum(const Values& values) const { pools_.sum(values); }
  /// 1 in the parts that touch no Level boundary, and 0 elsewhere.
  [[nodiscard]] ConstValues closed() const { return closed_; }
  /// The centre of the first cell whose mark is not 0, if there is one.
  [[nodiscard]] std::optional<Point> first_marked(const Values& marks) const;

 private:
  const Ground& ground_;
  piecewise_linear::Pools pools_;
  Values closed_;
};

class Ponds {
 public:
  explicit Ponds(const Ground& ground);

  [[nodiscard]] const Parts& parts() const { return parts_; }
  /// The cells between which water can flow at this thickness.
  piecewise_linear::Pools joined_at(const Vector& thickness);
  /// Raises negative thicknesses to 0, and takes the water for that from the ponds they touch.
  void clip(Vector& thickness);

 private:
  const Ground& ground_;
  Parts parts_;
  Teuchos::RCP<Matrix> links_;
  ColumnImport import_;
};

}  // namespace ampotis::detail::aquifer
