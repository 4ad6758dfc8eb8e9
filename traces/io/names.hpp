#pragma once

// Names as people type them.

#include <span>

#include "properties/names.hpp"

namespace beegees {

/// The name that `typed` is a slip for or a part of, or nothing.
std::string_view nearest_name(std::string_view typed, std::span<const std::string_view> names);

/// "unknown protocol 'begees'; did you mean 'beegees'?", or with the choices if none is near.
std::string unknown_name(std::string_view kind, std::string_view typed,
                         std::span<const std::string_view> names);

/// The index of `typed` in `names`. An exact match wins over a `same_name`. Throws `InputError`
/// with `unknown_name` if there is neither.
std::size_t find_name(std::string_view kind, std::string_view typed,
                      std::span<const std::string_view> names);

}  // namespace beegees
