#pragma once

#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string_view>

namespace beegees {

/// An open file. Every failure throws `CutShort`, with the file's name and the system's reason.
class File {
 public:
  /// Takes over what a system call has returned. If that failed, it cannot `verb` the `name`.
  File(int descriptor, std::string_view name, std::string_view verb);
  static File open(const std::filesystem::path& path);
  /// Empties the file if it exists.
  static File create(const std::filesystem::path& path);
  /// Makes the file if it is missing.
  static File open_for_writing(const std::filesystem::path& path);
  /// A file with no name, which the system removes however the process ends.
  static File scratch(const std::filesystem::path& folder);

  /// Returns once the names in `folder` are on the disk, or at once if its file system has no way
  /// to see to that.
  static void sync_folder(const std::filesystem::path& folder);

  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  int descriptor() const { return descriptor_; }
  std::uint64_t size() const;
  void append(std::string_view bytes) const;
  void read(std::uint64_t offset, std::span<char> bytes) const;
  /// Returns once all that was written is on the disk.
  void sync() const;
  /// Returns false if another process holds the lock. It lasts as long as the file is open.
  bool try_lock() const;
  [[noreturn]] void fail(std::string_view verb, int error = errno) const;

 private:
  int descriptor_;
  std::string name_;
};

}  // namespace beegees
