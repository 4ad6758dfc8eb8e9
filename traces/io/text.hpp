#pragma once

// Text from files and from the command line stays text, wherever it is written.

#include <string>
#include <string_view>

namespace beegees {

/// Valid UTF-8 on one line. Control characters, marks that reorder text, and stray bytes are
/// spelled out, as in `\x1b`.
std::string printable(std::string_view text);

/// `printable`, in single quotes and cut short if it is long: for messages.
std::string in_quotes(std::string_view text);

/// `printable` but for line breaks, with the five special characters of XML and HTML as entities.
std::string xml_escaped(std::string_view text);

/// One word for a POSIX shell.
std::string shell_quoted(std::string_view word);

/// Without blanks at either end.
std::string_view trimmed(std::string_view text);

/// The length in bytes of the longest start of `text` that is valid UTF-8.
std::size_t valid_utf8_length(std::string_view text);

}  // namespace beegees
