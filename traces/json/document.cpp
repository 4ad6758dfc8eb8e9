#include "traces/json/document.hpp"

#include <algorithm>
#include <charconv>
#include <unordered_set>

#include <fmt/format.h>

#include "traces/input_error.hpp"
#include "traces/io/files.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"
#include "traces/json/source.hpp"
#include "traces/limits.hpp"

namespace beegees::json {
namespace {

std::uint64_t whole_number(const Value& place, std::string_view typed, std::uint64_t least,
                           std::uint64_t most) {
  std::string_view digits = trimmed(typed);
  // Not "1.000", which is a thousand in much of the world.
  for (const std::string_view zeros : {".0", ".00"}) {
    if (digits.ends_with(zeros)) digits.remove_suffix(zeros.size());
  }
  std::uint64_t number = 0;
  const char* last = std::to_address(digits.end());
  const auto [end, error] = std::from_chars(std::to_address(digits.begin()), last, number);
  if (error == std::errc{} && end == last && number >= least && number <= most) return number;
  const std::string range = most == std::numeric_limits<std::uint64_t>::max()
                                ? fmt::format("from {} up", least)
                                : fmt::format("from {} to {}", least, most);
  place.fail(fmt::format("expected a whole number {}, not {}", range, in_quotes(typed)));
}

}  // namespace

Document::Document(std::string name, std::string_view bytes) : name_(std::move(name)) {
  if (bytes.size() > max_file_bytes) {
    throw InputError(
        fmt::format("{}: larger than the limit of {} MiB", name_, max_file_bytes >> 20));
  }
  text_ = decoded_text(name_, bytes);
  tree_ = parse({name_, text_});
}

Document::Document(const std::filesystem::path& file) : Document(file.string(), read_file(file)) {}

const Entry& Value::entry() const { return document_->tree_.entries[index_]; }
const std::string& Value::spelling() const { return document_->tree_.strings[entry().text]; }
const std::string& Value::key() const { return document_->tree_.strings[entry().key]; }

bool Value::is_object() const { return entry().kind == Entry::Kind::object; }
bool Value::is_array() const { return entry().kind == Entry::Kind::array; }
bool Value::is_text() const { return entry().kind == Entry::Kind::text; }
bool Value::is_null() const { return entry().kind == Entry::Kind::null; }

bool Value::is_json_lines() const { return index_ == 0 && document_->tree_.has_lines; }

std::string Value::as_json() const {
  if (!is_array() && !is_object()) return is_text() ? quote(spelling()) : spelling();
  std::string text;
  for (const Value& child : children())
    text +=
        (text.empty() ? "" : ",") + (is_object() ? quote(child.key()) + ":" : "") + child.as_json();
  return is_object() ? "{" + text + "}" : "[" + text + "]";
}

const std::string& Value::text() const {
  if (!is_text()) fail_for_type("text in quotes");
  return spelling();
}

std::uint64_t Value::number(std::uint64_t least, std::uint64_t most) const {
  if (!is_text() && entry().kind != Entry::Kind::number) fail_for_type("a whole number");
  return whole_number(*this, spelling(), least, most);
}

std::uint64_t Value::key_as_number(std::uint64_t least, std::uint64_t most) const {
  return whole_number(*this, key(), least, most);
}

std::vector<Value> Value::children() const {
  std::vector<Value> values;
  for (std::uint32_t next = index_ + 1; next < entry().end; next = values.back().entry().end)
    values.push_back({*document_, next});
  return values;
}

std::vector<Value> Value::items() const {
  if (!is_array()) fail_for_type("a list in [ ]");
  return children();
}

std::vector<Value> Value::members() const {
  if (!is_object()) fail_for_type("an object in { }");
  std::vector<Value> values = children();
  std::unordered_set<std::string> keys;
  for (const Value& value : values) {
    if (!keys.insert(folded_name(value.key())).second) value.fail("this key is given twice");
  }
  std::erase_if(values, [](const Value& value) { return value.is_null(); });
  return values;
}

std::optional<Value> Value::find(std::string_view key) const {
  if (!is_object()) fail_for_type("an object in { }");
  std::optional<Value> found;
  for (const Value& child : children()) {
    if (!same_name(child.key(), key)) continue;
    if (found) child.fail("this key is given twice");
    found = child;
  }
  return found && !found->is_null() ? found : std::nullopt;
}

Value Value::at(std::string_view key) const {
  const std::optional<Value> found = find(key);
  if (!found) fail(fmt::format("the key '{}' is missing", key));
  return *found;
}

void Value::allow_keys(std::initializer_list<std::string_view> keys) const {
  if (!is_object()) fail_for_type("an object in { }");
  for (const Value& child : children()) {
    if (std::ranges::none_of(keys, [&](auto key) { return same_name(child.key(), key); })) {
      child.fail(unknown_name("key", child.key(), keys));
    }
  }
}

std::string Value::path() const {
  constexpr std::size_t longest_key = 40;
  std::string path;
  for (Value outer = document_->root(); outer.index_ != index_;) {
    const std::vector<Value> inner = outer.children();
    const auto holder = std::ranges::upper_bound(inner, index_, {}, &Value::index_) - 1;
    if (outer.is_array()) {
      path += fmt::format("[{}]", holder - inner.begin());
    } else {
      path += (path.empty() ? "" : ".") + printable(holder->key().substr(0, longest_key));
    }
    outer = *holder;
  }
  return path;
}

std::string Value::place() const {
  const std::string in_file = Source{document_->name_, document_->text_}.place(entry().offset);
  return index_ == 0 || document_->tree_.has_lines ? in_file : in_file + ": " + path();
}

std::string Value::line() const {
  const std::string place = Source{document_->name_, document_->text_}.place(entry().offset);
  return place.substr(0, place.rfind(':'));
}

void Value::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place(), cause));
}

void Value::fail_for_type(std::string_view wanted) const {
  std::string found = in_quotes(spelling());
  if (is_array()) found = "a list";
  if (is_object()) found = "an object";
  fail(fmt::format("expected {}, not {}", wanted, found));
}

std::string quote(std::string_view text) {
  std::string quoted = "\"";
  while (!text.empty()) {
    const std::size_t valid = valid_utf8_length(text);
    for (const char letter : text.substr(0, valid)) {
      if (letter == '"' || letter == '\\') quoted += '\\';
      if (static_cast<unsigned char>(letter) < 0x20 || letter == '\x7f') {
        quoted += fmt::format("\\u{:04x}", static_cast<int>(letter));
      } else {
        quoted += letter;
      }
    }
    if (valid < text.size()) quoted += "\\ufffd";
    text.remove_prefix(std::min(valid + 1, text.size()));
  }
  return quoted + '"';
}

}  // namespace beegees::json
