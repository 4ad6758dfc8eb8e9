#pragma once

// Compact JSON text, put together from parts that are JSON text already.

#include <functional>
#include <initializer_list>
#include <string>
#include <utility>

#include "traces/json/document.hpp"

namespace beegees::json {

/// An array of `write(item)` for each of `items`.
template <class Items, class Write>
std::string array_of(const Items& items, const Write& write) {
  std::string text = "[";
  for (const auto& item : items) {
    if (text.size() > 1) text += ',';
    text += std::invoke(write, item);
  }
  return text += ']';
}

/// A member whose value is empty is left out.
inline std::string object_of(
    std::initializer_list<std::pair<std::string_view, std::string>> members) {
  std::string text = "{";
  for (const auto& [key, value] : members) {
    if (value.empty()) continue;
    if (text.size() > 1) text += ',';
    text.append(quote(key)).append(":").append(value);
  }
  return text += '}';
}

}  // namespace beegees::json
