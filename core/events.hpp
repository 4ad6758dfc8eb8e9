#pragma once

// What goes into a replica's `step`, and what comes out. Every protocol shares this vocabulary,
// which is what lets one adversary and one trace format serve them all.

#include <variant>

#include "core/block.hpp"

namespace beegees {

/// The paper's Vote-req.
struct Proposal {
  Block block{};

  bool operator==(const Proposal&) const = default;
  void hash(Hasher& hasher) const { hasher.add(block); }
};

struct NewView {
  Report report{};
  /// The sender's votes for other blocks, in protocols that report their latest vote.
  SmallVector<Block> earlier_votes{};
  /// The QC on the reported block, in protocols that report their highest QC.
  Certificate qc{};

  bool operator==(const NewView&) const = default;
  void hash(Hasher& hasher) const { hasher.add(report, earlier_votes, qc); }
};

using Message = std::variant<Proposal, Vote, NewView>;

/// The replica that signed the message.
inline ReplicaId sender_of(const Message& message) {
  if (const auto* vote = std::get_if<Vote>(&message)) return vote->voter;
  if (const auto* new_view = std::get_if<NewView>(&message)) return new_view->report.sender;
  return std::get<Proposal>(message).block.proposer();
}

namespace detail {

/// For a `Message`, or an `Event` without a copy of its message. It is 0 if there is none.
View view_of_message_in(const auto& variant) {
  if (const auto* proposal = std::get_if<Proposal>(&variant)) return proposal->block.view();
  if (const auto* vote = std::get_if<Vote>(&variant)) return vote->block.view() + 1;
  const auto* new_view = std::get_if<NewView>(&variant);
  return new_view != nullptr ? new_view->report.view : 0;
}

}  // namespace detail

/// The view whose proposal the message is, or leads to. A vote in view v belongs to view v + 1.
View view_of(const Message& message);

struct Timer {
  enum class Kind {
    view,    ///< On expiry the replica gives up the view. Setting one replaces the last.
    leader,  ///< A leader's wait for more New-views: BeeGees's materialization timer.
  };

  Kind kind = Kind::view;
  View view = 0;

  auto operator<=>(const Timer&) const = default;
  void hash(Hasher& hasher) const { hasher.add(kind, view); }
};

/// The first event of every replica.
struct Start {
  bool operator==(const Start&) const = default;
};

struct Request {
  RequestId id = 0;

  bool operator==(const Request&) const = default;
};

/// A `Timer` as an event is that timer's expiry.
using Event = std::variant<Start, Proposal, Vote, NewView, Timer, Request>;

Event arrival_of(const Message& message);

struct Send {
  enum class To {
    everyone,  ///< The sender included.
    leader,    ///< The leader of `view_of(message)`.
  };

  To to = To::everyone;
  Message message{};

  bool operator==(const Send&) const = default;
};

struct SetTimer {
  Timer timer{};

  bool operator==(const SetTimer&) const = default;
};

struct CancelTimer {
  Timer timer{};

  bool operator==(const CancelTimer&) const = default;
};

/// One more block in the log. Ancestors come first, each in a `Commit` of its own.
struct Commit {
  Block block{};
  Batch requests{};  ///< Those of the block's requests that were not in the log yet.

  bool operator==(const Commit&) const = default;
};

/// Why the replica did not do something. It is for people who read traces, and changes nothing.
struct Remark {
  std::string_view text{};  ///< A string literal.

  bool operator==(const Remark&) const = default;
};

using Effect = std::variant<Send, SetTimer, CancelTimer, Commit, Remark>;
using Effects = SmallVector<Effect>;

template <class State>
struct Transition {
  State state;
  Effects effects{};
};

}  // namespace beegees
