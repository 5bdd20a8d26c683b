#include <archive.h>
#include <archive_entry.h>
#include <gmock/gmock.h>

#include <ampotis/core/detail/matrices.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/compressed_file.hpp>
#include <ampotis/io/matrix_market.hpp>

namespace ampotis::detail::matrix_market_test {

using testing::HasSubstr;
using Numbers = std::vector<double>;

/// Row by row.
Numbers dense(const std::string& text) {
  const SparseInput matrix = parse_matrix_market(text, "m.mtx");
  Numbers values(matrix.rows * matrix.columns);
  for (const auto& [row, column, value] : matrix.entries)
    values[row * matrix.columns + column] += value;
  return values;
}

std::string refusal(const std::function<void()>& read) {
  try {
    read();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(MatrixMarket, ReadsWhatOtherProgramsWrite) {
  for (const char* text :
       {"%%MatrixMarket matrix coordinate double symmetric\n2 2 2\n1 1 4\n2 1 3\n",
        "\n%MatrixMarket Matrix Coordinate Float Symmetric\r\n2 2 2\r\n1 1 4\r\n1 2 3 % upper\r\n",
        "%%MatrixMarket matrix coordinate complex hermitian\n2 2 2\n1 1 4 0\n2 1 3 -0.0\n",
        "%% MatrixMarket matrix array unsigned-integer symmetric\r2 2\r4\r3\r0\r",
        "%%MatrixMarket matrix array real\n2 2\n0.4D+01\n3\n3\n1e-400"}) {
    EXPECT_EQ(dense(text), (Numbers{4, 3, 3, 0})) << text;
  }
  EXPECT_EQ(dense("%%MatrixMarket vector coordinate real general\n3 1\n2 5\n"), (Numbers{0, 5, 0}));
  EXPECT_EQ(dense("%%MatrixMarket vector array real general\n2\n-Inf\n1.797693134862316e+308\n"),
            (Numbers{-HUGE_VAL, HUGE_VAL}));
  const SparseInput row =
      parse_matrix_market("%%MatrixMarket matrix array real general\n1 2\n7\n8\n", "m.mtx");
  EXPECT_EQ(to_host(read_values(*make_vector(make_even_map(Communicator(MPI_COMM_SELF), 2), row))),
            (Numbers{7, 8}));
}

TEST(MatrixMarket, RefusesWithTheLineAndTheCause) {
  const auto cause = [](const std::string& rest) {
    return refusal([&] { dense("%%MatrixMarket matrix coordinate " + rest); });
  };
  EXPECT_THAT(cause("pattern general\n1 1 1\n1 1\n"),
              HasSubstr("m.mtx:1: a pattern file has no values"));
  EXPECT_THAT(cause("complex general\n1 1 1\n1 1 2 3\n"), HasSubstr("imaginary part 3"));
  EXPECT_THAT(cause("real general\n1 1 1\n0 0 2\n"), HasSubstr("m.mtx:3: an index is 0"));
  EXPECT_THAT(cause("real general\n1 1 1\n1 1 nan\n"), HasSubstr("not a number"));
  EXPECT_THAT(cause("real general\n1 1 1\n1 1 1,5\n"), HasSubstr("not a number"));
  EXPECT_THAT(cause("real symmetric\n2 2 2\n2 1 1\n1 2 1\n"), HasSubstr("entries in both"));
  EXPECT_THAT(cause("real skew-symmetric\n1 1 1\n1 1 1\n"), HasSubstr("only zeros"));
  EXPECT_THAT(refusal([] { dense(""); }), HasSubstr("m.mtx is empty"));
}

using Option = int (*)(archive*);

/// Each member holds its own name, many times.
std::string content_of(const std::string& name) {
  std::string text;
  for (int k = 0; k < 500; ++k) text += name + std::to_string(k);
  return text;
}

std::string packed(Option format, Option filter, const std::vector<std::string>& names) {
  std::string bytes(100000, '\0');
  std::size_t used = 0;
  archive* const writer = archive_write_new();
  format(writer), filter(writer);
  archive_write_set_bytes_in_last_block(writer, 1);
  archive_write_open_memory(writer, bytes.data(), bytes.size(), &used);
  for (const std::string& name : names) {
    const std::string text = content_of(name);
    archive_entry* const member = archive_entry_new();
    archive_entry_set_pathname(member, name.c_str());
    archive_entry_set_filetype(member, AE_IFREG);
    archive_entry_set_size(member, static_cast<la_int64_t>(text.size()));
    archive_write_header(writer, member);
    archive_write_data(writer, text.data(), text.size());
    archive_entry_free(member);
  }
  archive_write_free(writer);
  return bytes.substr(0, used);
}

TEST(CompressedFile, IsToldByContentAndRefusedIfCutShort) {
  EXPECT_EQ(unpack("plain", "m", ".mtx"), "plain");
  for (const Option filter : {archive_write_add_filter_gzip, archive_write_add_filter_bzip2,
                              archive_write_add_filter_xz, archive_write_add_filter_zstd}) {
    const std::string bytes = packed(archive_write_set_format_raw, filter, {"a"});
    EXPECT_EQ(unpack(bytes, "m", ".mtx"), content_of("a"));
    EXPECT_THAT(refusal([&] { unpack(bytes.substr(0, bytes.size() / 2), "m", ".mtx"); }),
                HasSubstr("cannot unpack m"));
  }
}

TEST(CompressedFile, AnArchiveMustHoldOneFileOfTheKind) {
  for (const auto& [format, filter] :
       {std::pair<Option, Option>{archive_write_set_format_zip, archive_write_add_filter_none},
        std::pair<Option, Option>{archive_write_set_format_ustar, archive_write_add_filter_gzip}}) {
    EXPECT_EQ(unpack(packed(format, filter, {"README", "d/._a.mtx", "d/a.mtx"}), "m", ".mtx"),
              content_of("d/a.mtx"));
    const std::string two = packed(format, filter, {"a.mtx", "a_b.mtx"});
    EXPECT_THAT(refusal([&] { unpack(two, "m", ".mtx"); }), HasSubstr("a.mtx, a_b.mtx"));
  }
}

}  // namespace ampotis::detail::matrix_market_test
