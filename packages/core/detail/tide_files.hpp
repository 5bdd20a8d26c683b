// What a deck's files can give of the sea's level: tidal atlases and measured series.
#pragma once

#include <ampotis/core/detail/dates.hpp>
#include <ampotis/core/detail/lattice.hpp>
#include <complex>
#include <functional>

namespace ampotis::detail {

struct TideAtlasRequest {
  std::string files;           ///< One file, a folder, or a name with * in it.
  std::vector<Point> degrees;  ///< Longitudes and latitudes.
  /// The constituent that a word in a file, or in its name, stands for; empty if none.
  std::function<std::string(const std::string&)> constituent_of;
  std::vector<std::string> wanted;  ///< Empty for all.
};

/// One constituent at the points of a request.
struct AtlasTide {
  std::string name;
  bool is_from_otis = false;  ///< The software behind TPXO, whose argument of S1 is its own.
  /// A exp(-i g) in metres; NaN where the atlas has no water near.
  std::vector<std::complex<double>> constants;
  /// In metres, to the water that stood in for a point on the atlas' land; else 0.
  std::vector<double> distances;
};

struct LevelSeriesRequest {
  std::string file, column, unit, time_zone;
  std::optional<double> largest_gap;  ///< In seconds.
  std::optional<Date> start;          ///< Of the run.
  double duration = 0;
};

/// In seconds from the run's start, ascending and covering the run, and in metres.
struct LevelSeries {
  std::vector<double> times, levels;
};

/// DeckFiles may be these too. Failures throw InputError.
class TideFiles {
 public:
  virtual ~TideFiles() = default;
  [[nodiscard]] virtual std::vector<AtlasTide> tide_atlas(TideAtlasRequest request) const = 0;
  [[nodiscard]] virtual LevelSeries level_series(const LevelSeriesRequest& request) const = 0;
  virtual void warn(const std::string& text) const = 0;
};

}  // namespace ampotis::detail
