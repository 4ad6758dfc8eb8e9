#pragma once

// Names as people type them.

#include <span>
#include <string>
#include <string_view>

namespace beegees {

/// Whether two names differ only in letter case, hyphens, underscores and spaces.
bool same_name(std::string_view left, std::string_view right);

/// A spelling that is equal for two names just when they are the `same_name`.
std::string folded_name(std::string_view name);

/// "unknown protocol 'begees'; did you mean 'beegees'?", or with the choices if none is near.
std::string unknown_name(std::string_view kind, std::string_view typed,
                         std::span<const std::string_view> names);

/// The index of `typed` in `names`. An exact match wins over a `same_name`. Throws `InputError`
/// with `unknown_name` if there is neither.
std::size_t find_name(std::string_view kind, std::string_view typed,
                      std::span<const std::string_view> names);

}  // namespace beegees
