#pragma once

// The JSON of the wire protocol, which traces use too. docs/reference/nodes.md describes it.

#include "traces/nodes/run.hpp"

namespace beegees::nodes {

inline constexpr unsigned wire_version = 1;

// What a node may reply. The manual states the same figures.
inline constexpr std::size_t max_line_bytes = std::size_t{4} << 20;
inline constexpr std::size_t max_effects = 10'000;
/// A trace holds messages a few levels down, and must itself keep to `max_nesting`.
inline constexpr std::size_t max_reply_nesting = 60;
inline constexpr Time longest_timer = max_delay * 1'000'000'000;

// Each reader throws `InputError`, with a cause that does not say where the text came from.

Value parse_value(std::string_view json);
Hello read_hello(const Value& reply);
/// Those under the key `effects`. Effects of unknown kinds are left out.
Effects read_effects(const Value& holder, std::size_t replicas);

void append_json(const Value& value, std::string& json);
std::string json_of(const Value& value);
Value value_of(const Effect& effect);

/// Each is one line, with its end.
std::string hello_request();
std::string request_for(const Cluster& cluster, InstanceId instance, const Event& event);

}  // namespace beegees::nodes
