#pragma once

// JSON for people to read and diff: one record a line, which no library's indenter gives.

#include <concepts>
#include <ranges>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "traces/json/document.hpp"

namespace beegees::json {

/// Text that is JSON already.
struct Raw {
  std::string text;
};

class Object;

inline std::string written(const Raw& raw) { return raw.text; }
inline std::string written(std::string_view text) { return quote(text); }
inline std::string written(const Object& object);
std::string written(std::unsigned_integral auto number) { return std::to_string(number); }

/// A list on one line.
template <std::ranges::range Items>
  requires(!std::convertible_to<Items, std::string_view>)
std::string written(const Items& items) {
  std::string text;
  for (const auto& item : items) text += (text.empty() ? "" : ", ") + written(item);
  return "[" + text + "]";
}

/// A list with each item on a line of its own, after `indent`.
template <class Items>
Raw in_lines(const Items& items, std::string_view indent) {
  std::string text = "[";
  for (const auto& item : items) {
    text.append(text.size() == 1 ? "\n" : ",\n").append(indent).append(written(item));
  }
  return {text + "]"};
}

class Object {
 public:
  template <class T>
  Object& add(std::string_view key, const T& value) {
    members_.push_back(quote(key) + ": " + written(value));
    return *this;
  }
  template <class T>
  Object& add(std::string_view key, const std::optional<T>& value) {
    return value ? add(key, *value) : *this;
  }
  template <class T>
  Object& add_unless_empty(std::string_view key, const T& value) {
    return value.empty() ? *this : add(key, value);
  }

  bool empty() const { return members_.empty(); }
  std::string on_one_line() const { return fmt::format("{{{}}}", fmt::join(members_, ", ")); }
  /// A whole file, with a member a line.
  std::string as_file() const {
    return fmt::format("{{\n  {}\n}}\n", fmt::join(members_, ",\n  "));
  }

 private:
  std::vector<std::string> members_;
};

inline std::string written(const Object& object) { return object.on_one_line(); }

}  // namespace beegees::json
