#pragma once

#include <ampotis/core/detail/deck.hpp>
#include <ampotis/core/detail/layered_aquifer.hpp>
#include <ampotis/core/detail/tide_files.hpp>
#include <filesystem>

namespace ampotis::detail {

class Atlas;
class Log;

/// Finds a deck's files relative to its folder.
class LocalFiles final : public DeckFiles, public TideFiles, public AquiferFiles {
 public:
  /// `log` hears how rasters were projected, and what had to be guessed.
  explicit LocalFiles(std::filesystem::path folder, Log* log = nullptr);

  [[nodiscard]] Field formula(const std::string& text) const override;
  [[nodiscard]] Field raster(const RasterRequest& request) const override;
  [[nodiscard]] std::shared_ptr<const Table> table(const std::string& file) const override;
  [[nodiscard]] SparseInput matrix(const std::string& file) const override;
  void plan_grid(const GridPlan& plan) const override;
  [[nodiscard]] std::shared_ptr<const CoordinateSystem> coordinate_system() const override;

  [[nodiscard]] std::vector<AtlasTide> tide_atlas(TideAtlasRequest request) const override;
  [[nodiscard]] LevelSeries level_series(const LevelSeriesRequest& request) const override;
  void warn(const std::string& text) const override;

  [[nodiscard]] LayeredAquifer modflow(const std::string& file) const override;
  [[nodiscard]] Table timed_table(const std::string& file) const override;
  [[nodiscard]] std::vector<double> elapsed_seconds(const Table& table) const override;
  [[nodiscard]] std::vector<double> column_in(const Table& table, std::size_t column,
                                              const std::string& unit) const override;

 private:
  std::filesystem::path folder_;
  Log* log_;
  std::shared_ptr<Atlas> atlas_;
};

}  // namespace ampotis::detail
