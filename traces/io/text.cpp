#include "traces/io/text.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/utf.hpp>

namespace beegees {
namespace {

using boost::locale::utf::code_point;

struct Character {
  code_point code;
  std::size_t length;  // zero if the bytes are not UTF-8
};

Character first_character(std::string_view text) {
  const char* next = text.data();
  const code_point code =
      boost::locale::utf::utf_traits<char>::decode(next, text.data() + text.size());
  if (!boost::locale::utf::is_valid_codepoint(code)) return {0, 0};
  return {code, static_cast<std::size_t>(next - text.data())};
}

bool is_unprintable(code_point code) {
  const auto within = [&](code_point first, code_point last) {
    return code >= first && code <= last;
  };
  const bool is_control = code < 0x20 || within(0x7f, 0x9f);
  const bool breaks_or_reorders = within(0x2028, 0x202e) || within(0x2066, 0x2069);
  return is_control || breaks_or_reorders || within(0xfffe, 0xffff);
}

std::string spell_out(std::string_view text, bool keep_line_breaks) {
  std::string result;
  while (!text.empty()) {
    const auto [code, length] = first_character(text);
    if (length > 0 && (!is_unprintable(code) || (keep_line_breaks && code == '\n'))) {
      result += text.substr(0, length);
    } else if (length > 1) {
      result += fmt::format("\\u{:04x}", code);
    } else if (code == '\n') {
      result += "\\n";
    } else {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

}  // namespace

std::string printable(std::string_view text) { return spell_out(text, false); }

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 60;
  if (text.size() <= longest) return "'" + printable(text) + "'";
  return "'" + printable(text.substr(0, valid_utf8_length(text.substr(0, longest)))) + "...'";
}

std::string xml_escaped(std::string_view text) {
  std::string result = spell_out(text, true);
  for (const auto& [letter, entity] :
       {std::pair{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}})
    result = boost::replace_all_copy(result, letter, entity);
  return result;
}

std::string shell_quoted(std::string_view word) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
  if (!word.empty() && word.find_first_not_of(plain) == std::string_view::npos) {
    return std::string(word);
  }
  return "'" + boost::replace_all_copy(std::string(word), "'", "'\\''") + "'";
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::size_t valid_utf8_length(std::string_view text) {
  std::size_t valid = 0;
  while (const std::size_t length = first_character(text.substr(valid)).length) valid += length;
  return valid;
}

}  // namespace beegees
