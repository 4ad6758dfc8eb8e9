// Values as JSON text, and back.

#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "traces/input_error.hpp"
#include "traces/json/document.hpp"
#include "traces/nodes/wire.hpp"

namespace beegees::nodes {
namespace {

// nlohmann's own tree would round large numbers and sort keys, and a message must arrive as sent.
class ValueBuilder {
 public:
  Value result() && { return std::move(parts_.back()); }

  bool null() { return add({}); }
  bool boolean(bool value) { return add(Value::of_boolean(value)); }
  bool number_integer(std::int64_t value) { return add(Value::of_integer(value)); }
  bool number_unsigned(std::uint64_t value) {
    return add(std::in_range<std::int64_t>(value)
                   ? Value::of_integer(static_cast<std::int64_t>(value))
                   : Value::of_number(std::to_string(value)));
  }
  bool number_float(double /*value*/, const std::string& spelling) {
    return add(Value::of_number(spelling));
  }
  bool string(std::string& text) { return add(Value::of_text(text)); }
  static bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool key(std::string& key) {
    keys_.push_back(key);
    return true;
  }
  bool start_array(std::size_t /*size*/) {
    if (starts_.size() == max_reply_nesting)
      throw InputError(fmt::format("it is nested deeper than the limit of {}", max_reply_nesting));
    starts_.push_back(parts_.size());
    return true;
  }
  bool start_object(std::size_t size) { return start_array(size); }
  bool end_array() { return add(Value::of_list(take_last(parts_, close()))); }
  bool end_object() {
    const std::size_t size = close();
    return add(Value::of_object(take_last(keys_, size), take_last(parts_, size)));
  }
  static bool parse_error(std::size_t position, const std::string& /*token*/,
                          const nlohmann::json::exception& /*error*/) {
    throw InputError(fmt::format("it is not JSON, from byte {} on", position));
  }

 private:
  bool add(Value value) {
    parts_.push_back(std::move(value));
    return true;
  }

  /// Returns the size of the list or object that has ended.
  std::size_t close() {
    const std::size_t size = parts_.size() - starts_.back();
    starts_.pop_back();
    return size;
  }

  template <class T>
  static std::vector<T> take_last(std::vector<T>& stack, std::size_t count) {
    const auto first = stack.end() - static_cast<std::ptrdiff_t>(count);
    std::vector<T> taken(std::make_move_iterator(first), std::make_move_iterator(stack.end()));
    stack.erase(first, stack.end());
    return taken;
  }

  // Of all the lists and objects that are open.
  std::vector<Value> parts_;
  std::vector<std::string> keys_;
  std::vector<std::size_t> starts_;
};

void append_text(std::string_view text, std::string& json) {
  const auto is_plain = [](char letter) {
    return letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\';
  };
  if (std::ranges::all_of(text, is_plain)) {
    json.append(1, '"').append(text).append(1, '"');
  } else {
    json += json::quote(text);
  }
}

}  // namespace

Value parse_value(std::string_view json) {
  ValueBuilder builder;
  nlohmann::json::sax_parse(json.data(), json.data() + json.size(), &builder);
  return std::move(builder).result();
}

void append_json(const Value& value, std::string& json) {
  using enum Value::Kind;
  if (value.is(text)) return append_text(value.text(), json);
  if (value.is(null) || value.is(boolean)) {
    json += value.is(null) ? "null" : value.integer() != 0 ? "true" : "false";
  } else if (value.is(integer) || value.is(number)) {
    json += value.is(integer) ? std::to_string(value.integer()) : value.text();
  } else {
    json += value.is(list) ? '[' : '{';
    for (std::size_t i = 0; i < value.parts().size(); ++i) {
      if (i > 0) json += ',';
      if (value.is(object)) {
        append_text(value.keys()[i], json);
        json += ':';
      }
      append_json(value.parts()[i], json);
    }
    json += value.is(list) ? ']' : '}';
  }
}

std::string json_of(const Value& value) {
  std::string json;
  append_json(value, json);
  return json;
}

}  // namespace beegees::nodes
