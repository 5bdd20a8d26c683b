#include <ampotis/io/modflow/head_file.hpp>
#include <stdexcept>

namespace ampotis::detail::modflow {
namespace {

template <class... T>
void put_binary(std::ostream& stream, const T&... values) {
  (stream.write(reinterpret_cast<const char*>(&values), sizeof values), ...);
}

}  // namespace

void WithHeadFile::write_heads(const LayeredAquifer& aquifer, const FlowStep& step,
                               const std::vector<double>& heads) {
  comm_.together([&] {
    if (!comm_.is_root()) return;
    if (!staged_) stream_.open(staged_.emplace(file_).path(), std::ios::binary);
    const LayeredGrid& grid = aquifer.grid;
    for (int layer = 0; layer < grid.layers; ++layer) {
      put_binary(stream_, step.number + 1, step.period + 1,
                 (step.end - step.period_begin) / aquifer.seconds, step.end / aquifer.seconds);
      stream_ << "HEAD            ";
      put_binary(stream_, grid.columns(), grid.rows(), layer + 1);
      for (int row = grid.rows() - 1; row >= 0; --row) {
        for (int column = 0; column < grid.columns(); ++column) {
          const double head = heads[grid.cell({column, row, layer})];
          put_binary(stream_, std::abs(head) == inactive ? head : head / aquifer.metres);
        }
      }
    }
    if (!stream_.flush()) throw std::runtime_error("cannot write " + file_.string());
  });
}

}  // namespace ampotis::detail::modflow
