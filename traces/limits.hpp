#pragma once

// What the readers accept. docs/traces.md states the same figures.

#include "core/types.hpp"

namespace beegees {

inline constexpr std::size_t max_file_bytes = std::size_t{256} << 20;
inline constexpr std::size_t max_nesting = 64;
inline constexpr View max_file_views = 100'000;
inline constexpr std::size_t max_name_bytes = 100;

}  // namespace beegees
