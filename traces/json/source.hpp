#pragma once

// From the bytes of a file to strict JSON, and back to a place in the file.

#include "traces/json/document.hpp"

namespace beegees::json {

/// The text of a file, in UTF-8 and with its name.
struct Source {
  std::string_view name;
  std::string_view text;

  /// "file:line:column".
  std::string place(std::size_t offset) const;
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const;
};

/// Converts UTF-16 and UTF-32, with or without a byte-order mark, and makes line ends "\n".
std::string decode(std::string_view name, std::string_view bytes);

/// The text with spaces over its comments, trailing commas and exotic blanks. Nothing moves.
std::string strict_json(const Source& source);

Tree parse(const Source& source);

}  // namespace beegees::json
