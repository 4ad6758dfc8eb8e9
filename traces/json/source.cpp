#include "traces/json/source.hpp"

#include <algorithm>

namespace beegees::json {
namespace {

using namespace std::string_view_literals;

/// The length of the comment or exotic blank at `at`, or zero.
std::size_t ignorable_length(const Source& source, std::size_t at) {
  const std::string_view rest = source.text.substr(at);
  if (rest.starts_with("//") || rest.starts_with('#'))
    return std::min(rest.find('\n'), rest.size());
  if (rest.starts_with("/*")) {
    const std::size_t end = rest.find("*/", 2);
    if (end == std::string_view::npos) source.fail(at, "this comment never ends");
    return end + 2;
  }
  return exotic_blank_length(rest);
}

/// The offset of the closing quote, or the end of the text.
std::size_t end_of_string(std::string_view text, std::size_t opening) {
  std::size_t at = opening + 1;
  while (at < text.size() && text[at] != '"') at += text[at] == '\\' ? 2U : 1U;
  return at;
}

}  // namespace

std::string strict_json(const Source& source) {
  std::string text(source.text);
  std::size_t comma = std::string::npos;  // The last token, if it is a comma after a value.
  char last = '[';
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == ' ' || letter == '\n' || letter == '\r' || letter == '\t') continue;
    if (const std::size_t length = ignorable_length(source, at)) {
      std::fill_n(&text[at], length, ' ');
      at += length - 1;
      continue;
    }
    if ((letter == ']' || letter == '}') && comma != std::string::npos) text[comma] = ' ';
    const bool follows_value = "[{,:"sv.find(last) == std::string_view::npos;
    comma = letter == ',' && follows_value ? at : std::string::npos;
    if (letter == '"') at = end_of_string(text, at);
    last = letter;
  }
  source.require_utf8(text);
  return text;
}

}  // namespace beegees::json
