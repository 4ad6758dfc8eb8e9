#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "properties/names.hpp"

namespace beegees::detail {

/// The properties or the protocols of a program. A later release may build in a name that the
/// program has, so a built-in entry gives way to the program's own, whichever is added first.
template <class Entry, auto name_of>
class Registry {
 public:
  void add_built_in(Entry entry) {
    const std::string_view name = std::invoke(name_of, entry);
    if (!is_built_in(name) && std::ranges::any_of(entries_, named(name), name_of)) return;
    built_in_.emplace_back(name);
    entries_.push_back(std::move(entry));
  }

  void add_own(Entry entry) {
    const auto is_namesake = named(std::invoke(name_of, entry));
    if (std::erase_if(built_in_, is_namesake) > 0)
      entries_.erase(std::ranges::find_if(entries_, is_namesake, name_of));
    entries_.push_back(std::move(entry));
  }

  bool is_built_in(std::string_view name) const {
    return std::ranges::any_of(built_in_, named(name));
  }

  const std::vector<Entry>& entries() const { return entries_; }
  void sort() { std::ranges::stable_sort(entries_, {}, name_of); }

 private:
  static auto named(std::string_view name) {
    return [name](std::string_view other) { return same_name(name, other); };
  }

  std::vector<Entry> entries_;
  std::vector<std::string> built_in_;
};

}  // namespace beegees::detail
