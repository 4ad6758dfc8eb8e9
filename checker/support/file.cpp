#include "checker/support/file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <utility>

#include <fmt/format.h>

#include "checker/support/cut_short.hpp"

namespace beegees {

File::File(int descriptor, std::string_view name, std::string_view verb)
    : descriptor_(descriptor), name_(name) {
  if (descriptor_ < 0) fail(verb);
}

File File::open(const std::filesystem::path& path) {
  return {::open(path.c_str(), O_RDONLY | O_CLOEXEC), path.native(), "open"};
}

File File::create(const std::filesystem::path& path) {
  return {::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), path.native(),
          "create"};
}

File File::open_for_writing(const std::filesystem::path& path) {
  return {::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666), path.native(), "create"};
}

File File::scratch(const std::filesystem::path& folder) {
  const std::string name = "a spill file in " + folder.string();
  std::string pattern = (folder / "beegees-spill-XXXXXX").string();
  File file(mkostemp(pattern.data(), O_CLOEXEC), name, "create");
  unlink(pattern.c_str());
  return file;
}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(name_, other.name_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

void File::fail(std::string_view verb, int error) const {
  throw CutShort(
      fmt::format("cannot {} {}: {}", verb, name_, std::generic_category().message(error)));
}

std::uint64_t File::size() const {
  struct stat status{};
  if (fstat(descriptor_, &status) != 0) fail("read");
  return static_cast<std::uint64_t>(status.st_size);
}

void File::append(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail("write");
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void File::read(std::uint64_t offset, std::span<char> bytes) const {
  while (!bytes.empty()) {
    const ssize_t got = pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (got == 0) throw CutShort(name_ + " ends early");
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) fail("read");
    bytes = bytes.subspan(static_cast<std::size_t>(got));
    offset += static_cast<std::uint64_t>(got);
  }
}

void File::sync() const {
  if (fsync(descriptor_) != 0) fail("write");
}

// Some network and FUSE file systems cannot. A failure of the disk itself still counts.
void File::sync_folder(const std::filesystem::path& folder) {
  const File file = open(folder);
  if (fsync(file.descriptor_) == 0) return;
  if (errno != EINVAL && errno != ENOTSUP && errno != ENOSYS && errno != EBADF) file.fail("write");
}

// Some cluster file systems have no locks. That is no reason to refuse them.
bool File::try_lock() const {
  return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

}  // namespace beegees
