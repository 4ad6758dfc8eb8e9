// What a node is told, and what it does. docs/reference/nodes.md has both as JSON.
#pragma once

#include <optional>
#include <variant>

#include "core/nodes/value.hpp"

namespace beegees::nodes {

/// On the virtual clock, in thousandths of Δ.
using Time = std::int64_t;
/// Δ, the longest delay after GST.
inline constexpr Time max_delay = 1000;

/// The first start of an instance, or a restart.
struct Start {
  std::uint32_t seed = 0;
  Value disk{};
};

struct Receive {
  ReplicaId from = 0;
  Value message{};
};

struct Expiry {
  std::string timer;
};

struct Request {
  std::uint64_t id = 0;
};

using Event = std::variant<Start, Receive, Expiry, Request>;

/// What a node calls a message. Only the scheduler and the story read it.
struct Caption {
  std::string label{};  ///< Its kind.
  std::string text{};   ///< Its content in words.

  bool operator==(const Caption&) const = default;
};

struct Send {
  Value message;
  /// Without it, everyone gets the message, the sender included.
  std::optional<ReplicaSet> to{};
  Caption caption{};

  bool operator==(const Send&) const = default;
};

struct SetTimer {
  std::string name;
  Time after;

  bool operator==(const SetTimer&) const = default;
};

struct CancelTimer {
  std::string name;

  bool operator==(const CancelTimer&) const = default;
};

struct Store {
  Value disk;

  bool operator==(const Store&) const = default;
};

struct Commit {
  std::string block;
  std::uint64_t height;

  bool operator==(const Commit&) const = default;
};

struct Enter {
  View view;

  bool operator==(const Enter&) const = default;
};

struct Propose {
  std::string block;
  std::optional<std::string> parent;  ///< None for genesis.
  View view;

  bool operator==(const Propose&) const = default;
};

/// The instance has died, by an assertion of its own or with its process.
struct Fail {
  std::string why;
  /// The end of what the process wrote to standard error. It may differ from run to run.
  std::vector<std::string> last_lines{};

  bool operator==(const Fail& other) const { return why == other.why; }
};

using Effect = std::variant<Send, SetTimer, CancelTimer, Store, Commit, Enter, Propose, Fail>;
using Effects = std::vector<Effect>;

}  // namespace beegees::nodes
