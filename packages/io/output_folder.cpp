#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <ampotis/io/output_folder.hpp>
#include <ampotis/io/staged_file.hpp>
#include <cstring>

namespace ampotis::detail {

OutputFolder::OutputFolder(const std::filesystem::path& path) {
  const auto refuse = [&](const std::string& cause) {
    if (descriptor_ >= 0) close(descriptor_);
    throw std::runtime_error("cannot write to the folder " + path.string() + ": " + cause +
                             "; choose another with --output");
  };
  std::error_code error;
  create_directories(path, error);
  if (error) refuse(error.message());
  if (access(path.c_str(), W_OK | X_OK) != 0) refuse(std::strerror(errno));
  // Where the file system has no locks, the run goes without.
  descriptor_ = open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor_ >= 0 && flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    refuse("another run is using it");
  for (const char* const name : {solution, summary, report, checkpoint}) {
    if (is_directory(path / name, error)) refuse(std::string(name) + " in it is a folder");
    const StagedFile left_by_a_kill(path / name);  // Its end removes the file.
  }
}

OutputFolder::~OutputFolder() {
  if (descriptor_ < 0) return;
  fsync(descriptor_);
  close(descriptor_);
}

}  // namespace ampotis::detail
