// nlohmann's parser does the parsing. Its own tree forgets where each value stood and keeps only
// one of two equal keys, so this builds another from its callbacks.

#include <istream>
#include <unordered_map>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "traces/io/text.hpp"
#include "traces/json/source.hpp"
#include "traces/limits.hpp"

namespace beegees::json {
namespace {

/// Tells how far the parser has read.
class TextBuffer : public std::streambuf {
 public:
  explicit TextBuffer(std::string& text) {
    setg(text.data(), text.data(), text.data() + text.size());
  }
  std::size_t offset() const { return static_cast<std::size_t>(gptr() - eback()); }
};

class TreeBuilder final : public nlohmann::json::json_sax_t {
  using Kind = Entry::Kind;

 public:
  explicit TreeBuilder(const Source& source)
      : source_(source), text_(strict_json(source)), buffer_(text_) {
    intern("");
  }

  Tree build() && {
    if (next_token() == text_.size()) source_.fail(0, "the file is empty");
    std::istream stream(&buffer_);
    tree_.has_lines = has_lines();
    if (!tree_.has_lines) {
      nlohmann::json::sax_parse(stream, this);
      return std::move(tree_);
    }
    open(Kind::array);
    while (next_token() < text_.size()) {
      stream.ignore(static_cast<std::streamsize>(next_token() - buffer_.offset()));
      if (stream.peek() != '{') source_.fail(next_token(), "this line is not a JSON object");
      nlohmann::json::sax_parse(stream, this, nlohmann::json::input_format_t::json, false);
    }
    close();
    return std::move(tree_);
  }

  bool null() override { return add(Kind::null, "null"); }
  bool boolean(bool value) override { return add(Kind::boolean, value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override {
    return add(Kind::number, std::to_string(value));
  }
  bool number_unsigned(number_unsigned_t value) override {
    return add(Kind::number, std::to_string(value));
  }
  bool number_float(number_float_t /*value*/, const string_t& spelling) override {
    return add(Kind::number, spelling);
  }
  bool string(string_t& value) override { return add(Kind::text, value); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(Kind::object); }
  bool start_array(std::size_t /*size*/) override { return open(Kind::array); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool key(string_t& value) override {
    key_ = intern(value);
    read_up_to_ = buffer_.offset();
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    source_.fail(next_token(), cause_of(error.what()));
  }

 private:
  /// Whether the first line is a whole object, and more follows.
  bool has_lines() const {
    const std::size_t end = text_.find('\n', next_token());
    if (text_.find_first_not_of(" \t\n", end) == std::string::npos) return false;
    const std::string_view line = std::string_view(text_).substr(next_token(), end - next_token());
    return line.starts_with('{') && nlohmann::json::accept(line.substr(0, line.rfind('}') + 1));
  }

  std::size_t next_token() const {
    return std::min(text_.find_first_not_of(" \t\r\n,:", read_up_to_), text_.size());
  }

  std::string cause_of(std::string_view message) const {
    const std::string_view rest = std::string_view(text_).substr(next_token());
    if (open_.empty() && !tree_.entries.empty()) return "there is more after the end of the JSON";
    if (rest.empty() || message.find("missing closing quote") != std::string_view::npos) {
      return "the file ends too early; it may have been cut short";
    }
    if (rest.starts_with('\'') || rest.starts_with("“") || rest.starts_with("”")) {
      return "JSON needs straight double quotes";
    }
    if (rest.starts_with("```")) return "this line is Markdown; remove the ``` around the JSON";
    const std::string found = in_quotes(rest.substr(0, rest.find_first_of("\r\n")));
    // The message is "[code] place: context - cause; last read: 'text'; expected token".
    if (message.find("invalid literal") != std::string_view::npos) {
      return fmt::format("not JSON at {}: expected a number, or text in double quotes", found);
    }
    const std::size_t dash = message.find(" - ");
    message.remove_prefix(dash != std::string_view::npos ? dash + 3 : message.find("] ") + 2);
    message = message.substr(0, std::min(message.find("; last read"), message.find(" parsing '")));
    const bool lacks_comma = rest.find_first_of("]}") != 0 && (message.ends_with("expected ']'") ||
                                                               message.ends_with("expected '}'"));
    return fmt::format("not JSON at {}: {}", found, lacks_comma ? "is a comma missing?" : message);
  }

  std::uint32_t intern(const std::string& text) {
    const auto [entry, is_new] =
        interned_.try_emplace(text, static_cast<std::uint32_t>(tree_.strings.size()));
    if (is_new) tree_.strings.push_back(text);
    return entry->second;
  }

  bool add(Kind kind, const std::string& text) {
    if (tree_.entries.size() == max_file_values) {
      source_.fail(next_token(), fmt::format("more values than the limit of {}", max_file_values));
    }
    const auto end = static_cast<std::uint32_t>(tree_.entries.size() + 1);
    tree_.entries.push_back({kind, static_cast<std::uint32_t>(next_token()), end,
                             std::exchange(key_, 0), intern(text)});
    read_up_to_ = buffer_.offset();
    return true;
  }

  bool open(Kind kind) {
    if (open_.size() == max_nesting) {
      source_.fail(next_token(), fmt::format("nested deeper than the limit of {}", max_nesting));
    }
    open_.push_back(tree_.entries.size());
    return add(kind, "");
  }

  bool close() {
    tree_.entries[open_.back()].end = static_cast<std::uint32_t>(tree_.entries.size());
    open_.pop_back();
    read_up_to_ = buffer_.offset();
    return true;
  }

  Source source_;
  std::string text_;
  TextBuffer buffer_;
  std::size_t read_up_to_ = 0;
  Tree tree_;
  std::unordered_map<std::string, std::uint32_t> interned_;
  std::vector<std::size_t> open_;
  std::uint32_t key_ = 0;
};

}  // namespace

Tree parse(const Source& source) { return TreeBuilder(source).build(); }

}  // namespace beegees::json
