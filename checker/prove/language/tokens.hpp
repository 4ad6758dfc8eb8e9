#pragma once

#include <string>
#include <string_view>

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
  /// `source` must outlive the tokens.
  Tokens(std::string file, std::string_view source);

  const Token& next() const { return next_; }
  /// Whether the next token is that word or mark.
  bool is_at(std::string_view spelling) const;
  /// Takes it if so.
  bool accept(std::string_view spelling);
  void expect(std::string_view spelling);
  /// `what` completes "expected ...".
  Token take(Token::Kind kind, std::string_view what);
  /// A word that is no keyword.
  Token take_name(std::string_view what);

  [[noreturn]] void fail(const Token& token, std::string_view message) const;
  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  void advance();
  void skip_blanks();

  std::string file_;
  std::string_view source_;
  std::size_t at_ = 0;
  Token next_;
};

}  // namespace beegees::proving
