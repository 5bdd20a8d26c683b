#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <ampotis/core/detail/matrices.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/trilinos_bridge.hpp>
#include <ampotis/core/error.hpp>
#include <numeric>

namespace ampotis::detail {
namespace {

using GlobalIndex = Map::global_ordinal_type;

/// -1 for an entry of another rank.
int local_index(const Map& map, long long global) {
  return map.getLocalElement(static_cast<GlobalIndex>(global));
}

std::vector<long long> ghost_columns(const Map& map, const HostRows& rows) {
  std::vector<long long> ghosts;
  for (const long long column : rows.columns) {
    if (local_index(map, column) < 0) ghosts.push_back(column);
  }
  std::sort(ghosts.begin(), ghosts.end());
  ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
  return ghosts;
}

Teuchos::RCP<const Map> append_ghosts(const Teuchos::RCP<const Map>& map,
                                      const std::vector<long long>& ghosts) {
  if (!communicator_of(*map).any(!ghosts.empty())) return map;
  std::vector<GlobalIndex> all(local_size(*map));
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = map->getGlobalElement(static_cast<int>(i));
  all.insert(all.end(), ghosts.begin(), ghosts.end());
  return Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), all.data(),
                              static_cast<int>(all.size()), map->getIndexBase(), map->getComm()));
}

}  // namespace

Teuchos::RCP<Matrix> make_matrix(const Teuchos::RCP<const Map>& map,
                                 const std::vector<long long>& ghosts,
                                 const Array<std::size_t>& offsets, const Array<int>& columns,
                                 const Values& values) {
  using Graph = Matrix::crs_graph_type;
  const auto graph = Teuchos::rcp(new Graph(Graph::local_graph_device_type(columns, offsets), map,
                                            append_ghosts(map, ghosts), map, map));
  auto matrix = Teuchos::rcp(new Matrix(graph, values));
  matrix->fillComplete(map, map);
  return matrix;
}

Teuchos::RCP<Matrix> make_matrix(const Teuchos::RCP<const Map>& map, const HostRows& rows) {
  const int count = static_cast<int>(local_size(*map));
  if (rows.offsets.size() != count + std::size_t{1}) throw std::logic_error("wrong number of rows");
  const std::vector<long long> ghosts = ghost_columns(*map, rows);
  std::vector<std::size_t> offsets{0};
  std::vector<int> columns;
  std::vector<double> values;
  columns.reserve(rows.columns.size());
  values.reserve(rows.columns.size());
  std::vector<std::pair<int, double>> row;
  for (int i = 0; i < count; ++i) {
    row.assign(1, {i, 0.0});
    for (std::size_t k = rows.offsets[i]; k < rows.offsets[i + 1]; ++k) {
      int column = local_index(*map, rows.columns[k]);
      if (column < 0) {
        const auto ghost = std::lower_bound(ghosts.begin(), ghosts.end(), rows.columns[k]);
        column = count + static_cast<int>(ghost - ghosts.begin());
      }
      row.emplace_back(column, rows.values[k]);
    }
    std::sort(row.begin(), row.end());
    for (const auto& [column, value] : row) {
      if (columns.size() > offsets.back() && columns.back() == column) {
        values.back() += value;
      } else {
        columns.push_back(column);
        values.push_back(value);
      }
    }
    offsets.push_back(columns.size());
  }
  return make_matrix(map, ghosts, to_device("row offsets", offsets), to_device("columns", columns),
                     to_device("matrix values", values));
}

Teuchos::RCP<Matrix> make_matrix(const Teuchos::RCP<const Map>& map, const SparseInput& input) {
  const long long size = global_count(*map);
  if (input.rows != size || input.columns != size) {
    throw InputError(input.entry, concat("is ", input.rows, " by ", input.columns, ", but must be ",
                                         size, " by ", size));
  }
  HostRows rows;
  rows.offsets.assign(local_size(*map) + 1, 0);
  for (const auto& [row, column, value] : input.entries) {
    if (!std::isfinite(value)) {
      throw InputError(input.entry,
                       concat("entry (", row + 1, ", ", column + 1, ") is not finite"));
    }
    if (const int i = local_index(*map, row); i >= 0) ++rows.offsets[i + 1];
  }
  std::partial_sum(rows.offsets.begin(), rows.offsets.end(), rows.offsets.begin());
  rows.columns.resize(rows.offsets.back());
  rows.values.resize(rows.offsets.back());
  std::vector<std::size_t> next = rows.offsets;
  for (const auto& [row, column, value] : input.entries) {
    if (const int i = local_index(*map, row); i >= 0) {
      rows.columns[next[i]] = column;
      rows.values[next[i]++] = value;
    }
  }
  return make_matrix(map, rows);
}

