#pragma once

#include <ampotis/core/detail/field.hpp>
#include <string>
#include <vector>

namespace ampotis::detail {

class CoordinateSystem;
struct Table;

/// A parameter or a sublist as it was written. Values stay text until the schema reads them.
struct DeckNode {
  std::string name;
  bool is_list = true;
  std::string type;  ///< Teuchos' name for it; empty for values from the command line.
  std::string value;
  std::string origin;  ///< "deck.xml:12", for messages.
  std::vector<DeckNode> children;

  [[nodiscard]] const DeckNode* child(const std::string& child_name) const;
  /// The origin of the entry at `path`, or else of the nearest list around it.
  [[nodiscard]] std::string origin_of(const std::string& path) const;
};

struct NamedPoint {
  std::string name;
  Point position;
  int dimension = 2;                            ///< How many coordinates were given.
  std::optional<Point> degrees = std::nullopt;  ///< From columns of longitude and latitude.
};

struct RasterRequest {
  std::string file;
  std::string variable;
  std::optional<double> scale = std::nullopt;
  double offset = 0;
  std::optional<double> largest_gap = std::nullopt;  ///< Between scattered points, in metres.
  bool is_elevation = false;  ///< Without a scale, the file's direction then counts.
  std::string unit = {};      ///< Of the field. Without a scale, the file's is converted to it.
};

/// What the deck says of the grid's place on Earth. Any of it may be empty.
struct GridPlan {
  std::string coordinate_system;
  std::vector<double> x_range, y_range;
};

/// A matrix, or a vector as one column, as read from a file. Every rank holds all of it.
struct SparseInput {
  struct Entry {
    long long row;  ///< From 0.
    long long column;
    double value;
  };
  std::string entry;  ///< The path in the deck, for InputError; empty if not given.
  long long rows = 0;
  long long columns = 0;
  std::vector<Entry> entries;
};

/// Turns the formulas and file names in a deck into data. Failures throw InputError.
class DeckFiles {
 public:
  virtual ~DeckFiles() = default;
  [[nodiscard]] virtual Field formula(const std::string& text) const = 0;
  [[nodiscard]] virtual Field raster(const RasterRequest& request) const = 0;
  [[nodiscard]] virtual std::shared_ptr<const Table> table(const std::string& file) const = 0;
  [[nodiscard]] virtual SparseInput matrix(const std::string& file) const = 0;

  /// Comes before the rasters, which are projected to the grid's coordinate system.
  virtual void plan_grid(const GridPlan& plan) const = 0;
  /// That of the plan, or else of the first raster; null if neither has one.
  [[nodiscard]] virtual std::shared_ptr<const CoordinateSystem> coordinate_system() const = 0;
};

}  // namespace ampotis::detail
