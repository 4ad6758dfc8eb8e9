#include "traces/io/source.hpp"

#include <algorithm>
#include <vector>

#include <fmt/format.h>
#include <boost/locale/utf.hpp>

#include "traces/input_error.hpp"
#include "traces/io/text.hpp"

namespace beegees {
namespace {

namespace utf = boost::locale::utf;

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

template <class Unit>
std::string to_utf8(std::string_view name, std::string_view bytes, bool big_endian) {
  std::vector<Unit> units(bytes.size() / sizeof(Unit));
  for (std::size_t i = 0; i < units.size() * sizeof(Unit); ++i) {
    const std::size_t rank = big_endian ? sizeof(Unit) - 1 - i % sizeof(Unit) : i % sizeof(Unit);
    units[i / sizeof(Unit)] |=
        static_cast<Unit>(std::uint32_t{static_cast<unsigned char>(bytes[i])} << (8 * rank));
  }
  std::string text;
  bool whole = bytes.size() % sizeof(Unit) == 0;
  for (auto next = units.cbegin(); next != units.cend();) {
    const utf::code_point code = utf::utf_traits<Unit>::decode(next, units.cend());
    if (!utf::is_valid_codepoint(code)) {
      whole = false;
      break;
    }
    utf::utf_traits<char>::encode(code, std::back_inserter(text));
  }
  if (whole) return text;
  Source{name, text}.fail(
      text.size(), fmt::format("the file starts as UTF-{}, but this is not", 8 * sizeof(Unit)));
}

// Our files start with an ASCII character, so zero bytes give the encoding away even without a
// mark.
std::string in_utf8(std::string_view name, std::string_view bytes) {
  const auto is_zero = [&](std::size_t at) { return at < bytes.size() && bytes[at] == '\0'; };
  if (is_zero(0) && is_zero(1)) return to_utf8<char32_t>(name, bytes, true);
  if (is_zero(2) && is_zero(3)) return to_utf8<char32_t>(name, bytes, false);
  if (is_zero(0) || bytes.starts_with("\xfe\xff")) return to_utf8<char16_t>(name, bytes, true);
  if (is_zero(1) || bytes.starts_with("\xff\xfe")) return to_utf8<char16_t>(name, bytes, false);
  return std::string(bytes);
}

}  // namespace

std::string Source::place(std::size_t offset) const {
  const std::string_view before = text.substr(0, offset);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  const auto starts_character = [](char byte) { return (byte & 0xc0) != 0x80; };
  return fmt::format("{}:{}:{}", name, std::ranges::count(before, '\n') + 1,
                     std::ranges::count_if(line, starts_character) + 1);
}

void Source::fail(std::size_t offset, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place(offset), cause));
}

void Source::require_utf8(std::string_view part, std::size_t offset) const {
  const std::size_t valid = valid_utf8_length(part);
  if (valid == part.size()) return;
  fail(offset + valid, fmt::format("the byte {} is not UTF-8; save the file as UTF-8",
                                   printable(part.substr(valid, 1))));
}

std::string decoded_text(std::string_view name, std::string_view bytes) {
  std::string text = in_utf8(name, bytes);
  if (text.starts_with(byte_order_mark)) text.erase(0, byte_order_mark.size());
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    Source{name, text}.fail(zero, "a zero byte; this is not a text file");
  }
  return text;
}

// What a paste from a web page leaves: no-break and zero-width spaces. Then DOS's end of file.
std::size_t exotic_blank_length(std::string_view text) {
  for (const std::string_view blank :
       {"\xc2\xa0", "\xe2\x80\x8b", byte_order_mark.data(), "\x1a"}) {
    if (text.starts_with(blank)) return blank.size();
  }
  return 0;
}

}  // namespace beegees
