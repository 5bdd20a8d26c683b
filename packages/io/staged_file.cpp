#include <fcntl.h>
#include <unistd.h>

#include <ampotis/io/staged_file.hpp>
#include <cstring>
#include <fstream>

namespace ampotis::detail {

StagedFile::StagedFile(std::filesystem::path target)
    : target_(std::move(target)), path_(target_.string() + ".partial") {}

StagedFile::~StagedFile() {
  // Frees the space even if a library that failed still holds the file open.
  std::error_code ignored;
  if (!is_symlink(path_, ignored) && hard_link_count(path_, ignored) == 1)
    resize_file(path_, 0, ignored);
  unlink(path_.c_str());
}

void StagedFile::fail(int error) const {
  throw std::runtime_error("cannot write " + target_.string() + ": " + std::strerror(error));
}

// Network file systems may report a full disk only here.
void StagedFile::synchronise() const {
  const int descriptor = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) fail(errno);
  const int error = fsync(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  if (error != 0 && error != EINVAL) fail(error);
}

void StagedFile::write(const std::string& text) const {
  std::ofstream stream(path_, std::ios::binary);
  stream << text;
  stream.close();
  if (!stream) fail(errno);
  synchronise();
}

void StagedFile::copy(const std::filesystem::path& source) const {
  std::error_code error;
  copy_file(source, path_, std::filesystem::copy_options::overwrite_existing, error);
  if (error) fail(error.value());
}

void StagedFile::commit() const {
  synchronise();
  if (rename(path_.c_str(), target_.c_str()) != 0) fail(errno);
}

}  // namespace ampotis::detail
