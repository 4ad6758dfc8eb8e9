#pragma once

#include <optional>

#include "checker/search/store/encoding.hpp"

namespace beegees::search {

/// Bytes that are written once and read in order. They are in memory until `spill` moves them, and
/// all that follows, to a file.
class Spool {
 public:
  /// Where to append. Call `drain` after every few bytes.
  Bytes& tail() { return tail_; }
  void drain() {
    constexpr std::size_t write_size = std::size_t{64} << 10;
    if (file_ && tail_.size() >= write_size) flush();
  }
  void put(const Raw auto& value) {
    put_raw(tail_, value);
    drain();
  }
  /// Frees the write buffer of a spool that has spilled.
  void rest() {
    if (!file_) return;
    flush();
    release(tail_);
  }

  void spill(const std::filesystem::path& folder) {
    if (!file_) file_ = File::scratch(folder);
    rest();
  }
  std::uint64_t size() const { return on_disk_ + tail_.size(); }
  /// The spool must neither change nor move while it is read.
  Reader reader() const { return file_ ? Reader(*file_, 0, on_disk_, tail_) : Reader(tail_); }

 private:
  void flush() {
    file_->append(tail_);
    on_disk_ += tail_.size();
    tail_.clear();
  }

  std::optional<File> file_;
  std::uint64_t on_disk_ = 0;
  Bytes tail_;
};

}  // namespace beegees::search
