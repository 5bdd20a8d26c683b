#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/atlas.hpp>
#include <ampotis/io/compressed_file.hpp>
#include <ampotis/io/formula.hpp>
#include <ampotis/io/level_series.hpp>
#include <ampotis/io/local_files.hpp>
#include <ampotis/io/matrix_market.hpp>
#include <ampotis/io/modflow/simulation.hpp>
#include <ampotis/io/point_file.hpp>
#include <ampotis/io/schedule.hpp>
#include <ampotis/io/text_file.hpp>
#include <ampotis/io/tide_atlas.hpp>

namespace ampotis::detail {

LocalFiles::LocalFiles(std::filesystem::path folder, Log* log)
    : folder_(std::move(folder)), log_(log), atlas_(std::make_shared<Atlas>(log)) {}

void LocalFiles::plan_grid(const GridPlan& plan) const { atlas_->plan(plan); }

std::shared_ptr<const CoordinateSystem> LocalFiles::coordinate_system() const {
  return atlas_->system();
}

Field LocalFiles::formula(const std::string& text) const {
  return parse_formula(text, [atlas = atlas_] { return atlas->system(); });
}

Field LocalFiles::raster(const RasterRequest& request) const {
  RasterRequest located = request;
  located.file = folder_ / request.file;
  return atlas_->read(located);
}

std::shared_ptr<const Table> LocalFiles::table(const std::string& file) const {
  bool guessed = false;
  // A short cell takes many times its text.
  require_file(folder_ / file);
  require_memory(30.0 * static_cast<double>(file_size(folder_ / file)), "");
  const std::string text = read_text_file(folder_ / file, &guessed);
  if (guessed && log_ != nullptr) {
    log_->warn(file +
               " is not UTF-8, and is read as Windows-1252; if names look wrong, save it as UTF-8");
  }
  auto table = std::make_shared<const Table>(parse_table(text, folder_ / file));
  for (const std::string& doubt : table->warnings) warn(concat(file, ' ', doubt));
  return table;
}

std::vector<AtlasTide> LocalFiles::tide_atlas(TideAtlasRequest request) const {
  request.files = folder_ / trim(request.files);
  Log unheard;
  return read_tide_atlas(request, log_ != nullptr ? *log_ : unheard);
}

LevelSeries LocalFiles::level_series(const LevelSeriesRequest& request) const {
  Log unheard;
  return read_level_series(timed_table(request.file), request, log_ != nullptr ? *log_ : unheard);
}

void LocalFiles::warn(const std::string& text) const {
  if (log_ != nullptr) log_->warn(text);
}

LayeredAquifer LocalFiles::modflow(const std::string& file) const {
  Log unheard;
  return modflow::read_simulation(folder_ / trim(file), log_ != nullptr ? *log_ : unheard);
}

Table LocalFiles::timed_table(const std::string& file) const {
  const std::filesystem::path path = folder_ / trim(file);
  return parse_timed_table(read_text_file(path), path);
}

std::vector<double> LocalFiles::elapsed_seconds(const Table& table) const {
  return detail::elapsed_seconds(table);
}

std::vector<double> LocalFiles::column_in(const Table& table, std::size_t column,
                                          const std::string& unit) const {
  return detail::column_in(table, column, unit);
}

SparseInput LocalFiles::matrix(const std::string& file) const {
  const std::string path = folder_ / file;
  const std::optional<std::string> text = decode_text(unpack(read_bytes(path), path, ".mtx"));
  if (!text) {
    throw InputError("", path +
                             " is not Matrix Market text, plain or packed by gzip, bzip2, xz, zstd "
                             "or zip; binary formats must be converted, as by scipy.io.mmwrite");
  }
  return parse_matrix_market(*text, path);
}

}  // namespace ampotis::detail
