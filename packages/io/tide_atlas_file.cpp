#include <algorithm>
#include <ampotis/core/detail/table.hpp>
#include <ampotis/io/netcdf_values.hpp>
#include <ampotis/io/tide_atlas_file.hpp>
#include <ampotis/io/units.hpp>

namespace ampotis::detail {
namespace {

constexpr std::size_t most_atlas_points = 1'000'000, most_atlas_layers = 1000;

int open_atlas_file(const std::string& path) {
  int id = -1;
  if (const int status = nc_open(path.c_str(), NC_NOWRITE, &id); status != NC_NOERR) {
    throw InputError("", concat(path, " cannot be read as NetCDF (", nc_strerror(status),
                                "); unpack it if it is packed, and take TPXO's NetCDF edition"));
  }
  return id;
}

/// From `count` strings, or rows of letters.
std::vector<std::string> words_in(const NetcdfInput& file, int variable, std::size_t count) {
  nc_type type = NC_NAT;
  file.check(nc_inq_vartype(file.id(), variable, &type));
  double size = 1;
  for (const int dimension : file.dimensions(variable))
    size *= static_cast<double>(file.length(dimension));
  std::vector<std::string> words;
  if (type == NC_STRING && size == static_cast<double>(count)) {
    std::vector<char*> held(count);
    file.check(nc_get_var_string(file.id(), variable, held.data()));
    for (const char* const word : held) words.emplace_back(word == nullptr ? "" : word);
    nc_free_string(count, held.data());
  } else if (type == NC_CHAR && size < 100.0 * most_atlas_layers) {
    std::string letters(static_cast<std::size_t>(size), ' ');
    file.check(nc_get_var_text(file.id(), variable, letters.data()));
    std::replace(letters.begin(), letters.end(), '\0', ' ');
    const std::size_t width = letters.size() / count;
    for (std::size_t k = 0; k < count; ++k) words.push_back(trim(letters.substr(k * width, width)));
  }
  return words;
}

}  // namespace

TideAtlasFile::TideAtlasFile(const std::string& path) : file_(open_atlas_file(path), path) {
  require_whole(file_, path);
  const int real = find_variable({"hre"}), imaginary = find_variable({"him"});
  const int amplitude = find_variable({"amplitude", "ha"});
  const int phase = find_variable({"phase", "hp", "hg"});
  is_polar_ = amplitude >= 0 && phase >= 0;
  if (!is_polar_ && (real < 0 || imaginary < 0)) return;
  parts_ = is_polar_ ? std::array{amplitude, phase} : std::array{real, imaginary};
  is_from_otis_ = real >= 0 || find_variable({"hp"}) >= 0;
  dimensions_ = file_.dimensions(parts_[0]);
  if (dimensions_.size() < 2 || dimensions_.size() > 3 ||
      file_.dimensions(parts_[1]) != dimensions_)
    file_.refuse("the tide is not on a grid of longitudes and latitudes; take a gridded edition");
  read_axis(0, find_variable({"lon_z", "lon", "longitude"}));
  read_axis(1, find_variable({"lat_z", "lat", "latitude"}));
  if (places_[0] == places_[1]) file_.refuse("longitude and latitude run along the same axis");
  if (dimensions_.size() == 3) layers_ = file_.length(dimensions_[3 - places_[0] - places_[1]]);
  if (layers_ == 0 || layers_ > most_atlas_layers)
    file_.refuse(concat("claims ", layers_, " constituents"));
  read_units();
}

int TideAtlasFile::find_variable(std::initializer_list<const char*> names) const {
  int count = 0;
  file_.check(nc_inq_nvars(file_.id(), &count));
  for (const char* const name : names) {
    for (int variable = 0; variable < count; ++variable) {
      if (lower_case(file_.name(variable)) == name) return variable;
    }
  }
  return -1;
}

// TPXO's single files repeat each axis along the other.
void TideAtlasFile::read_axis(int axis, int variable) {
  if (variable < 0) file_.refuse("has no longitudes and latitudes, such as lon and lat");
  const std::vector<int> own = file_.dimensions(variable);
  for (std::size_t along = 0; along < own.size() && own.size() <= 2; ++along) {
    const auto place = std::find(dimensions_.begin(), dimensions_.end(), own[along]);
    std::array<std::size_t, 2> start{0, 0}, count{1, 1};
    count[along] = file_.length(own[along]);
    if (place == dimensions_.end() || count[along] < 2 || count[along] > most_atlas_points)
      continue;
    const auto read_line = [&] {
      std::vector<double> line(count[along]);
      file_.check(
          nc_get_vara_double(file_.id(), variable, start.data(), count.data(), line.data()));
      for (std::size_t k = 1; k < line.size(); ++k)
        line[k] += 360 * std::round((line[k - 1] - line[k]) / 360);
      return line;
    };
    const std::vector<double> line = read_line();
    if (own.size() == 2) start[1 - along] = file_.length(own[1 - along]) - 1;
    const auto stalls = [&](double a, double b) { return !((b - a) * (line[1] - line[0]) > 0); };
    const auto agree = [](double a, double b) { return std::abs(a - b) < 1e-4; };
    if (std::adjacent_find(line.begin(), line.end(), stalls) != line.end() ||
        !std::equal(line.begin(), line.end(), read_line().begin(), agree))
      continue;
    places_[axis] = place - dimensions_.begin();
    axes_[axis] = line;
    return;
  }
  file_.refuse(file_.name(variable) +
               " does not rise or fall along one axis of the tide; projected and unstructured "
               "atlases cannot be read");
}

void TideAtlasFile::read_units() {
  for (int part = 0; part < 2; ++part) {
    const std::string unit = file_.text(parts_[part], "units");
    const bool is_angle = is_polar_ && part == 1;
    factors_[part] = !is_angle                   ? metres_in(unit).value_or(0)
                     : unit.rfind("deg", 0) == 0 ? M_PI / 180
                     : unit.rfind("rad", 0) == 0 ? 1
                                                 : 0;
    if (factors_[part] != 0) continue;
    file_.refuse(concat(file_.name(parts_[part]), " has the units \"", unit,
                        "\"; that attribute must be ",
                        is_angle ? "degrees or radians" : "a length, such as m, cm or mm"));
  }
  // TMD's consolidated files hold the conjugate of TPXO's amplitudes.
  const int list = find_variable({"constituents"});
  if (!is_polar_ && list >= 0 && !file_.text(list, "constituent_order").empty()) factors_[1] *= -1;
}

std::vector<std::string> TideAtlasFile::constituents() const {
  std::vector<std::string> names;
  if (const int list = find_variable({"con", "constituents", "constituent"}); list >= 0) {
    std::istringstream order(file_.text(list, "constituent_order"));
    for (std::string name; order >> name;) names.push_back(name);
    if (names.empty()) names = words_in(file_, list, layers_);
  }
  if (names.size() != layers_ && layers_ > 1)
    file_.refuse(concat("has ", layers_, " constituents, but no variable con with their names"));
  return names.size() == layers_ ? names : std::vector<std::string>{};
}

std::vector<double> TideAtlasFile::read_part(int variable, std::size_t layer,
                                             const Box& box) const {
  std::array<std::size_t, 3> start{layer, layer, layer}, count{1, 1, 1};
  start[places_[0]] = box.i0;
  start[places_[1]] = box.j0;
  const std::size_t nx = count[places_[0]] = box.columns();
  const std::size_t ny = count[places_[1]] = box.rows();
  std::vector<double> stored(box.size()), values(box.size());
  file_.check(nc_get_vara_double(file_.id(), variable, start.data(), count.data(), stored.data()));
  const Unpacking unpack(file_, variable);
  for (std::size_t j = 0; j < ny; ++j) {
    for (std::size_t i = 0; i < nx; ++i)
      values[j * nx + i] = unpack(stored[places_[0] < places_[1] ? i * ny + j : j * nx + i]);
  }
  return values;
}

std::vector<std::complex<double>> TideAtlasFile::read(std::size_t layer, const Box& box) const {
  constexpr double beyond_any_tide = 30;  // In metres: a fill value that is not declared.
  const std::vector<double> first = read_part(parts_[0], layer, box);
  const std::vector<double> second = read_part(parts_[1], layer, box);
  std::vector<std::complex<double>> constants;
  constants.reserve(first.size());
  for (std::size_t k = 0; k < first.size(); ++k) {
    const double a = factors_[0] * first[k], b = factors_[1] * second[k];
    const std::complex<double> constant =
        is_polar_ ? std::complex(a * std::cos(b), -a * std::sin(b)) : std::complex(a, b);
    const bool is_tide = std::abs(constant) < beyond_any_tide && (!is_polar_ || a >= 0);
    constants.push_back(is_tide ? constant : std::complex<double>(NAN, NAN));
  }
  return constants;
}

}  // namespace ampotis::detail