Teuchos::RCP<Matrix> standard_copy(const Matrix& matrix, const std::string& name) {
  if (!matrix.isFillComplete()) throw InputError(name, "must be fill-complete");
  const Teuchos::RCP<const Map> map = matrix.getRowMap();
  if (!map->isSameAs(*matrix.getDomainMap()) || !map->isSameAs(*matrix.getRangeMap())) {
    throw InputError(name, "must be square, with the same map for its rows, domain and range");
  }
  HostRows rows;
  const DeviceRows<const double> source = read_rows(matrix);
  if (source.rows > 0) rows.offsets = to_host(source.offsets);
  rows.values = to_host(source.values);
  const Map& column_map = *matrix.getColMap();
  for (const int column : to_host(source.columns)) {
    rows.columns.push_back(column_map.getGlobalElement(column));
  }
  return make_matrix(map, rows);
}

Teuchos::RCP<Matrix> copy_values(const Matrix& matrix) {
  const ConstValues source = read_rows(matrix).values;
  const Values values = uninitialised<double>("matrix values", static_cast<Index>(source.size()));
  Kokkos::deep_copy(values, source);
  auto copy = Teuchos::rcp(new Matrix(matrix.getCrsGraph(), values));
  copy->fillComplete(matrix.getDomainMap(), matrix.getRangeMap());
  return copy;
}

Teuchos::RCP<const Map> make_even_map(const Communicator& comm, long long size) {
  return make_map(comm, size * (comm.rank() + 1) / comm.size() - size * comm.rank() / comm.size());
}

Teuchos::RCP<Vector> make_vector(const Teuchos::RCP<const Map>& map, const SparseInput& input) {
  const bool is_row = input.rows == 1 && input.columns == global_count(*map);
  if (!is_row && (input.rows != global_count(*map) || input.columns != 1)) {
    throw InputError(input.entry, concat("is ", input.rows, " by ", input.columns, ", but must be ",
                                         global_count(*map), " by 1"));
  }
  std::vector<double> values(local_size(*map), 0.0);
  for (const SparseInput::Entry& entry : input.entries) {
    if (const int i = local_index(*map, is_row ? entry.column : entry.row); i >= 0)
      values[i] += entry.value;
  }
  Teuchos::RCP<Vector> vector = make_vector(map);
  Kokkos::deep_copy(write_values(*vector), HostSpan<const double>(values.data(), values.size()));
  return vector;
}

void require_same_map(const Matrix& matrix, const Vector& vector, const std::string& name) {
  if (matrix.getRowMap()->isSameAs(*vector.getMap())) return;
  throw InputError(name, concat("must have the map of the matrix's ", matrix.getGlobalNumRows(),
                                " rows; it has ", vector.getGlobalLength(), " entries"));
}

Teuchos::RCP<const Map> map_of(const Matrix& matrix) { return matrix.getRowMap(); }
Teuchos::RCP<const Map> column_map_of(const Matrix& matrix) { return matrix.getColMap(); }
Index local_count(const Map& map) { return static_cast<Index>(local_size(map)); }
long long global_count(const Map& map) {
  return static_cast<long long>(map.getGlobalNumElements());
}
long long global_index(const Map& map, Index local) {
  return map.getGlobalElement(static_cast<int>(local));
}

DeviceRows<const double> read_rows(const Matrix& matrix) {
  const auto local = matrix.getLocalMatrixDevice();
  return {local.graph.row_map, local.graph.entries, local.values, local_count(*map_of(matrix))};
}

DeviceRows<double> write_rows(Matrix& matrix) {
  const auto local = matrix.getLocalMatrixDevice();
  return {local.graph.row_map, local.graph.entries, local.values, local_count(*map_of(matrix))};
}

void multiply(const Matrix& matrix, const Vector& x, Vector& y) { matrix.apply(x, y); }

void subtract_product(const Vector& b, const Matrix& matrix, const Vector& x, Vector& r) {
  matrix.apply(x, r);
  const Values result = write_values(r);
  combine(result, 1, read_values(b), -1, result);
}

Teuchos::RCP<Matrix> transpose(const Matrix& matrix) {
  Tpetra::RowMatrixTransposer<double, Map::local_ordinal_type, GlobalIndex, Map::node_type>
      transposer(Teuchos::rcpFromRef(matrix));
  return standard_copy(*transposer.createTranspose(), "transpose");
}

ConstValues ColumnImport::operator()(const Vector& x) {
  const auto import = matrix_->getCrsGraph()->getImporter();
  if (import.is_null()) return read_values(x);
  if (columns_.is_null()) columns_ = make_vector(matrix_->getColMap());
  columns_->doImport(x, *import, Tpetra::INSERT);
  return read_values(*columns_);
}

}  // namespace ampotis::detail
