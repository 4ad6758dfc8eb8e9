#pragma once

// JSON as people save it, and errors that name the file, the place and the cause.

#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace beegees::json {

class Document;
struct Entry;

/// A value in a `Document`, which must outlive it. A request for the wrong type throws
/// `InputError`. Keys match as in `same_name`, and a key whose value is null counts as absent.
class Value {
 public:
  bool is_object() const;
  bool is_array() const;
  bool is_text() const;
  bool is_null() const;
  /// Whether it is the list of the lines of a file that has an object on each.
  bool is_json_lines() const;

  /// As strict JSON on one line, with every key and number as it is spelled.
  std::string as_json() const;
  const std::string& text() const;
  /// A whole number in the range, which may be typed as 7, 7.0 or "7".
  std::uint64_t number(std::uint64_t least = 0,
                       std::uint64_t most = std::numeric_limits<std::uint64_t>::max()) const;
  std::vector<Value> items() const;

  /// The values of an object, in the file's order. Two with the same key are an error.
  std::vector<Value> members() const;
  std::optional<Value> find(std::string_view key) const;
  Value at(std::string_view key) const;
  /// Refuses every other key, naming the nearest of these.
  void allow_keys(std::initializer_list<std::string_view> keys) const;

  /// The key under which this value stands in its object.
  const std::string& key() const;
  /// For objects that are keyed by ids or views.
  std::uint64_t key_as_number(std::uint64_t least, std::uint64_t most) const;

  /// "file:line:column: views[2].leader". It takes time in proportion to the file's size.
  std::string place() const;
  /// "file:line". Likewise.
  std::string line() const;
  /// Throws `InputError` with the place and `cause`.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  friend class Document;
  Value(const Document& document, std::uint32_t index) : document_(&document), index_(index) {}

  const Entry& entry() const;
  const std::string& spelling() const;
  std::vector<Value> children() const;
  std::string path() const;
  [[noreturn]] void fail_for_type(std::string_view wanted) const;

  const Document* document_;
  std::uint32_t index_;
};

/// One value of a document. Those inside it come straight after it.
struct Entry {
  enum class Kind : std::uint8_t { null, boolean, number, text, array, object };

  Kind kind = Kind::null;
  std::uint32_t offset = 0;  ///< Where it starts in the text.
  std::uint32_t end = 0;     ///< The index after the last value inside it.
  std::uint32_t key = 0;     ///< In `Tree::strings`.
  std::uint32_t text = 0;    ///< Likewise: the content of a string, or how a scalar is spelled.
};

struct Tree {
  std::vector<Entry> entries{};
  std::vector<std::string> strings{};
  bool has_lines = false;  ///< Its root is a list that the file does not spell out.
};

class Document {
 public:
  /// Takes UTF-8, UTF-16 or UTF-32, any line endings, comments and trailing commas. JSON
  /// lines are taken as a list. Throws
  /// `InputError` for anything else that is not JSON, and beyond traces/limits.hpp.
  Document(std::string name, std::string_view bytes);
  explicit Document(const std::filesystem::path& file);
  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;

  Value root() const { return {*this, 0}; }

 private:
  friend class Value;

  std::string name_;
  std::string text_;
  Tree tree_;
};

/// `text` as a JSON string, with its quotes.
std::string quote(std::string_view text);

}  // namespace beegees::json
