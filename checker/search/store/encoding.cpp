#include "checker/search/store/encoding.hpp"

#include <algorithm>
#include <utility>

#include "checker/support/cut_short.hpp"

namespace beegees::search {

void Reader::refill() {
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

std::uint64_t Reader::number() {
  std::uint64_t value = 0;
  for (unsigned shift = 0; shift < 64; shift += 7) {
    const auto byte = static_cast<unsigned char>(chunk(1).front());
    value |= std::uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80) return value;
  }
  throw CutShort("stored data holds a number that is too long");
}

std::string Reader::text() {
  std::string value;
  for (const std::uint64_t size = number(); value.size() < size;) {
    value += chunk(size - value.size());
  }
  return value;
}

}  // namespace beegees::search
