#pragma once

// How values become bytes, for spill files, checkpoints and other ranks alike.

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "checker/support/cut_short.hpp"
#include "checker/support/file.hpp"
#include "checker/support/pages.hpp"

namespace beegees::search {

static_assert(std::endian::native == std::endian::little, "raw values are stored little-endian");

/// A type whose bytes are its value: no pointers, and no padding to leak into a checksum.
template <class T>
concept Raw = std::has_unique_object_representations_v<T>;

/// Seven bits a byte, so small numbers take one.
inline void put_number(Bytes& out, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7) out.push_back(static_cast<char>(number | 0x80));
  out.push_back(static_cast<char>(number));
}

inline void put_text(Bytes& out, std::string_view text) {
  put_number(out, text.size());
  out.append(text);
}

template <class Number>
void put_numbers(Bytes& out, const std::vector<Number>& numbers) {
  put_number(out, numbers.size());
  for (const Number number : numbers) put_number(out, number);
}

template <Raw T>
void put_raw(Bytes& out, const T& value) {
  out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

/// Reads back what the `put` functions wrote. It throws `CutShort` at a premature end.
class Reader {
 public:
  /// The bytes must outlive the reader.
  explicit Reader(std::string_view bytes) : window_(bytes) {}
  /// Reads `size` bytes of `file` from `offset`, and then `tail`.
  Reader(const File& file, std::uint64_t offset, std::uint64_t size, std::string_view tail = {})
      : file_(&file), offset_(offset), unread_(size), tail_(tail) {}
  Reader(Reader&&) = default;
  Reader& operator=(Reader&&) = default;

  bool done() const { return window_.empty() && unread_ == 0 && tail_.empty(); }

  /// The next bytes, at least one and at most `limit`. They last until the next call.
  std::string_view chunk(std::size_t limit = std::size_t{1} << 20) {
    if (window_.empty()) refill();
    const std::string_view bytes = window_.substr(0, limit);
    window_.remove_prefix(bytes.size());
    return bytes;
  }

  std::uint64_t number() {
    std::uint64_t value = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
      const auto byte = static_cast<unsigned char>(chunk(1).front());
      value |= std::uint64_t{byte & 0x7fU} << shift;
      if (byte < 0x80) return value;
    }
    throw CutShort("stored data holds a number that is too long");
  }

  std::string text() {
    std::string value;
    for (const std::uint64_t size = number(); value.size() < size;) {
      value += chunk(size - value.size());
    }
    return value;
  }

  template <class Number>
  std::vector<Number> numbers() {
    std::vector<Number> all;
    for (auto left = number(); left > 0; --left) all.push_back(static_cast<Number>(number()));
    return all;
  }

  template <Raw T>
  T raw() {
    T value;
    auto* bytes = reinterpret_cast<char*>(&value);
    if (window_.size() >= sizeof value) {
      std::memcpy(bytes, window_.data(), sizeof value);
      window_.remove_prefix(sizeof value);
    } else {
      for (std::size_t i = 0; i < sizeof value; ++i) bytes[i] = chunk(1).front();
    }
    return value;
  }

 private:
  void refill() {
    if (done()) throw CutShort("stored data ends early");
    if (unread_ == 0) {
      window_ = std::exchange(tail_, {});
      return;
    }
    constexpr std::uint64_t buffer_size = std::uint64_t{64} << 10;
    buffer_.resize(std::min(unread_, buffer_size));
    file_->read(offset_, buffer_);
    offset_ += buffer_.size();
    unread_ -= buffer_.size();
    window_ = {buffer_.data(), buffer_.size()};
  }

  std::string_view window_;
  const File* file_ = nullptr;
  std::uint64_t offset_ = 0;
  std::uint64_t unread_ = 0;
  std::string_view tail_;
  std::vector<char> buffer_;
};

}  // namespace beegees::search
