#include <fnmatch.h>

#include <algorithm>
#include <ampotis/io/tide_atlas.hpp>
#include <ampotis/io/tide_atlas_file.hpp>
#include <filesystem>

namespace ampotis::detail {
namespace {

/// In points of the atlas: how far its water may stand in for its land.
constexpr int atlas_reach = 3;

std::vector<std::filesystem::path> atlas_paths(const std::filesystem::path& given) {
  std::error_code failure;
  if (is_regular_file(given, failure)) return {given};
  const bool is_folder = is_directory(given, failure);
  const std::string pattern = is_folder ? "*.nc" : given.filename().string();
  const std::filesystem::path folder = is_folder ? given : given.parent_path();
  std::vector<std::filesystem::path> paths;
  for (const auto& item :
       std::filesystem::directory_iterator(folder.empty() ? "." : folder, failure)) {
    if (fnmatch(pattern.c_str(), item.path().filename().c_str(), FNM_PERIOD) == 0)
      paths.push_back(item.path());
  }
  if (paths.empty()) {
    throw InputError("", given.string() + (is_folder ? " holds no file that ends in .nc"
                                                     : " is no file or folder, and matches none"));
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

std::string constituent_in_name(const std::filesystem::path& path,
                                const TideAtlasRequest& request) {
  std::string stem = path.stem();
  std::replace_if(
      stem.begin(), stem.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, ' ');
  for (const std::string& word : split(stem, ' ')) {
    if (!request.constituent_of(word).empty()) return word;
  }
  return "";
}

/// Linear between the points of an axis that rises or falls, and beyond its ends.
double index_on(const std::vector<double>& axis, double value) {
  const double way = axis[1] - axis[0];
  const auto next = std::partition_point(axis.begin() + 1, axis.end() - 1,
                                         [&](double at) { return (at - value) * way <= 0; });
  return static_cast<double>(next - axis.begin()) + (value - *next) / (*next - next[-1]);
}

/// The part of a file's grid around the points. It may run over the seam of a global grid.
class AtlasWindow {
 public:
  AtlasWindow(const TideAtlasFile& file, const std::vector<Point>& degrees) {
    const std::vector<double>&east = file.longitudes(), &north = file.latitudes();
    const int nx = static_cast<int>(east.size()), ny = static_cast<int>(north.size());
    step_ = {(east.back() - east[0]) / (nx - 1), (north.back() - north[0]) / (ny - 1)};
    const double turn = 360 / std::abs(step_.x);
    const bool is_global = nx > turn - 0.5;
    columns_ = is_global ? static_cast<int>(std::lround(turn)) : nx;
    const double middle = (east[0] + east.back()) / 2;
    Point low{HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL};
    for (const Point at : degrees) {
      Point index{index_on(east, middle + std::remainder(at.x - middle, 360)),
                  index_on(north, at.y)};
      if (is_global && !places_.empty())
        index.x = places_[0].x + std::remainder(index.x - places_[0].x, columns_);
      places_.push_back({std::clamp(index.x, -1e8, 1e8), std::clamp(index.y, -1e8, 1e8)});
      low = {std::min(low.x, places_.back().x), std::min(low.y, places_.back().y)};
      high = {std::max(high.x, places_.back().x), std::max(high.y, places_.back().y)};
    }
    const auto within = [](double index, int count) {
      return std::clamp(static_cast<int>(index), 0, count);
    };
    box_ = {below(low.x) - atlas_reach, below(high.x) + atlas_reach + 2,
            within(low.y - atlas_reach, ny), within(high.y + atlas_reach + 2, ny)};
    if (!is_global) box_ = {within(box_.i0, nx), within(box_.i1, nx), box_.j0, box_.j1};
  }

  [[nodiscard]] bool is_like(const AtlasWindow& other) const {
    return box_.i0 == other.box_.i0 && box_.j0 == other.box_.j0 &&
           box_.size() == other.box_.size() && std::abs(step_.x - other.step_.x) < 1e-6;
  }

  [[nodiscard]] std::vector<std::complex<double>> read(const TideAtlasFile& file,
                                                       std::size_t layer) const {
    std::vector<std::complex<double>> values(box_.size());
    for (int i = box_.i0; i < box_.i1 && box_.rows() > 0;) {
      const int first = (i % columns_ + columns_) % columns_;
      const Box part{first, std::min(first + box_.i1 - i, columns_), box_.j0, box_.j1};
      const std::vector<std::complex<double>> held = file.read(layer, part);
      for (int j = box_.j0; j < box_.j1; ++j)
        std::copy_n(&held[part.offset(first, j)], part.columns(), &values[box_.offset(i, j)]);
      i += part.columns();
    }
    return values;
  }

  /// Bilinear among the neighbours in water; without any, from the nearest water within reach.
  void interpolate(const std::vector<std::complex<double>>& values, std::size_t point,
                   double latitude, AtlasTide& tide) const {
    constexpr double metres_in_degree = 111195;
    const Point at = places_[point];
    std::complex<double> sum = 0, nearest(NAN, NAN);
    double weights = 0, least = HUGE_VAL;
    for (int j = -below(atlas_reach - at.y); j <= at.y + atlas_reach; ++j) {
      for (int i = -below(atlas_reach - at.x); i <= at.x + atlas_reach; ++i) {
        if (!box_.contains(i, j) || std::isnan(values[box_.offset(i, j)].real())) continue;
        const double weight =
            std::max(1 - std::abs(i - at.x), 0.0) * std::max(1 - std::abs(j - at.y), 0.0);
        sum += weight * values[box_.offset(i, j)];
        weights += weight;
        const double distance = std::hypot((i - at.x) * step_.x * std::cos(latitude * M_PI / 180),
                                           (j - at.y) * step_.y);
        if (distance < least) nearest = values[box_.offset(i, j)];
        least = std::min(least, distance);
      }
    }
    tide.constants.push_back(weights > 1e-9 ? sum / weights : nearest);
    tide.distances.push_back(weights > 1e-9 ? 0 : metres_in_degree * least);
  }

 private:
  static int below(double index) { return static_cast<int>(std::floor(index)); }

  Point step_;
  int columns_;                ///< That differ: a global grid may repeat its first at the end.
  std::vector<Point> places_;  ///< As indices.
  Box box_;
};

struct AtlasLayer {
  AtlasTide tide;
  std::string file;
  AtlasWindow window;
  std::vector<std::complex<double>> values;
};

/// A zero is land, unless another constituent has a tide there: a weak one rounds to 0 mm.
void mark_zeros_as_land(std::vector<AtlasLayer>& layers) {
  for (AtlasLayer& layer : layers) {
    for (std::size_t k = 0; k < layer.values.size(); ++k) {
      const auto has_tide = [&](const AtlasLayer& other) {
        return other.window.is_like(layer.window) && std::norm(other.values[k]) > 0;
      };
      if (layer.values[k] == 0.0 && std::none_of(layers.begin(), layers.end(), has_tide))
        layer.values[k] = {NAN, NAN};
    }
  }
}

class AtlasReader {
 public:
  AtlasReader(const TideAtlasRequest& request, Log& log) : request_(request), log_(log) {}

  void add(const std::filesystem::path& path) {
    const TideAtlasFile file(path);
    if (!file.has_elevations()) return;
    std::vector<std::string> words = file.constituents();
    if (words.empty()) words = {constituent_in_name(path, request_)};
    for (std::size_t layer = 0; layer < words.size(); ++layer) {
      const std::string name = request_.constituent_of(words[layer]);
      if (name.empty())
        unknown_.push_back(words[layer].empty() ? path.filename().string() : words[layer]);
      if (name.empty()) continue;
      offered_.push_back(name);
      if (!request_.wanted.empty() && !is_among(request_.wanted, name)) continue;
      check_source(name, path);
      const AtlasWindow window(file, request_.degrees);
      layers_.push_back(
          {{name, file.is_from_otis(), {}, {}}, path, window, window.read(file, layer)});
    }
  }

  std::vector<AtlasTide> finish() {
    check_offer();
    mark_zeros_as_land(layers_);
    std::vector<AtlasTide> tides;
    for (AtlasLayer& layer : layers_) {
      for (std::size_t k = 0; k < request_.degrees.size(); ++k)
        layer.window.interpolate(layer.values, k, request_.degrees[k].y, layer.tide);
      tides.push_back(std::move(layer.tide));
    }
    return tides;
  }

 private:
  static bool is_among(const std::vector<std::string>& names, const std::string& name) {
    return std::count(names.begin(), names.end(), name) > 0;
  }

  void check_source(const std::string& name, const std::filesystem::path& path) const {
    for (const AtlasLayer& other : layers_) {
      if (other.tide.name != name) continue;
      throw InputError("", concat(other.file, " and ", path.string(), " both give ", name,
                                  "; choose one set, with a name such as *_ocean_*.nc"));
    }
    const std::string folder = lower_case(path.parent_path().filename());
    if (layers_.empty() && (lower_case(path.filename()).find("_load") != std::string::npos ||
                            folder.rfind("load_tide", 0) == 0))
      log_.warn(path.string() +
                " is named like the tide of the sea's floor, not that of the ocean");
  }

  void check_offer() const {
    const std::string unknown = "no known constituent in " + join(unknown_, ", ");
    if (offered_.empty()) {
      throw InputError(
          "",
          request_.files + (unknown_.empty()
                                ? " has no elevations: neither hRe and hIm, nor amplitude and phase"
                                : ": there is " + unknown + "; name the files like m2.nc"));
    }
    for (const std::string& name : request_.wanted) {
      if (!is_among(offered_, name))
        throw InputError("",
                         concat(request_.files, " has no ", name, ", only ", join(offered_, ", ")));
    }
    if (request_.wanted.empty() && !unknown_.empty())
      log_.warn(request_.files + ": part of it is left out, for there is " + unknown);
  }

  const TideAtlasRequest& request_;
  Log& log_;
  std::vector<AtlasLayer> layers_;
  std::vector<std::string> offered_, unknown_;
};

}  // namespace

std::vector<AtlasTide> read_tide_atlas(const TideAtlasRequest& request, Log& log) {
  AtlasReader reader(request, log);
  for (const std::filesystem::path& path : atlas_paths(request.files)) reader.add(path);
  return reader.finish();
}

}  // namespace ampotis::detail
