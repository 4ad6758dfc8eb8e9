#pragma once

// What the readers accept. docs/reference/traces.md states the same figures.

#include "core/types.hpp"

namespace beegees {

inline constexpr std::size_t max_file_bytes = std::size_t{256} << 20;
inline constexpr std::size_t max_file_values = 50'000'000;
inline constexpr std::size_t max_nesting = 64;
inline constexpr View max_file_views = 100'000;
/// Of a trace. Only its steps take time, however long the gaps between their views are.
inline constexpr View max_view_without_gst = 4'294'000'000;
inline constexpr std::size_t max_name_bytes = 100;
inline constexpr std::size_t max_blocks_per_view = 1000;
/// Replicas times views: a short scenario can stand for a great many events.
inline constexpr std::size_t max_replica_views = 1'000'000;
/// Events, plus the earlier votes that replicas hold at each.
inline constexpr std::size_t max_run_size = 5'000'000;

}  // namespace beegees
