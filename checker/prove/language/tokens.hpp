#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include <fmt/format.h>

#include "traces/io/names.hpp"
#include "traces/io/source.hpp"
#include "traces/io/text.hpp"

namespace beegees::proving {

struct Token {
  enum class Kind { word, number, text, mark, end };

  Kind kind = Kind::end;
  std::string_view spelling{};  ///< Of a text, without its quotes.
  std::size_t offset = 0;
};

/// Reads a contract's source a token at a time. Every failure is an `InputError` that names the
/// file, the line and the column.
class Tokens {
 public:
  static constexpr auto keywords = std::to_array<std::string_view>(
      {"and", "by", "claim", "code", "define", "exists", "forall", "from", "goal", "implies",
       "include", "lemma", "network", "not", "or", "quorum", "self", "world"});

  /// The source's name and text must outlive the tokens.
  explicit Tokens(const Source& source) : source_(source) { advance(); }

  const Token& next() const { return next_; }

  /// Whether the next token is that word or mark.
  bool is_at(std::string_view spelling) const {
    return next_.kind != Token::Kind::text && next_.spelling == spelling;
  }

  /// Takes it if so.
  bool accept(std::string_view spelling) {
    if (!is_at(spelling)) return false;
    advance();
    return true;
  }

  void expect(std::string_view spelling) {
    if (!accept(spelling)) fail_expecting(in_quotes(spelling));
  }

  /// `what` completes "expected ...".
  Token take(Token::Kind kind, std::string_view what) {
    if (next_.kind != kind) fail_expecting(what);
    const Token token = next_;
    advance();
    return token;
  }

  /// A word that is no keyword.
  Token take_name(std::string_view what) {
    if (std::ranges::count(keywords, next_.spelling) > 0) fail_expecting(what);
    return take(Token::Kind::word, what);
  }

  [[noreturn]] void fail(const Token& token, std::string_view message) const {
    source_.fail(token.offset, message);
  }

  /// A word that is a slip for a keyword, or for one of `others`, is told so.
  [[noreturn]] void fail_expecting(std::string_view what,
                                   std::vector<std::string_view> others = {}) const {
    if (next_.kind == Token::Kind::end)
      fail(next_, fmt::format("expected {}, not the end of the file", what));
    others.insert(others.end(), keywords.begin(), keywords.end());
    const std::string_view nearest = nearest_name(next_.spelling, others);
    const bool is_slip = next_.kind == Token::Kind::word && !nearest.empty() &&
                         nearest != next_.spelling && what != in_quotes(nearest);
    fail(next_, fmt::format("expected {}, not {}{}", what, in_quotes(next_.spelling),
                            is_slip ? "; did you mean " + in_quotes(nearest) + "?" : ""));
  }

 private:
  // A mark comes before any that it starts with.
  static constexpr auto marks = std::to_array<std::string_view>(
      {"==", "!=", "<=", ">=", "<", ">", "=", "+", "-", "(", ")", ",", ":", "."});

  static bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
  static bool is_letter(char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') || letter == '_';
  }

  /// A hyphen is part of a word if a letter follows it.
  static std::size_t word_length(std::string_view text) {
    std::size_t length = 0;
    while (length < text.size() &&
           (is_letter(text[length]) || is_digit(text[length]) ||
            (text[length] == '-' && length + 1 < text.size() && is_letter(text[length + 1])))) {
      ++length;
    }
    return length;
  }

  void advance() {
    using enum Token::Kind;
    skip_blanks();
    const std::string_view rest = source_.text.substr(at_);
    next_ = {end, {}, at_};
    if (rest.empty()) return;
    if (is_letter(rest.front())) {
      next_ = {word, rest.substr(0, word_length(rest)), at_};
    } else if (is_digit(rest.front())) {
      next_ = {number, rest.substr(0, rest.find_first_not_of("0123456789")), at_};
    } else if (rest.front() == '"') {
      const std::size_t close = rest.find_first_of("\"\r\n", 1);
      if (close == std::string_view::npos || rest[close] != '"')
        fail(next_, "this text has no closing quote on its line");
      next_ = {text, rest.substr(1, close - 1), at_};
      source_.require_utf8(next_.spelling, at_ + 1);
      at_ += 2;
    } else {
      if (static_cast<unsigned char>(rest.front()) >= 0x80) {
        if (valid_utf8_length(rest) == 0) source_.require_utf8(rest, at_);
        fail(next_, "outside quotes and comments, a contract is ASCII; this may be a curly quote");
      }
      const auto* found =
          std::ranges::find_if(marks, [&](auto one) { return rest.starts_with(one); });
      if (found == marks.end()) fail(next_, "unexpected " + in_quotes(rest.substr(0, 1)));
      next_ = {mark, *found, at_};
    }
    at_ += next_.spelling.size();
  }

  void skip_blanks() {
    for (std::size_t length = 1; length > 0; at_ += length) {
      const std::string_view rest = source_.text.substr(at_);
      length = std::min(
          rest.starts_with('#') ? rest.find_first_of("\r\n") : rest.find_first_not_of(" \t\r\n"),
          rest.size());
      if (length == 0) length = exotic_blank_length(rest);
    }
  }

  Source source_;
  std::size_t at_ = 0;
  Token next_;
};

}  // namespace beegees::proving
