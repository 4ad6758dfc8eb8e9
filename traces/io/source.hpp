#pragma once

// From the bytes of a file to its text, and back to a place in the file.

#include <string>
#include <string_view>

namespace beegees {

/// The text of a file, with its name.
struct Source {
  std::string_view name;
  std::string_view text;

  /// "file:line:column".
  std::string place(std::size_t offset) const;
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const;
  /// Fails at the first byte that is not UTF-8 in `part`, which stands at `offset`.
  void require_utf8(std::string_view part, std::size_t offset = 0) const;
};

/// Converts UTF-16 and UTF-32, with or without a byte-order mark, and makes line ends "\n".
std::string decoded_text(std::string_view name, std::string_view bytes);

/// The length of the exotic blank that `text` starts with, or zero.
std::size_t exotic_blank_length(std::string_view text);

}  // namespace beegees
