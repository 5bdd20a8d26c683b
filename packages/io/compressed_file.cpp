#include <archive.h>
#include <archive_entry.h>

#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/compressed_file.hpp>
#include <filesystem>
#include <memory>

namespace ampotis::detail {
namespace {

class PackedBytes {
 public:
  PackedBytes(const std::string& bytes, std::string file) : file_(std::move(file)) {
    // Not all filters, since libarchive runs other programs for some.
    for (const auto support :
         {archive_read_support_filter_gzip, archive_read_support_filter_bzip2,
          archive_read_support_filter_xz, archive_read_support_filter_zstd,
          archive_read_support_filter_compress, archive_read_support_format_tar,
          archive_read_support_format_zip, archive_read_support_format_raw,
          archive_read_support_format_empty}) {
      support(reader_.get());
    }
    check(archive_read_open_memory(reader_.get(), bytes.data(), bytes.size()));
  }

  /// Moves to the next member, if there is one.
  bool next() { return check(archive_read_next_header(reader_.get(), &member_)) != ARCHIVE_EOF; }
  [[nodiscard]] bool is_archive() const {
    return archive_format(reader_.get()) != ARCHIVE_FORMAT_RAW;
  }
  [[nodiscard]] std::filesystem::path name() const {
    const char* const path = archive_entry_pathname(member_);
    return path == nullptr ? "" : path;
  }

  std::string content() {
    std::string bytes, block(std::size_t{1} << 20U, '\0');
    const double room = machine_memory() / 8;  // The text is copied, and then becomes entries.
    while (const auto count = check(archive_read_data(reader_.get(), block.data(), block.size()))) {
      if (count < 0) refuse_as_damaged();
      bytes.append(block, 0, count);
      if (static_cast<double>(bytes.size()) > room)
        throw InputError("", file_ + " unpacks to more than the memory can hold");
    }
    return bytes;
  }

 private:
  [[noreturn]] void refuse_as_damaged() const {
    const char* const cause = archive_error_string(reader_.get());
    throw InputError("", concat("cannot unpack ", file_, ", which may be damaged or cut short",
                                cause == nullptr ? "" : concat(": ", cause)));
  }

  la_ssize_t check(la_ssize_t status) {
    if (status < 0 && status != ARCHIVE_WARN) refuse_as_damaged();
    return status;
  }

  std::string file_;
  std::unique_ptr<archive, int (*)(archive*)> reader_{archive_read_new(), archive_read_free};
  archive_entry* member_ = nullptr;
};

}  // namespace

std::string unpack(const std::string& bytes, const std::string& file,
                   const std::string& extension) {
  PackedBytes packed(bytes, file);
  std::string content, names;
  int members = 0, matches = 0;
  for (; packed.next(); ++members) {
    if (!packed.is_archive()) return packed.content();
    const std::string name = packed.name().filename();
    if (name.empty() || name[0] == '.') continue;  // Folders, and what macOS adds.
    constexpr std::size_t longest_list = 200;
    if (names.size() < longest_list) names += concat(names.empty() ? "" : ", ", name);
    if (lower_case(packed.name().extension()) == extension && ++matches == 1)
      content = packed.content();
  }
  if (members == 0 || matches == 1) return content;
  throw InputError(
      "", concat(file, " is an archive with ", matches, ' ', extension, " files (it has ", names,
                 "); unpack it, and name one ", extension, " file"));
}

}  // namespace ampotis::detail
